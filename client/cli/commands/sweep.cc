#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"
#include "client/cli/plot.h"

namespace recourse::cli {
namespace {

// Ends the object that is open.
std::string WithCurves(const std::vector<SweepCurve>& curves,
                       JsonWriter& json) {
  json.Key("curves").BeginList();
  for (const SweepCurve& curve : curves) {
    json.BeginObject()
        .Field("node", curve.node)
        .Field("state", curve.state)
        .Key("pieces")
        .BeginList();
    for (const SweepPiece& piece : curve.pieces) {
      json.BeginObject().Field("from", piece.from).Field("to", piece.to);
      json.Field("intercept", piece.intercept).Field("slope", piece.slope);
      if (piece.action)
        json.Field("colour", ColourOf(*piece.action))
            .Field("action", NameOf(*piece.action));
      json.FieldIfAny("arc", piece.arc).EndObject();
    }
    json.EndList().EndObject();
  }
  return json.EndList().EndObject().Take() + '\n';
}

std::string AsTable(const std::vector<SweepCurve>& curves) {
  TextTable table("llrrlll");
  table.Row({"node", "state", "C from", "to", "value", "colour", "decision"});
  for (const SweepCurve& curve : curves) {
    for (const SweepPiece& piece : curve.pieces) {
      table.Row({curve.node,
                 curve.state ? std::to_string(*curve.state) : "on arrival",
                 Rounded(piece.from), Rounded(piece.to),
                 Rounded(piece.intercept) +
                     (piece.slope > 0 ? " + " + Rounded(piece.slope, "C") : ""),
                 piece.action ? ColourOf(*piece.action) : "",
                 piece.action ? DecisionText(*piece.action, {piece.arc}) : ""});
    }
  }
  return table.Text();
}

}  // namespace

void AddSweep(const Command& root) {
  const Command command = root.Add(
      "sweep", "Give values and colours as functions of the waiting cost C");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  auto& query = command.Keep<SweepQuery>();
  command.Text({"--from", "NODE", "Also give this origin's value"},
               query.origin);
  command.Text(
      {"--node", "NODE", "Vary only this node's (default: all that have one)"},
      query.node);
  command.Number({"--max-breakpoints", "N", "Fail beyond this many"},
                 query.most_breakpoints, 1, 100'000);
  const std::string& plot = DeclarePlot(command);
  const bool& json = DeclareJson(command);
  command.Examples("\n  recourse sweep ferries.json --to isle --from home");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(query.spec, policy.SpecIn(backend->units()));
    RECOURSE_ASSIGN_OR_RETURN(const std::vector<SweepCurve> curves,
                              backend->Sweep(query));
    if (!plot.empty()) {
      JsonWriter page;
      page.BeginObject()
          .Field("kind", "sweep")
          .Field("unit", backend->cost_unit());
      page.Field("destination", query.spec.destination);
      RECOURSE_RETURN_IF_ERROR(SavePage(plot, WithCurves(curves, page)));
    }
    JsonWriter object;
    return Print(json ? WithCurves(curves, object.BeginObject())
                      : AsTable(curves));
  });
}

}  // namespace recourse::cli
