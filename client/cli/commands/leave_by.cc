#include <algorithm>

#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"
#include "core/history/instant.h"

namespace recourse::cli {
namespace {

struct Appointment {
  SolveQuery query;
  std::optional<double> arrive_by;
  Units units;

  // Empty without a time to arrive by.
  std::string Departure(std::optional<double> budget) const {
    if (!arrive_by || !budget) return "";
    return FormatInstant(*arrive_by - *budget * *SecondsIn(units.cost_unit),
                         units.time_zone);
  }
};

absl::StatusOr<double> ParseConfidence(std::string_view text) {
  const bool percent = text.ends_with('%');
  const double chance =
      ParseNumber(text.substr(0, text.size() - (percent ? 1 : 0))).value_or(0) /
      (percent ? 100 : 1);
  if (chance > 0 && chance <= 1) return chance;
  return Invalid("expected a chance such as 0.95 or 95%, found {}",
                 Quote(text));
}

absl::StatusOr<Report> SolveWithin(Backend& backend,
                                   const Appointment& appointment,
                                   double deadline) {
  SolveQuery query = appointment.query;
  query.spec.deadline = deadline;
  if (appointment.arrive_by && !appointment.units.time_zone.empty())
    query.spec.departure = *appointment.arrive_by -
                           deadline * *SecondsIn(appointment.units.cost_unit);
  RECOURSE_ASSIGN_OR_RETURN(
      Solved solved, backend.Solve(query, ProgressLine("solving").progress()));
  if (!solved.report.leave_by)
    return Error(absl::StatusCode::kUnimplemented,
                 "the server knows of no deadlines");
  return std::move(solved.report);
}

// Without --deadline, it looks ever further until both least budgets are found.
absl::StatusOr<Report> FindBudgets(Backend& backend,
                                   const Appointment& appointment) {
  constexpr int kMostDoublings = 4;
  const SolveQuery& query = appointment.query;
  if (query.spec.deadline)
    return SolveWithin(backend, appointment, *query.spec.deadline);
  const PolicySpec fixed = {query.spec.destination, Model::kPersistent,
                            Method::kFixedRoute};
  RECOURSE_ASSIGN_OR_RETURN(const Solved route,
                            backend.Solve({fixed, query.origin}, {}));
  double mean = route.report.policy_cost;
  if (mean ==
      kInfinity) {  // An answer takes the arcs that may close to be open.
    RECOURSE_ASSIGN_OR_RETURN(
        const HopAnswer answer,
        backend.NextHop(fixed, {fixed.destination, query.origin}));
    mean = answer.expected_cost;
  }
  if (mean == kInfinity)
    return Invalid("no route leads from {} to {} at the arcs' own costs",
                   Quote(query.origin), Quote(fixed.destination));
  double deadline = mean > 0 ? RoundDigits(2 * mean, 2) : 1;
  for (int doublings = 0;; ++doublings, deadline *= 2) {
    RECOURSE_ASSIGN_OR_RETURN(Report report,
                              SolveWithin(backend, appointment, deadline));
    if ((report.leave_by->least_budget &&
         report.leave_by->fixed_route_least_budget) ||
        doublings == kMostDoublings)
      return report;
  }
}

absl::Status PrintBudgets(const Report& report,
                          const Appointment& appointment) {
  const LeaveBy& leave_by = *report.leave_by;
  JsonWriter json;
  Add(report, json.BeginObject().Field("from", appointment.query.origin));
  json.Field("confidence", leave_by.confidence)
      .Field("least_budget", leave_by.least_budget)
      .Field("fixed_route_least_budget", leave_by.fixed_route_least_budget)
      .FieldIfAny("leave_by", appointment.Departure(leave_by.least_budget))
      .FieldIfAny("fixed_route_leave_by",
                  appointment.Departure(leave_by.fixed_route_least_budget));
  json.Key("chances").BeginList();
  for (const LeaveBy::Row& row : leave_by.rows) {
    json.BeginObject()
        .Field("budget", row.budget)
        .Field("on_time_probability", row.on_time)
        .Field("fixed_route_on_time_probability", row.fixed_route_on_time)
        .EndObject();
  }
  return PrintLine(json.EndList().EndObject());
}

// Of many rows, it shows those a clear step apart.
std::string DescribeChances(const Report& report,
                            const Appointment& appointment) {
  const std::vector<LeaveBy::Row>& rows = report.leave_by->rows;
  TextTable table("rrrl");
  table.Row({"budget", "on time", "fixed route",
             appointment.arrive_by ? "leaving at" : ""});
  LeaveBy::Row shown;
  for (const LeaveBy::Row& row : rows) {
    const double change =
        std::max(std::abs(row.on_time - shown.on_time),
                 std::abs(row.fixed_route_on_time - shown.fixed_route_on_time));
    const bool least = row.budget == report.leave_by->least_budget ||
                       row.budget == report.leave_by->fixed_route_least_budget;
    if (rows.size() > 15 && change < 0.1 && !least && &row != &rows.back())
      continue;
    if (change == 0 && &row != &rows.back()) continue;
    shown = row;
    table.Row({Rounded(row.budget, report.cost_unit), ChanceText(row.on_time),
               ChanceText(row.fixed_route_on_time),
               appointment.Departure(row.budget)});
  }
  return table.Text();
}

std::string DescribeBudgets(const Report& report,
                            const Appointment& appointment) {
  const auto advice = [&](std::optional<double> budget) {
    if (!budget)
      return "more than " + Rounded(*report.spec.deadline, report.cost_unit);
    const std::string departure = appointment.Departure(budget);
    return Rounded(*budget, report.cost_unit) +
           (departure.empty() ? "" : ": leave by " + departure);
  };
  TextTable table("ll");
  table.Row({"confidence", ChanceText(report.leave_by->confidence)})
      .Row({"least budget", advice(report.leave_by->least_budget)})
      .Row({"by the fixed route",
            advice(report.leave_by->fixed_route_least_budget)})
      .Row({"time step", Rounded(*report.spec.time_step, report.cost_unit)});
  return DescribeChances(report, appointment) + '\n' + table.Text();
}

}  // namespace

void AddLeaveBy(const Command& root) {
  const Command command = root.Add(
      "leave-by",
      "Say how much time a trip needs, to be on time with some confidence");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  auto& appointment = command.Keep<Appointment>();
  command.Text({"--from", "NODE", "The origin", true},
               appointment.query.origin);
  command.Parsed({"--confidence", "CHANCE", "Of being on time (default: 0.95)"},
                 appointment.query.confidence, ParseConfidence);
  auto& arrive_by = command.Keep<std::string>();
  command.Text({"--arrive-by", "TIME",
                "Give times to leave, as in 09:00 or '2026-03-30 09:00'"},
               arrive_by);
  const bool& json = DeclareJson(command);
  command.Examples(R"(
  recourse leave-by city.json --from 0 --to 1599 --confidence 0.9
  recourse leave-by week.json --from 12 --to 80 --arrive-by '2026-03-30 09:00'

--deadline is the largest budget to try. By default one is found.)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    appointment.units = backend->units();
    RECOURSE_ASSIGN_OR_RETURN(appointment.query.spec,
                              policy.SpecIn(appointment.units));
    if (appointment.query.spec.has_window() || appointment.query.spec.departure)
      return WrongCall(
          "it finds the departure, so give --arrive-by in place of --depart, "
          "--earliest or --latest");
    RECOURSE_ASSIGN_OR_RETURN(
        appointment.arrive_by,
        InstantOf(arrive_by, "--arrive-by", appointment.units));
    if (!appointment.arrive_by && !appointment.units.time_zone.empty())
      return WrongCall("--arrive-by is required, as the network has periods");
    if (appointment.arrive_by && !SecondsIn(appointment.units.cost_unit))
      return Invalid(
          "--arrive-by: the network's costs are in {}, which is not a time",
          Quote(appointment.units.cost_unit));
    if (appointment.arrive_by && appointment.units.cost_unit.empty())
      Warn(
          {"--arrive-by: the network has no cost_unit, so seconds are "
           "assumed"});
    RECOURSE_ASSIGN_OR_RETURN(const Report report,
                              FindBudgets(*backend, appointment));
    Warn(report.warnings);
    return json ? PrintBudgets(report, appointment)
                : Print(DescribeBudgets(report, appointment));
  });
}

}  // namespace recourse::cli
