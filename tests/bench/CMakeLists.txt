find_package(PkgConfig REQUIRED)
pkg_check_modules(CLP REQUIRED IMPORTED_TARGET clp)

recourse_program(recourse-echo SOURCES echo.cc USES recourse::proto)

recourse_program(recourse-bench
  SOURCES aarhus.cc ctp.cc failures.cc general.cc incidents.cc main.cc
          networks.cc plot.cc repairs.cc service.cc spatial.cc tables.cc
          deadlines.cc waller.cc
  USES recourse::test_programs Boost::headers PkgConfig::CLP)
add_dependencies(recourse-bench recourse-echo)
