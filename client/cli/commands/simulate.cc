#include <functional>

#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"
#include "client/cli/fleet.h"
#include "core/base/random.h"

namespace recourse::cli {
namespace {

struct Plan {
  std::string origin;
  int trips = 1000;
  SimulationOptions options;
};

// A policy and its trips.
struct Run {
  Solved solved;
  double predicted = 0;
  std::optional<double> predicted_on_time;
  std::vector<TripResult> trips;
  FleetStatistics fleet;
};

// Prefers the nodes from which arrival is sure.
absl::StatusOr<std::vector<NodeId>> ChooseOrigins(const Network& network,
                                                  const Solved& solved,
                                                  const Plan& plan) {
  if (!plan.origin.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(const NodeId node, network.GetNode(plan.origin));
    return std::vector<NodeId>(plan.trips, node);
  }
  if (solved.table.size() != network.node_count()) {
    return WrongCall("--from is required, as this policy is not a table");
  }
  std::vector<NodeId> sure;
  std::vector<NodeId> all;
  for (const NodeId node : network.nodes()) {
    if (network.id(node) == solved.report.spec.destination) continue;
    all.push_back(node);
    if (solved.table[Index(node)].second < kInfinity) sure.push_back(node);
  }
  const std::vector<NodeId>& pool = sure.empty() ? all : sure;
  if (pool.empty()) return Invalid("the network has no other node to start at");
  Random random(~plan.options.seed);
  std::vector<NodeId> origins(plan.trips);
  for (NodeId& origin : origins) origin = pool[random.Below(pool.size())];
  return origins;
}

double Predict(const Solved& solved, std::span<const NodeId> origins) {
  if (solved.table.empty()) return solved.report.policy_cost;
  double sum = 0;
  for (const NodeId node : origins) sum += solved.table[Index(node)].second;
  return sum / static_cast<double>(origins.size());
}

std::optional<double> PredictOnTime(const Report& report,
                                    std::span<const NodeId> origins) {
  if (report.estimate) return report.estimate->on_time;
  if (report.on_time.empty()) return std::nullopt;
  double sum = 0;
  for (const NodeId node : origins) sum += report.on_time[Index(node)];
  return sum / static_cast<double>(origins.size());
}

std::string DescribeRuns(const Run& run, const Run& fixed) {
  const Report& report = run.solved.report;
  TextTable table("lrr");
  table.Row({report.cost_unit.empty() ? "" : "costs in " + report.cost_unit,
             std::string(NameOf(report.spec.method)), "fixed route"});
  for (const auto& [name, count] :
       {std::pair{"arrived", &FleetStatistics::arrived},
        {"gave up", &FleetStatistics::gave_up},
        {"no route", &FleetStatistics::no_route},
        {"stopped", &FleetStatistics::stopped}}) {
    if (run.fleet.*count + fixed.fleet.*count == 0) continue;
    table.Row({name, std::to_string(run.fleet.*count),
               std::to_string(fixed.fleet.*count)});
  }
  if (run.fleet.on_time && fixed.fleet.on_time) {
    table
        .Row({"on time, predicted",
              ChanceText(run.predicted_on_time.value_or(0)),
              ChanceText(fixed.predicted_on_time.value_or(0))})
        .Row({"on time", ChanceText(run.fleet.on_time->mean),
              ChanceText(fixed.fleet.on_time->mean)});
  }
  table.Row({"predicted", Rounded(run.predicted), Rounded(fixed.predicted)});
  const auto row = [&](const char* name, const auto& figure) {
    const auto cell = [&](const Run& of) {
      return of.fleet.completed
                 ? Rounded(std::invoke(figure, *of.fleet.completed))
                 : "-";
    };
    table.Row({name, cell(run), cell(fixed)});
  };
  row("mean cost", [](const CostStatistics& s) { return s.cost.mean; });
  if (run.trips.size() > 1) {
    row("standard error",
        [](const CostStatistics& s) { return s.cost.standard_error; });
    row("median", &CostStatistics::median);
    row("90th percentile", &CostStatistics::percentile_90);
    row("99th percentile", &CostStatistics::percentile_99);
  }
  row("mean steps", &CostStatistics::mean_steps);
  const std::optional<Sampled> saving = SavingOf(run.trips, fixed.trips);
  if (!saving) return table.Text();
  return fmt::format("{}\nSaving against the fixed route: {}\n", table.Text(),
                     DescribeSaving(*saving));
}

absl::Status ShowRuns(const Run& run, const Run& fixed, bool trace,
                      bool as_json) {
  if (!as_json) {
    return Print((trace ? DescribeTraces(run.trips) : "") +
                 DescribeRuns(run, fixed));
  }
  const Report& report = run.solved.report;
  JsonWriter json;
  json.BeginObject()
      .Field("model", NameOf(report.spec.model))
      .Field("method", NameOf(report.spec.method))
      .FieldIfAny("cost_unit", report.cost_unit)
      .Field("trips", run.trips.size());
  Add(run.fleet, json.Field("predicted_cost", run.predicted)
                     .Field("on_time_probability", run.predicted_on_time));
  json.Key("fixed_route").BeginObject();
  Add(fixed.fleet, json.Field("predicted_cost", fixed.predicted)
                       .Field("on_time_probability", fixed.predicted_on_time));
  AddSaving(SavingOf(run.trips, fixed.trips), json.EndObject());
  if (trace) AddTraces(run.trips, json);
  return PrintLine(json.EndObject());
}

absl::Status RunSimulation(Backend& backend, const PolicySpec& spec, Plan plan,
                           bool as_json) {
  plan.options.seed = spec.seed;
  const PolicySpec baseline = WithMethod(spec, Method::kFixedRoute);
  const bool tables = plan.origin.empty();
  Run run;
  Run fixed;
  RECOURSE_ASSIGN_OR_RETURN(run.solved,
                            SolveAloud(backend, {spec, plan.origin, tables}));
  RECOURSE_ASSIGN_OR_RETURN(fixed.solved,
                            backend.Solve({baseline, plan.origin, tables}, {}));
  RECOURSE_ASSIGN_OR_RETURN(const auto network, backend.GetNetwork());
  RECOURSE_ASSIGN_OR_RETURN(plan.options.origins,
                            ChooseOrigins(*network, run.solved, plan));
  const bool trace = plan.options.trace;
  for (auto [of, asked] : {std::pair{&run, spec}, {&fixed, baseline}}) {
    asked.destination = run.solved.report.spec.destination;
    RECOURSE_ASSIGN_OR_RETURN(
        of->trips, DriveFleet(backend, *network, asked,
                              run.solved.report.spec.model, plan.options));
    of->predicted = Predict(of->solved, plan.options.origins);
    of->predicted_on_time =
        PredictOnTime(of->solved.report, plan.options.origins);
    of->fleet = Summarize(of->trips);
    plan.options.trace = false;
  }
  if (run.fleet.stopped > 0) {
    Warn(
        {fmt::format("{} reached --max-steps, and the figures leave out such "
                     "trips",
                     Count(run.fleet.stopped, "trip"))});
  }
  return ShowRuns(run, fixed, trace, as_json);
}

}  // namespace

void AddSimulate(const Command& root) {
  const Command command =
      root.Add("simulate", "Drive a fleet through worlds drawn from the model");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  auto& plan = command.Keep<Plan>();
  command.Text({"--from", "NODE", "The origin (default: random nodes)"},
               plan.origin);
  command.Number({"--trips", "N", "How many"}, plan.trips, 1, 100'000'000);
  command.Number({"--max-steps", "N", "Stop a trip after this many"},
                 plan.options.max_steps, 1);
  command.Switch("--trace", "Show each trip's decisions", plan.options.trace);
  const bool& json = DeclareJson(command);
  command.Examples(R"(
  recourse simulate city.json --from 0 --to 1599 --trips 10000
  recourse simulate city.json --from 0 --to 1599 --trips 1 --trace --seed 7
  recourse simulate city --server 127.0.0.1:50051 --to 820 --json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    return RunSimulation(*backend, spec, plan, json);
  });
}

}  // namespace recourse::cli
