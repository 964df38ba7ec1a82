#include <utility>

#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {
namespace {

struct Question {
  HopRequest request;
  std::vector<std::pair<std::string, TypedCost>> costs;
  std::optional<TypedCost> paid;
  std::optional<TypedCost> elapsed;
  std::optional<TypedCost> deadline;
  std::string time;

  absl::Status AddCost(const std::string& text) {
    RECOURSE_ASSIGN_OR_RETURN(const auto parts, SplitAtArc(text));
    RECOURSE_ASSIGN_OR_RETURN(const TypedCost cost, ParseCost(parts.second));
    costs.emplace_back(parts.first, cost);
    return absl::OkStatus();
  }

  absl::StatusOr<HopRequest> In(const Units& units) const {
    const std::string& unit = units.cost_unit;
    HopRequest result = request;
    for (const auto& [arc, cost] : costs) {
      RECOURSE_ASSIGN_OR_RETURN(result.costs.emplace_back(arc, 0).second,
                                Convert(cost, "--cost", unit));
    }
    for (const auto& [flag, typed, out] :
         {std::tuple{"--paid", &paid, &result.paid},
          {"--elapsed", &elapsed, &result.elapsed},
          {"--own-deadline", &deadline, &result.deadline}}) {
      if (!*typed) continue;
      RECOURSE_ASSIGN_OR_RETURN(*out, Convert(**typed, flag, unit));
    }
    RECOURSE_ASSIGN_OR_RETURN(result.time, InstantOf(time, "--time", units));
    return result;
  }
};

const Question& DeclareQuestion(const Command& command) {
  auto& question = command.Keep<Question>();
  HopRequest& request = question.request;
  command.Heading("The vehicle");
  command.Text({"--at", "NODE", "Where it is: an id, or LON,LAT", true},
               request.at);
  command.Number({"--heading", "DEGREES",
                  "With LON,LAT: put it on the arc that runs this way"},
                 request.heading, -360, 360);
  command.Repeated(
      {"--cost", "ARC=COST", "A cost that it sees; Infinity for a closed arc"},
      [&](const std::string& text) { return question.AddCost(text); });
  command.Number({"--state", "N", "The node's state, in place of costs"},
                 request.state, 0);
  command.Text({"--came-by", "ARC", "The arc just travelled"}, request.came_by);
  command.Parsed({"--paid", "COST", "What that arc cost"}, question.paid,
                 ParseCost);
  command.Parsed({"--elapsed", "COST",
                  "The trip's cost so far (default: as seen or paid)"},
                 question.elapsed, ParseDuration);
  command.Parsed({"--own-deadline", "T", "This trip's, up to --deadline"},
                 question.deadline, ParseDuration);
  command.Text({"--time", "TIME", "The time now, as for --depart"},
               question.time);
  command.Switch("--failed", "That arc failed, and --at is the origin",
                 request.failed);
  command.Parsed({"--token", "TOKEN", "From the trip's last answer"},
                 request.token, ParseTokenText);
  command.Heading("Options");
  DeclareAnswerFlags(command, request);
  return question;
}

std::string DescribeAnswer(const HopAnswer& answer, const std::string& unit) {
  TextTable table("ll");
  if (!answer.came_by.empty()) table.Row({"on arc", answer.came_by});
  if (!answer.at.empty()) table.Row({"at node", answer.at});
  table.Row({"action", std::string(NameOf(answer.action))});
  if (answer.action == Action::kGo) {
    table.Row({"arc", answer.step.arc}).Row({"to", answer.step.to});
  }
  if (!answer.step.geometry.empty()) {
    std::string line;
    for (const Point& point : answer.step.geometry)
      line += fmt::format("{},{} ", point.x, point.y);
    table.Row({"geometry", line});
  }
  table.Row({"expected cost", Rounded(answer.expected_cost, unit)});
  if (answer.on_time) table.Row({"on time", ChanceText(*answer.on_time)});
  if (answer.elapsed) table.Row({"elapsed", Rounded(*answer.elapsed, unit)});
  if (answer.stale) table.Row({"stale", "yes"});
  if (answer.off_model) table.Row({"off model", "yes"});
  for (const Step& step : answer.route_ahead) {
    table.Row({&step == answer.route_ahead.data() ? "route ahead" : "",
               step.arc + " to " + step.to});
  }
  for (const HopAlternative& choice : answer.alternatives) {
    table.Row({&choice == answer.alternatives.data() ? "alternatives" : "",
               DecisionText(choice.action, choice.step) + ": " +
                   Rounded(choice.expected_cost, unit) +
                   (choice.on_time ? ", on time " + ChanceText(*choice.on_time)
                                   : "")});
  }
  return table.Row({"token", TokenText(answer.token)}).Text();
}

}  // namespace

void AddNext(const Command& root) {
  const Command command = root.Add("next", "Make one decision for a vehicle");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy =
      PolicyFlags::Declare(command, /*needs_destination=*/false);
  const Question& question = DeclareQuestion(command);
  const bool& as_json = DeclareJson(command);
  command.Examples(R"(
  recourse next city.json --to 1599 --at 0 --cost 0-1=31 --cost 0-40=2min
  recourse next city.json --at 1 --token TOKEN --route-ahead 5)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    const std::string& unit = backend->cost_unit();
    RECOURSE_ASSIGN_OR_RETURN(PolicySpec spec, policy.SpecIn(backend->units()));
    RECOURSE_ASSIGN_OR_RETURN(HopRequest request,
                              question.In(backend->units()));
    if (spec.destination.empty() && request.token.empty()) {
      return WrongCall("--to is required at the start of a trip");
    }
    request.destination = spec.destination;
    RECOURSE_ASSIGN_OR_RETURN(spec.destination, DestinationOf(request));
    RECOURSE_RETURN_IF_ERROR(
        SolveAloud(*backend, {spec, spec.destination}).status());
    RECOURSE_ASSIGN_OR_RETURN(const HopAnswer answer,
                              backend->NextHop(spec, request));
    if (!as_json) return Print(DescribeAnswer(answer, unit));
    JsonWriter json;
    Add(answer, json.BeginObject());
    return PrintLine(json.EndObject());
  });
}

}  // namespace recourse::cli
