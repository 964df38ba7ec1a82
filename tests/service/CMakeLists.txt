find_package(SQLite3 REQUIRED)

recourse_test(service_test
  SOURCES analysis_test.cc
          api_test.cc cases_test.cc cli_test.cc drive_test.cc
          policy_cache_test.cc programs.cc recovery_test.cc store_test.cc
  USES recourse::client recourse::engine)
target_compile_definitions(service_test
  PRIVATE RECOURSE_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(service_test recourse recourse-server)
