find_package(Boost REQUIRED)
find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
include(GoogleTest)
set(RECOURSE_TEST_OPTIONS -O1 CACHE STRING "For compiling the tests")

# recourse_test(NAME SOURCES ... USES ...) makes one program of tests.
function(recourse_test name)
  recourse_program(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE recourse::test_support GTest::gmock_main)
  target_compile_options(${name} PRIVATE ${RECOURSE_TEST_OPTIONS})
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    PROPERTIES TIMEOUT 300)
endfunction()

add_subdirectory(support)
add_subdirectory(reference)
add_subdirectory(core)
if(RECOURSE_SERVICE)
  add_subdirectory(service)
  add_subdirectory(bench)
  add_subdirectory(outside)
endif()
