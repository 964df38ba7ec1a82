recourse_test(trials_test
  SOURCES crash_trial.cc fleet_trial.cc overload_trial.cc sizing_trial.cc
  USES recourse::test_programs)
