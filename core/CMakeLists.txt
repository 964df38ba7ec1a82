find_package(absl REQUIRED)
find_package(FastFloat REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_path(RAPIDJSON_INCLUDE_DIR rapidjson/reader.h REQUIRED)

recourse_library(base
  SOURCES base/status.cc base/text.cc
  USES absl::status absl::statusor absl::flat_hash_map absl::flat_hash_set
       absl::strings fmt::fmt FastFloat::fast_float)

recourse_library(network
  SOURCES network/network.cc network/network_builder.cc
          network/network_builder_finish.cc network/probability.cc
          network/spread.cc network/units.cc network/generators/city.cc
          network/generators/grid.cc network/generators/papers.cc
  USES recourse::base)

recourse_library(formats
  SOURCES formats/bytes.cc formats/decoder.cc formats/gzip.cc formats/import.cc
          formats/json_parser.cc formats/json_value.cc formats/json_writer.cc
          formats/network_json_reader.cc formats/network_json_writer.cc
          formats/text_reader.cc formats/tntp.cc
  USES recourse::network ZLIB::ZLIB)
target_include_directories(recourse_formats SYSTEM PRIVATE ${RAPIDJSON_INCLUDE_DIR})

recourse_library(policy
  SOURCES policy/hop.cc policy/policy.cc policy/spec.cc policy/token.cc
          policy/trip.cc
  USES recourse::network ZLIB::ZLIB)

recourse_library(solvers
  SOURCES solvers/solver.cc solvers/unused.cc
          solvers/belief/belief.cc solvers/belief/exact.cc
          solvers/belief/frontier.cc solvers/belief/guide.cc
          solvers/belief/notebook.cc solvers/belief/paths.cc
          solvers/belief/plan.cc solvers/belief/plan_cache.cc
          solvers/belief/plan_maker.cc solvers/belief/planned_policy.cc
          solvers/belief/roads.cc solvers/belief/rules.cc
          solvers/belief/strategy.cc
          solvers/failures/partition.cc
          solvers/persistent/independent.cc solvers/persistent/persistent.cc
          solvers/persistent/rollouts.cc solvers/persistent/scout.cc
          solvers/scenarios/improve.cc solvers/scenarios/scenario_belief.cc
          solvers/scenarios/scenario_table.cc
          solvers/scenarios/scenario_worlds.cc solvers/scenarios/scenarios.cc
          solvers/graph/expectation.cc solvers/graph/labels.cc
          solvers/graph/layout.cc solvers/graph/option_graph.cc
          solvers/graph/places.cc
          solvers/redraw/chain.cc solvers/redraw/descent.cc
          solvers/redraw/redraw.cc solvers/redraw/redraw_policy.cc
          solvers/redraw/rows.cc
          solvers/redraw/sure_arrival.cc solvers/redraw/tie_ranks.cc
          solvers/table/memory.cc solvers/table/one_pass.cc
          solvers/table/planner.cc solvers/table/sight.cc
          solvers/table/table_policy.cc
  USES recourse::policy absl::inlined_vector)

recourse_library(evaluation
  SOURCES evaluation/hindsight.cc evaluation/measure.cc evaluation/report.cc
          evaluation/simulate.cc evaluation/statistics.cc
          evaluation/world.cc
  USES recourse::solvers)

add_library(recourse_core INTERFACE)
add_library(recourse::core ALIAS recourse_core)
target_link_libraries(recourse_core INTERFACE recourse::evaluation recourse::formats)
