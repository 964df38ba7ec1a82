find_package(Boost REQUIRED)
recourse_program(recourse-bench SOURCES bench/bench.cc USES recourse::core Boost::headers)
