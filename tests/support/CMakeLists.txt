recourse_library(test_support
  SOURCES cases.cc files.cc networks.cc
  USES recourse::core nlohmann_json::nlohmann_json)
target_compile_definitions(recourse_test_support
  PRIVATE RECOURSE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(recourse_test_support PRIVATE ${RECOURSE_TEST_OPTIONS})
