# The settings that all of the project's own code is compiled with.
function(recourse_configure target)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wshadow -Wnon-virtual-dtor
    # Designated initializers leave fields at their defaults on purpose.
    -Wno-missing-field-initializers
    # Fused multiply-adds would make tables differ between machines.
    -ffp-contract=off
    $<$<BOOL:${RECOURSE_WERROR}>:-Werror>)
endfunction()

# recourse_library(NAME SOURCES ... USES ...) makes recourse::NAME.
function(recourse_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;USES" ${ARGN})
  add_library(recourse_${name} STATIC ${ARG_SOURCES})
  add_library(recourse::${name} ALIAS recourse_${name})
  target_link_libraries(recourse_${name} PUBLIC ${ARG_USES})
  recourse_configure(recourse_${name})
endfunction()

# recourse_program(NAME SOURCES ... USES ...)
function(recourse_program name)
  cmake_parse_arguments(ARG "" "" "SOURCES;USES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_link_libraries(${name} PRIVATE ${ARG_USES})
  target_compile_definitions(${name} PRIVATE RECOURSE_VERSION="${PROJECT_VERSION}")
  recourse_configure(${name})
endfunction()
