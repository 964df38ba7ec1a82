recourse_program(recourse-bench
  SOURCES ctp.cc failures.cc incidents.cc main.cc tables.cc
  USES recourse::core Boost::headers)
