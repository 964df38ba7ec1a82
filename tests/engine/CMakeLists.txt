# These use no gRPC, so they also run under ThreadSanitizer.
recourse_test(engine_test
  SOURCES policy_cache_test.cc replicas_test.cc sharing_test.cc
  USES recourse::engine recourse::test_processes)
