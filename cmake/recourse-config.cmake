# find_package(recourse [COMPONENTS core client])
#
# `core` gives recourse::core and its parts, and needs no gRPC. `client` adds
# recourse::client. With none named, that is added where gRPC is found.
include(CMakeFindDependencyMacro)

foreach(_recourse_needs IN ITEMS absl Boost BZip2 EXPAT FastFloat fmt Threads ZLIB)
  find_dependency(${_recourse_needs})
endforeach()
include(${CMAKE_CURRENT_LIST_DIR}/recourse-core.cmake)
set(recourse_core_FOUND TRUE)

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/recourse-client.cmake
   AND (NOT recourse_FIND_COMPONENTS OR "client" IN_LIST recourse_FIND_COMPONENTS))
  find_package(Protobuf QUIET)
  if(Protobuf_FOUND)
    find_package(gRPC CONFIG QUIET)
  endif()
  if(gRPC_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/recourse-client.cmake)
    set(recourse_client_FOUND TRUE)
  endif()
endif()

foreach(_recourse_part IN LISTS recourse_FIND_COMPONENTS)
  if(recourse_FIND_REQUIRED_${_recourse_part} AND NOT recourse_${_recourse_part}_FOUND)
    set(recourse_FOUND FALSE)
    string(CONCAT recourse_NOT_FOUND_MESSAGE
      "The component ${_recourse_part} was not found. There is core, and there is "
      "client where Recourse was built with RECOURSE_SERVICE and gRPC is installed.")
  endif()
endforeach()
