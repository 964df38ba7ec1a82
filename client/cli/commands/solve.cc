#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"
#include "client/cli/plot.h"
#include "view/export.h"

namespace recourse::cli {
namespace {

absl::Status ShowSolved(const Solved& solved, const std::string& origin,
                        bool as_json) {
  if (!as_json) {
    // The summary comes last, where a long table does not push it off screen.
    return Print((solved.table.empty()
                      ? ""
                      : Describe(solved.table, solved.report.on_time) + '\n') +
                 Describe(solved.report));
  }
  JsonWriter json;
  Add(solved.report, json.BeginObject().FieldIfAny("from", origin));
  if (!solved.table.empty()) Add(solved.table, solved.report.on_time, json);
  return PrintLine(json.EndObject());
}

absl::Status ExportTable(Backend& backend, const ValueTable& table,
                         bool as_csv) {
  if (table.empty())
    return Invalid("this policy has no table of values to export");
  if (as_csv) return Print(view::TableAsCsv(table));
  RECOURSE_ASSIGN_OR_RETURN(const auto network, NetworkForGeoJson(backend));
  RECOURSE_ASSIGN_OR_RETURN(const std::string text,
                            view::TableAsGeoJson(*network, table));
  return Print(text);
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
  const FormatFlags& format = FormatFlags::Declare(command);
  command.Examples(R"(
  recourse solve city.json --from 0 --to 1599
  recourse solve city.json --from 0 --to 1599 --deadline 45min
  recourse solve Sydney_net.tntp --spread 1:0.6,1.5:0.3,3:0.1 --to 7 --model redraw
  recourse solve city --server 127.0.0.1:50051 --to 1599 --json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(format.Check());
    const bool exported = format.csv || format.geojson;
    if (exported && !origin.empty())
      return WrongCall(
          "--csv and --geojson give every node's value; leave out --from");
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    RECOURSE_ASSIGN_OR_RETURN(
        const Solved solved,
        SolveAloud(*backend, {spec, origin, /*include_table=*/origin.empty()}));
    if (exported) return ExportTable(*backend, solved.table, format.csv);
    return ShowSolved(solved, origin, format.json);
  });
}

}  // namespace recourse::cli
