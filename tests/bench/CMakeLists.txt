recourse_program(recourse-bench SOURCES bench.cc USES recourse::core Boost::headers)
