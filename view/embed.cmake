# Makes one HTML page of FILES, and writes it to OUTPUT as a C++ string. The
# scripts become one module, so their top-level names must be unique.
cmake_minimum_required(VERSION 3.25)
foreach(path IN LISTS FILES)
  file(READ ${path} text)
  cmake_path(GET path EXTENSION kind)
  string(APPEND all${kind} "\n${text}")
endforeach()
string(REGEX REPLACE "\nimport [^;]*;" "" script "${all.js}")
string(REPLACE "\nexport " "\n" script "${script}")
set(style "${all.css}")
string(STRIP "${all.html}" page)
string(CONFIGURE "${page}" page @ONLY)
file(WRITE ${OUTPUT} "#include \"view/page.h\"
const std::string_view recourse::view::kPageTemplate = R\"recourse(${page}\n)recourse\";
")
