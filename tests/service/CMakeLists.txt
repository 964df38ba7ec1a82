find_package(SQLite3 REQUIRED)

recourse_library(test_programs
  SOURCES programs.cc
  USES recourse::client recourse::test_support)
target_compile_definitions(recourse_test_programs
  PRIVATE RECOURSE_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(recourse_test_programs recourse recourse-server)

recourse_test(service_test
  SOURCES analysis_test.cc api_test.cc cases_test.cc cli_test.cc drive_test.cc
          policy_cache_test.cc recovery_test.cc store_test.cc update_test.cc
  USES recourse::engine recourse::test_programs)
