# Where CMAKE_UNITY_BUILD is on, up to 16 files of one folder are compiled and
# linted as one, since the system's headers take most of the time of both. So a
# name that is private to a file must still be unique in its folder.
function(recourse_group_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    list(APPEND files_in_${folder} ${source})
    list(LENGTH files_in_${folder} count)
    math(EXPR group "(${count} - 1) / 16")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder}${group})
  endforeach()
endfunction()

# The settings that all of the project's own code is compiled with.
function(recourse_configure target)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  recourse_group_sources(${target})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wshadow -Wnon-virtual-dtor
    # Designated initializers leave fields at their defaults on purpose.
    -Wno-missing-field-initializers
    # GCC takes the files of a unity build for headers.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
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
