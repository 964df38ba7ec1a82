#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {
namespace {

absl::Status ShowSolved(const Solved& solved, const std::string& origin,
                        bool as_json) {
  if (!as_json) {
    // The summary comes last, where a long table does not push it off screen.
    return Print((solved.table.empty() ? "" : Describe(solved.table) + '\n') +
                 Describe(solved.report));
  }
  JsonWriter json;
  Add(solved.report, json.BeginObject().FieldIfAny("from", origin));
  if (!solved.table.empty()) Add(solved.table, json);
  return PrintLine(json.EndObject());
}

}  // namespace

void AddSolve(const Command& root) {
  const Command command = root.Add(
      "solve", "Solve a policy, and say what it saves against a fixed route");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  auto& origin = command.Keep<std::string>();
  command.Text(
      {"--from", "NODE", "The origin (default: give every node's value)"},
      origin);
  const bool& json = DeclareJson(command);
  command.Examples(R"(
  recourse solve city.json --from 0 --to 1599
  recourse solve Sydney_net.tntp --spread 1:0.6,1.5:0.3,3:0.1 --to 7 --model redraw
  recourse solve city --server 127.0.0.1:50051 --to 1599 --json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->cost_unit()));
    RECOURSE_ASSIGN_OR_RETURN(
        const Solved solved,
        SolveAloud(*backend, {spec, origin, /*include_table=*/origin.empty()}));
    return ShowSolved(solved, origin, json);
  });
}

}  // namespace recourse::cli
