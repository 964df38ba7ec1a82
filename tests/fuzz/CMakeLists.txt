# Only the preset `sanitize` links it, but all compile and lint it.
recourse_library(fuzz_targets
  SOURCES files.cc main.cc requests.cc
  USES recourse::engine recourse::test_support)
target_compile_options(recourse_fuzz_targets PRIVATE ${RECOURSE_TEST_OPTIONS})

if(RECOURSE_FUZZ)
  add_executable(fuzz)
  target_sources(fuzz PRIVATE $<TARGET_OBJECTS:recourse_fuzz_targets>)
  target_link_libraries(fuzz PRIVATE recourse::engine recourse::test_support)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
