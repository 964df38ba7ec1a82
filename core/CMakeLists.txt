find_package(absl REQUIRED)
find_package(Boost REQUIRED)
find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(FastFloat REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/osm.hpp REQUIRED)
find_path(RAPIDJSON_INCLUDE_DIR rapidjson/reader.h REQUIRED)

# The sanitizers' builds optimise only the core, or they would take too long.
add_compile_options(${RECOURSE_CORE_OPTIONS})

recourse_library(base
  SOURCES base/status.cc base/text.cc
  USES absl::status absl::statusor absl::flat_hash_map absl::flat_hash_set
       absl::strings fmt::fmt FastFloat::fast_float)

recourse_library(network
  SOURCES network/atlas.cc network/summary.cc
          network/network.cc network/network_builder.cc
          network/network_builder_finish.cc network/probability.cc
          network/spread.cc network/units.cc network/generators/city.cc
          network/generators/grid.cc network/generators/papers.cc
          network/network_builder_periods.cc network/schedule.cc network/window.cc
  USES recourse::base absl::time)
target_link_libraries(recourse_network PRIVATE Boost::headers)
target_compile_definitions(recourse_network PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)

recourse_library(formats
  SOURCES formats/bytes.cc formats/decoder.cc formats/gzip.cc formats/import.cc
          formats/json_parser.cc formats/json_value.cc formats/json_writer.cc
          formats/network_json_reader.cc formats/network_json_writer.cc
          formats/text_reader.cc formats/tntp.cc
          formats/arc_costs.cc formats/arc_list.cc formats/arc_rows.cc
          formats/dimacs.cc formats/gmns.cc formats/importer.cc formats/sumo.cc
          formats/osm/car_rules.cc formats/osm/extract.cc formats/osm/osm.cc
          formats/table/cells.cc formats/table/header.cc
          formats/table/table_reader.cc formats/table/times.cc
  USES recourse::network absl::time BZip2::BZip2 EXPAT::EXPAT Threads::Threads
       ZLIB::ZLIB)
target_include_directories(recourse_formats SYSTEM PRIVATE
  ${OSMIUM_INCLUDE_DIR} ${RAPIDJSON_INCLUDE_DIR})

recourse_library(policy
  SOURCES policy/hop.cc policy/look_up.cc policy/policy.cc policy/spec.cc policy/token.cc
          policy/clock.cc policy/trip.cc
  USES recourse::network absl::inlined_vector ZLIB::ZLIB)

recourse_library(solvers
  SOURCES solvers/solver.cc solvers/unused.cc
          solvers/belief/belief.cc solvers/belief/exact.cc
          solvers/belief/frontier.cc solvers/belief/guide.cc
          solvers/belief/notebook.cc solvers/belief/paths.cc
          solvers/belief/plan.cc solvers/belief/plan_cache.cc
          solvers/belief/plan_maker.cc solvers/belief/planned_policy.cc
          solvers/belief/roads.cc solvers/belief/rules.cc
          solvers/belief/strategy.cc solvers/belief/unfold_plan.cc
          solvers/failures/partition.cc
          solvers/forward/forward.cc solvers/forward/repair.cc
          solvers/persistent/cut_off.cc
          solvers/persistent/independent.cc solvers/persistent/persistent.cc
          solvers/persistent/rollouts.cc solvers/persistent/scout.cc
          solvers/scenarios/improve.cc solvers/scenarios/scenario_belief.cc
          solvers/scenarios/scenario_table.cc
          solvers/scenarios/scenario_worlds.cc solvers/scenarios/scenarios.cc
          solvers/graph/expectation.cc solvers/graph/labels.cc
          solvers/graph/layout.cc solvers/graph/option_graph.cc
          solvers/graph/places.cc solvers/graph/corrected_labels.cc
          solvers/graph/option_graph_builder.cc solvers/graph/ranking.cc
          solvers/graph/race.cc solvers/graph/runs.cc
          solvers/papers/acyclic.cc solvers/papers/commit.cc
          solvers/papers/label_correcting.cc solvers/papers/primal_dual.cc
          solvers/papers/waiting.cc solvers/spatial/fixed_route.cc
          solvers/redraw/optimum.cc solvers/redraw/policy_iteration.cc
          solvers/redraw/sweep.cc solvers/redraw/twins.cc
          solvers/redraw/chain.cc solvers/redraw/descent.cc
          solvers/redraw/redraw.cc solvers/redraw/redraw_policy.cc
          solvers/redraw/repair.cc solvers/redraw/rows.cc
          solvers/redraw/sure_arrival.cc solvers/redraw/tie_ranks.cc
          solvers/redraw/warm_up.cc
          solvers/table/memory.cc solvers/table/one_pass.cc
          solvers/table/planner.cc solvers/table/sight.cc
          solvers/table/table_policy.cc solvers/table/unfold.cc
          solvers/timed/backup.cc solvers/timed/descending.cc solvers/timed/fill.cc
          solvers/timed/free_cycle.cc solvers/timed/grouping.cc solvers/timed/steady.cc
          solvers/timed/time_table.cc solvers/timed/way_graph.cc
          solvers/timed/bounds.cc solvers/timed/step.cc solvers/timed/time_pilot.cc
          solvers/timed/timed_policy.cc solvers/timed/timed_model.cc solvers/timed/table_shelf.cc
  USES recourse::policy absl::inlined_vector)
target_link_libraries(recourse_solvers PRIVATE Boost::headers)
target_compile_definitions(recourse_solvers PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)

recourse_library(history
  SOURCES history/day_clusters.cc history/fading.cc
          history/fit.cc history/given_tables.cc
          history/history.cc history/node_chains.cc history/sketch.cc
          history/spool.cc history/instant.cc history/period_fit.cc
  USES recourse::formats recourse::policy)

recourse_library(live
  SOURCES live/live_arcs.cc live/update.cc live/update_table.cc
  USES recourse::formats)

recourse_library(evaluation
  SOURCES evaluation/hindsight.cc evaluation/measure.cc evaluation/report.cc
          evaluation/simulate.cc evaluation/statistics.cc
          evaluation/flows.cc evaluation/replay.cc evaluation/world.cc
          evaluation/matrix.cc evaluation/replay_live.cc
          evaluation/leave_by.cc evaluation/punctuality.cc
  USES recourse::history recourse::live recourse::solvers)

add_library(recourse_core INTERFACE)
add_library(recourse::core ALIAS recourse_core)
target_link_libraries(recourse_core INTERFACE recourse::evaluation)
