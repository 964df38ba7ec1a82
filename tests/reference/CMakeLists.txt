# It may use the network, and none of the solvers that it checks.
recourse_library(reference
  SOURCES equations.cc mdp.cc random_network.cc redraw_mdp.cc spatial_mdp.cc
          worlds.cc
  USES recourse::network)
target_compile_options(recourse_reference PRIVATE ${RECOURSE_CORE_OPTIONS})
