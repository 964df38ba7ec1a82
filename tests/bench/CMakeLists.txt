recourse_program(recourse-bench
  SOURCES ctp.cc failures.cc incidents.cc main.cc plot.cc spatial.cc tables.cc
          waller.cc
  USES recourse::core Boost::headers)
