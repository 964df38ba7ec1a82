cmake_minimum_required(VERSION 3.25)
project(recourse VERSION 0.1.0 LANGUAGES C CXX)

option(RECOURSE_SERVICE "Build the server and the client, which need gRPC" ON)
option(RECOURSE_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(RECOURSE_WERROR "Treat warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/targets.cmake)

add_subdirectory(core)
if(RECOURSE_SERVICE)
  add_subdirectory(proto)
  add_subdirectory(server)
  add_subdirectory(client)
endif()
if(RECOURSE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
