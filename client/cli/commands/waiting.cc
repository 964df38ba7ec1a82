#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {
namespace {

absl::Status ShowColours(Backend& backend, const PolicySpec& spec,
                         bool as_json) {
  RECOURSE_ASSIGN_OR_RETURN(const Solved solved,
                            SolveAloud(backend, {spec, spec.destination}));
  RECOURSE_ASSIGN_OR_RETURN(const auto network, backend.GetNetwork());
  std::vector<HopRequest> requests;
  for (const NodeId node : network->nodes()) {
    if (network->id(node) == solved.report.spec.destination) continue;
    for (int state = 0; state < std::ssize(network->joint_probabilities(node));
         ++state) {
      requests.push_back({.destination = spec.destination,
                          .at = std::string(network->id(node)),
                          .state = state});
    }
  }
  if (requests.empty())
    return Invalid("no node but the destination has states");
  RECOURSE_ASSIGN_OR_RETURN(std::vector<HopAnswer> answers,
                            backend.NextHops(spec, requests));
  TextTable table("lrllr");
  table.Row({"node", "state", "colour", "decision", "expected cost"});
  JsonWriter json;
  json.BeginObject().Key("states").BeginList();
  for (size_t i = 0; i < requests.size(); ++i) {
    HopAnswer& answer = answers[i];
    table.Row({requests[i].at, std::to_string(requests[i].state.value()),
               ColourOf(answer.action),
               DecisionText(answer.action, answer.step),
               Rounded(answer.expected_cost)});
    json.BeginObject()
        .Field("node", requests[i].at)
        .Field("state", requests[i].state);
    answer.token.clear();
    answer.off_model = false;
    Add(answer, json.Field("colour", ColourOf(answer.action)));
    json.EndObject();
  }
  return as_json ? PrintLine(json.EndList().EndObject()) : Print(table.Text());
}

}  // namespace

void AddWaiting(const Command& root) {
  const Command command = root.Add(
      "waiting",
      "Say for each node and state whether to go or wait, and where to");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  const bool& json = DeclareJson(command);
  command.Examples("\n  recourse waiting ferries.json --to isle");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    return ShowColours(*backend, spec, json);
  });
}

}  // namespace recourse::cli
