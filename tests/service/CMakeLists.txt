file(GLOB postgres_folders /usr/lib/postgresql/*/bin)
find_path(POSTGRES_DIR initdb HINTS ${postgres_folders} REQUIRED)

recourse_library(test_processes
  SOURCES postgres.cc process.cc
  USES recourse::test_support)
target_compile_definitions(recourse_test_processes PRIVATE
  RECOURSE_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}"
  RECOURSE_POSTGRES_DIR="${POSTGRES_DIR}")

recourse_library(test_programs
  SOURCES programs.cc
  USES recourse::client recourse::test_processes)
target_compile_definitions(recourse_test_programs
  PUBLIC RECOURSE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
         RECOURSE_SERVER="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/recourse-server")
add_dependencies(recourse_test_programs recourse recourse-server)

recourse_test(service_test
  SOURCES analysis_test.cc api_test.cc cases_test.cc cli_test.cc drive_test.cc
          recovery_test.cc store_test.cc update_test.cc
          access_test.cc backup_test.cc formats_kept_test.cc limits_test.cc
          replicas_test.cc telemetry_test.cc time_test.cc tls_test.cc
  USES recourse::engine recourse::test_programs)

# The same suite on the other store. The cases test the solvers, and those of
# replicas and backups choose their own stores.
foreach(shard RANGE 2)
  add_test(NAME OnPostgres.${shard}
    COMMAND service_test --gtest_filter=-*Cases*:Replicated*:Backup*:*Chicago*)
  set_tests_properties(OnPostgres.${shard} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "RECOURSE_TEST_STORE=postgresql;GTEST_TOTAL_SHARDS=3;GTEST_SHARD_INDEX=${shard}")
endforeach()

add_subdirectory(../engine ../engine)
add_subdirectory(../trials ../trials)
add_subdirectory(../fuzz ../fuzz)
