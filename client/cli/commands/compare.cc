#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/fleet.h"
#include "client/cli/plot.h"
#include "client/cli/standings.h"
#include "core/evaluation/hindsight.h"

namespace recourse::cli {
namespace {

struct Contest {
  std::string origin;
  int trips = 200;
  std::vector<Method> methods;
  SimulationOptions options;
};

absl::StatusOr<std::vector<Method>> ParseMethods(std::string_view text) {
  std::vector<Method> methods;
  for (const std::string_view name : Split(text, ',')) {
    RECOURSE_ASSIGN_OR_RETURN(methods.emplace_back(), ParseMethod(name));
  }
  return methods;
}

// The fixed route comes first.
std::vector<PolicySpec> SpecsFor(const PolicySpec& spec, Model model,
                                 std::vector<Method> methods) {
  if (methods.empty()) {
    methods = MethodsOf(model);
    if (spec.learn_by_paying) std::erase(methods, Method::kForward);
    if (spec.has_appointment() || spec.departure) {
      std::erase_if(methods, [&](Method method) {
        return !CanKeepTime({.model = model, .method = method});
      });
    }
  }
  if (spec.method != Method::kAuto) methods = {spec.method};
  std::erase(methods, Method::kFixedRoute);
  std::vector<PolicySpec> specs = {WithMethod(spec, Method::kFixedRoute)};
  for (const Method method : methods) {
    specs.push_back(WithMethod(spec, method));
    // After a failure, both forms start from the origin.
    if (method != Method::kNaiveAdaptive || model == Model::kFailures) continue;
    specs.back().replan_from_origin = false;
    specs.emplace_back(specs.back()).replan_from_origin = true;
  }
  return specs;
}

absl::Status Compare(Backend& backend, PolicySpec spec, Contest contest,
                     const std::string& plot, bool as_json) {
  RECOURSE_ASSIGN_OR_RETURN(
      const Solved fixed,
      SolveAloud(backend,
                 {WithMethod(spec, Method::kFixedRoute), spec.destination}));
  const Model model = fixed.report.spec.model;
  spec.destination = fixed.report.spec.destination;
  RECOURSE_ASSIGN_OR_RETURN(const auto network, backend.GetNetwork());
  RECOURSE_ASSIGN_OR_RETURN(const NodeId origin,
                            network->GetNode(contest.origin));
  contest.options.origins.assign(contest.trips, origin);
  contest.options.seed = spec.seed;
  std::vector<Standing> entrants;
  for (const PolicySpec& each : SpecsFor(spec, model, contest.methods)) {
    entrants.push_back(
        {.name = fmt::format("{}{}", NameOf(each.method),
                             each.replan_from_origin ? " from the origin" : ""),
         .trips = DriveFleet(backend, *network, each, model, contest.options)});
    // A method that does not apply, or does not finish, is only noted.
    const absl::Status& status = entrants.back().trips.status();
    if (entrants.size() == 1 || !(absl::IsResourceExhausted(status) ||
                                  absl::IsInvalidArgument(status) ||
                                  absl::IsDeadlineExceeded(status))) {
      RECOURSE_RETURN_IF_ERROR(status);
    }
  }
  // Looking back finds a shortest route, which knows of no window or period.
  if ((model == Model::kPersistent || HasScenarios(model)) &&
      !spec.has_window() && !spec.departure) {
    entrants.push_back({.name = "full information",
                        .trips = DriveWithFullInformation(
                            network, fixed.report.spec, contest.options,
                            ProgressLine("looking back").progress()),
                        .bound = true});
  }
  for (Standing& entrant : entrants) {
    if (entrant.trips.ok())
      entrant.saving = SavingOf(*entrant.trips, *entrants[0].trips);
  }
  if (!plot.empty()) {
    RECOURSE_RETURN_IF_ERROR(PlotStandings(
        plot,
        fmt::format("Methods from {} to {}", network->id(origin),
                    spec.destination),
        fmt::format("All drive through the same worlds of the model {}.",
                    NameOf(model)),
        backend.cost_unit(), entrants));
  }
  if (!as_json) return Print(Describe(entrants, backend.cost_unit()));
  JsonWriter json;
  json.BeginObject().Field("model", NameOf(model));
  Add(entrants, json.FieldIfAny("cost_unit", backend.cost_unit()));
  return PrintLine(json.EndObject());
}

}  // namespace

void AddCompare(const Command& root) {
  const Command command = root.Add(
      "compare", "Drive every method through the same worlds, on one trip");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  auto& contest = command.Keep<Contest>();
  command.Text({"--from", "NODE", "The origin", true}, contest.origin);
  command.Number({"--trips", "N", "How many worlds"}, contest.trips, 2,
                 100'000'000);
  command.Parsed({"--methods", "M,...", "Only these, and the fixed route"},
                 contest.methods, ParseMethods);
  command.Number({"--max-steps", "N", "Stop a trip after this many"},
                 contest.options.max_steps, 1);
  const std::string& plot = DeclarePlot(command);
  const bool& json = DeclareJson(command);
  command.Examples(R"(
  recourse compare links.json --from 0 --to 24 --plot methods.html
  recourse compare city.json --from 39 --to 820 --methods forward,open-loop-feedback)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    return Compare(*backend, spec, contest, plot, json);
  });
}

}  // namespace recourse::cli
