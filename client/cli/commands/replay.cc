#include "core/evaluation/replay.h"

#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/on_time.h"
#include "client/cli/plot.h"
#include "client/cli/standings.h"
#include "core/network/units.h"

namespace recourse::cli {
namespace {

using Named = std::pair<Model, Method>;

struct Plan {
  std::string origin;
  size_t trips = 3000;
  std::vector<Named> policies;
  std::string csv;
  bool live = false;
  std::vector<double> budgets;
};

absl::StatusOr<std::vector<Named>> ParsePolicies(std::string_view text) {
  std::vector<Named> policies;
  for (const std::string_view name : Split(text, ',')) {
    auto& [model, method] = policies.emplace_back();
    const size_t slash = name.find('/');
    if (slash != name.npos || ParseModel(name).ok()) {
      RECOURSE_ASSIGN_OR_RETURN(model, ParseModel(name.substr(0, slash)));
      if (slash == name.npos) continue;
    }
    RECOURSE_ASSIGN_OR_RETURN(method, ParseMethod(name.substr(slash + 1)));
  }
  return policies;
}

absl::StatusOr<std::vector<double>> ParseFactors(std::string_view text) {
  std::vector<double> factors;
  for (const std::string_view part : Split(text, ',')) {
    const double factor = factors.emplace_back(ParseNumber(part).value_or(0));
    if (!(factor > 0 && factor <= 100))
      return Invalid("expected factors up to 100 such as 1,1.1,1.2, found {}",
                     Quote(text));
  }
  return factors;
}

// The fixed route comes first, and the spec's own policy second.
std::vector<PolicySpec> SpecsFor(const PolicySpec& spec, const Network& network,
                                 std::vector<Named> others, bool live) {
  const Model own =
      spec.model == Model::kDefault ? DefaultModel(network) : spec.model;
  std::vector<PolicySpec> specs = {WithMethod(spec, Method::kFixedRoute)};
  if (others.empty()) {
    specs.push_back(spec);
    if (own != Model::kFailures && !live) {
      others = {{Model::kPersistent, Method::kAuto},
                {Model::kPersistent, Method::kOpenLoopFeedback},
                {Model::kRedraw, Method::kAuto}};
      if (spec.has_appointment()) others.erase(others.begin() + 1);
    }
  }
  for (const auto& [model, method] : others) {
    specs.push_back(WithMethod(spec, method));
    if (model != Model::kDefault) specs.back().model = model;
  }
  return specs;
}

// The best policy that always arrives, unless its lead could be chance.
std::string Recommend(const std::vector<Standing>& standings) {
  const Standing* best = standings.data();
  for (const Standing& standing : standings) {
    if (standing.flags.empty() || !standing.saving) continue;
    const bool arrives = Summarize(*standing.trips).arrived >=
                         Summarize(*standings[0].trips).arrived;
    const bool clear =
        standing.saving->mean > 2 * standing.saving->standard_error;
    if (arrives && clear && standing.saving->mean > best->saving->mean)
      best = &standing;
  }
  return best->flags;
}

absl::Status WriteTrips(const std::string& path, const Network& network,
                        std::span<const ReplayedTrip> trips,
                        const std::vector<Standing>& standings) {
  std::string text = "from,to,departure";
  for (const Standing& standing : standings)
    text += ',' + CsvText(standing.name);
  for (size_t i = 0; i < trips.size(); ++i) {
    text += fmt::format(
        "\n{},{},{}", CsvText(network.id(trips[i].origin)),
        CsvText(network.id(trips[i].destination)),
        absl::FormatCivilTime(absl::CivilSecond() + trips[i].departure));
    for (const Standing& standing : standings) {
      const bool completed =
          standing.trips.ok() && (*standing.trips)[i].completed();
      text +=
          ',' + (completed
                     ? FormatNumber(RoundDigits((*standing.trips)[i].cost, 9))
                     : "");
    }
  }
  return WriteFile(path,
                   [&](const ByteSink& sink) { return sink(text + '\n'); });
}

absl::StatusOr<std::vector<Standing>> Race(Backend& backend,
                                           const Replay& replay,
                                           std::span<const ReplayedTrip> trips,
                                           const std::vector<PolicySpec>& specs,
                                           const std::string& destination,
                                           bool live) {
  std::vector<Standing> standings;
  for (PolicySpec spec : specs) {
    spec.destination = destination;
    RECOURSE_ASSIGN_OR_RETURN(const Solved solved,
                              backend.Solve({spec, destination}, {}));
    const PolicySpec& used = solved.report.spec;
    const bool fixed = used.method == Method::kFixedRoute;
    const std::string name =
        fixed ? "fixed-route"
              : fmt::format("{}/{}", NameOf(used.model), NameOf(used.method));
    if (std::ranges::count(standings, name, &Standing::name) > 0) continue;
    if (standings.size() == (live ? 2 : 1)) {
      Warnings warnings = solved.report.warnings;
      // Each trip has a departure of its own.
      std::erase_if(warnings, [](const std::string& warning) {
        return warning.find("--depart") != warning.npos;
      });
      Warn(warnings);
    }
    const Advisor advisor = [&](std::span<const HopRequest> requests) {
      return backend.NextHops(spec, requests);
    };
    standings.push_back(
        {.name = name,
         .flags = fmt::format("--model {} --method {}", NameOf(used.model),
                              NameOf(spec.method)),
         .trips = replay.Drive(trips, used, advisor,
                               ProgressLine("driving " + name).progress())});
    RECOURSE_RETURN_IF_ERROR(standings.back().trips.status());
    if (!live) continue;
    ProgressLine line("driving " + name + " live");
    spec.model = used.model;
    standings.push_back(
        {.name = name + " live",
         .flags = fixed ? "" : standings.back().flags + ", with a live feed",
         .trips = fixed ? replay.DriveOnLatestReadings(trips, line.progress())
                        : replay.DriveLive(trips, spec, line.progress())});
    RECOURSE_RETURN_IF_ERROR(standings.back().trips.status());
  }
  standings.push_back({.name = "knowing the future",
                       .trips = replay.DriveKnowingTheFuture(trips),
                       .bound = true});
  RECOURSE_RETURN_IF_ERROR(standings.back().trips.status());
  for (Standing& standing : standings) {
    standing.saving =
        SavingOverDays(trips, *standing.trips, *standings[0].trips);
  }
  return standings;
}

absl::Status RaceTheClock(Backend& backend, const Replay& replay,
                          std::span<const ReplayedTrip> trips, PolicySpec spec,
                          std::span<const double> factors, bool as_json) {
  if (spec.model == Model::kDefault)
    spec.model = DefaultModel(*replay.network());
  const AdvisorFor advisor_for = [&](const PolicySpec& asked) -> Advisor {
    return [&backend, asked](std::span<const HopRequest> requests) {
      return backend.NextHops(asked, requests);
    };
  };
  RECOURSE_ASSIGN_OR_RETURN(
      const std::vector<Punctuality> budgets,
      ReplayDeadlines(replay, trips, spec, factors, advisor_for,
                      ProgressLine("driving").progress()));
  if (!as_json) return Print(Describe(budgets));
  JsonWriter json;
  Add(budgets, json.BeginObject().Field("model", NameOf(spec.model)));
  return PrintLine(json.EndObject());
}

absl::Status RunReplay(Backend& backend, const PolicySpec& spec,
                       const HistoryFlags& history, const Plan& plan,
                       const std::string& plot, bool as_json) {
  RECOURSE_ASSIGN_OR_RETURN(const auto network, backend.GetNetwork());
  TripChoice choice = {plan.trips, spec.seed, history.window()};
  if (!plan.origin.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(choice.origin, network->GetNode(plan.origin));
  }
  if (!spec.destination.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(choice.destination,
                              network->GetNode(spec.destination));
  }
  const std::string& unit = network->cost_unit();
  if (unit.empty())
    Warn({"the network has no cost_unit, so seconds are assumed"});
  if (!SecondsIn(unit))
    Warn({"the network's costs are not times, so the clock stands still"});
  std::vector<Reading> readings;
  RECOURSE_RETURN_IF_ERROR(history.Read(*network, [&](const Reading& reading) {
    readings.push_back(reading);
    return absl::OkStatus();
  }));
  const Replay replay(network, std::move(readings));
  RECOURSE_ASSIGN_OR_RETURN(const auto trips, replay.ChooseTrips(choice));
  if (!plan.budgets.empty())
    return RaceTheClock(backend, replay, trips, spec, plan.budgets, as_json);
  RECOURSE_ASSIGN_OR_RETURN(
      const std::vector<Standing> standings,
      Race(backend, replay, trips,
           SpecsFor(spec, *network, plan.policies, plan.live),
           std::string(network->id(trips[0].destination)), plan.live));
  if (!plan.csv.empty())
    RECOURSE_RETURN_IF_ERROR(WriteTrips(plan.csv, *network, trips, standings));
  const std::string advice = Recommend(standings);
  const std::string verdict =
      fmt::format("{}: {}",
                  advice == standings[0].flags
                      ? "No policy is clearly better here. Use the fixed route"
                      : "Use",
                  advice);
  if (!plot.empty()) {
    RECOURSE_RETURN_IF_ERROR(PlotStandings(plot, "Policies through a history",
                                           verdict, unit, standings));
  }
  if (!as_json)
    return Print(fmt::format("{}\n{}\n", Describe(standings, unit), verdict));
  JsonWriter json;
  Add(standings, json.BeginObject().FieldIfAny("cost_unit", unit));
  return PrintLine(json.Field("use", advice).EndObject());
}

}  // namespace

void AddReplay(const Command& root) {
  const Command command = root.Add(
      "replay", "Drive policies through a history, and say which to use");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const HistoryFlags& history =
      HistoryFlags::Declare(command, network.import());
  const PolicyFlags& policy =
      PolicyFlags::Declare(command, /*needs_destination=*/false);
  auto& plan = command.Keep<Plan>();
  command.Text(
      {"--from", "NODE", "The origin (default, as for --to: random nodes)"},
      plan.origin);
  command.Number({"--trips", "N", "How many"}, plan.trips, 2, 10'000'000);
  command.Parsed(
      {"--policies", "M/M,...", "Only these, each a model, a method or both"},
      plan.policies, ParsePolicies);
  command.Switch("--live",
                 "Also drive with every reading fed in as a live update",
                 plan.live);
  command.Parsed({"--budgets", "F,...",
                  "Count the trips on time, with deadlines of these times the "
                  "fixed route's mean"},
                 plan.budgets, ParseFactors);
  command.Path({"--csv", "FILE", "Write each trip's costs"}, plan.csv);
  const std::string& plot = DeclarePlot(command);
  const bool& json = DeclareJson(command);
  command.Examples(R"(
  recourse replay morning.json september.csv.gz --hours 6-8 --days mon-fri
  recourse replay morning.json september.csv.gz --hours 6-8 --budgets 1,1.1,1.2
  recourse replay morning.json september.csv.gz --policies forward,redraw/exact --json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    if (spec.departure)
      return WrongCall(
          "trips leave when the history says; choose them with --hours and "
          "--days, not --depart");
    if (!plan.budgets.empty() &&
        (spec.has_appointment() || plan.live || !plan.policies.empty() ||
         !plan.csv.empty() || !plot.empty()))
      return WrongCall(
          "--budgets cannot go with a deadline, a window, --live, --policies, "
          "--csv or --plot");
    return RunReplay(*backend, spec, history, plan, plot, json);
  });
}

}  // namespace recourse::cli
