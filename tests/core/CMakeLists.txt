recourse_test(core_test
  SOURCES cases_test.cc closures_test.cc driving.cc evaluation_test.cc
          formats_test.cc lasting_costs_test.cc memory_test.cc network_test.cc
          observations_test.cc planned_trips_test.cc
          history_test.cc maps_test.cc tables_test.cc
          drawing_anew_test.cc live_test.cc papers_test.cc problems.cc
          road_networks_test.cc solvers_test.cc token_test.cc
          deadline_test.cc periods_test.cc time_expanded_test.cc
          large_redraw_test.cc race_test.cc
  USES recourse::reference)

recourse_test(allocation_test SOURCES allocation_test.cc)
