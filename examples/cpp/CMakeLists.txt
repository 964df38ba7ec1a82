# A project of your own, which takes Recourse as installed or from its source.
cmake_minimum_required(VERSION 3.25)
project(commute LANGUAGES CXX)

set(RECOURSE_GIT_URL "" CACHE STRING "Build Recourse's core from this repository")
if(RECOURSE_GIT_URL)
  set(RECOURSE_SERVICE OFF CACHE BOOL "")
  include(FetchContent)
  FetchContent_Declare(recourse GIT_REPOSITORY ${RECOURSE_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(recourse)
else()
  find_package(recourse 0.1 REQUIRED)
endif()

# recourse::core would add the file formats, fitting and simulation.
add_executable(in-process in_process.cc)
target_link_libraries(in-process PRIVATE recourse::solvers)

if(TARGET recourse::client)
  add_executable(remote remote.cc)
  target_link_libraries(remote PRIVATE recourse::client)
endif()
