#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/output.h"
#include "client/cli/plot.h"
#include "view/export.h"

namespace recourse::cli {
namespace {

struct Query {
  Demand demand;
  std::string demand_file;
  std::optional<int64_t> more_than;
};

std::string AsJson(const Flows& flows, int64_t more_than) {
  JsonWriter json;
  json.BeginObject()
      .Field("trips", flows.trips)
      .Field("total_cost", flows.total_cost)
      .Field("expected_cost", flows.total_cost / flows.trips)
      .Field("expected_arcs", flows.total_arcs / flows.trips)
      .Field("more_than", more_than)
      .Field("chance_of_more_at_most", flows.MostChanceOfOver(more_than));
  if (!flows.percentiles.empty()) {
    json.Field("median", flows.percentiles[49])
        .Field("percentile_90", flows.percentiles[89]);
    json.Field("percentiles", flows.percentiles)
        .Field("samples", flows.samples);
  }
  json.Key("nodes").BeginList();
  for (const NodeFlow& node : flows.nodes) {
    json.BeginObject().Field("node", node.node).Field("visits", node.visits);
    json.Field("waits", node.waits).Field("gave_up", node.gave_up).EndObject();
  }
  json.EndList().Key("arcs").BeginList();
  for (const ArcFlow& arc : flows.arcs) {
    json.BeginObject()
        .Field("arc", arc.arc)
        .Field("cost", arc.cost)
        .Field("uses", arc.uses)
        .EndObject();
  }
  return json.EndList().EndObject().Take() + '\n';
}

std::string AsTables(const Flows& flows, int64_t more_than,
                     const std::string& unit) {
  TextTable nodes("lrrr");
  nodes.Row({"node", "visits", "waits", "gave up"});
  for (const NodeFlow& node : flows.nodes) {
    nodes.Row({node.node, Rounded(node.visits), Rounded(node.waits),
               Rounded(node.gave_up)});
  }
  TextTable arcs("lrr");
  arcs.Row({"arc", "at the cost", "uses"});
  for (const ArcFlow& arc : flows.arcs)
    arcs.Row({arc.arc, Rounded(arc.cost), Rounded(arc.uses)});
  TextTable trip("ll");
  trip.Row({"expected cost", Rounded(flows.total_cost / flows.trips, unit)})
      .Row({"expected arcs", Rounded(flows.total_arcs / flows.trips)})
      .Row({fmt::format("chance of over {} arcs", more_than),
            "at most " + Percent(flows.MostChanceOfOver(more_than))});
  if (!flows.percentiles.empty()) {
    trip.Row({"median", Rounded(flows.percentiles[49], unit)})
        .Row({"90th percentile", Rounded(flows.percentiles[89], unit)})
        .Row({"99th percentile", Rounded(flows.percentiles[98], unit)})
        .Row({"percentiles from", Count(flows.samples, "sampled trip")});
  }
  return fmt::format("{}\n{}\n{}", nodes.Text(), arcs.Text(), trip.Text());
}

}  // namespace

void AddFlows(const Command& root) {
  const Command command =
      root.Add("flows", "Say how often a policy will use each node and arc");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  auto& query = command.Keep<Query>();
  command.Repeated({"--from", "NODE", "An origin of one trip"},
                   [&](const std::string& node) {
                     query.demand.emplace_back(node, 1);
                     return absl::OkStatus();
                   });
  command.Path(
      {"--demand", "FILE.csv", "Origins, in the columns node and trips"},
      query.demand_file);
  command.Number(
      {"--more-than", "K",
       "Bound the chance of over K arcs (default: ten times the mean)"},
      query.more_than, 0);
  const FormatFlags& format = FormatFlags::Declare(command);
  command.Examples(R"(
  recourse flows city.json --from 39 --to 820
  recourse flows city.json --demand morning.csv --to 820 --csv)");

  command.Run([&]() -> absl::Status {
    if (query.demand.empty() && query.demand_file.empty())
      return WrongCall("--from or --demand is required");
    RECOURSE_RETURN_IF_ERROR(format.Check());
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    if (!query.demand_file.empty()) {
      RECOURSE_ASSIGN_OR_RETURN(
          const Demand more,
          ReadNodes(query.demand_file, network.import().options(),
                    /*counted=*/true));
      query.demand.insert(query.demand.end(), more.begin(), more.end());
    }
    RECOURSE_RETURN_IF_ERROR(
        SolveAloud(*backend, {spec, spec.destination}).status());
    RECOURSE_ASSIGN_OR_RETURN(const Flows flows,
                              backend->GetFlows(spec, query.demand));
    if (format.csv) return Print(view::FlowsAsCsv(flows));
    if (format.geojson) {
      RECOURSE_ASSIGN_OR_RETURN(const auto map, NetworkForGeoJson(*backend));
      RECOURSE_ASSIGN_OR_RETURN(const std::string text,
                                view::FlowsAsGeoJson(*map, flows));
      return Print(text);
    }
    const int64_t more_than = query.more_than.value_or(static_cast<int64_t>(
        std::min(10 * flows.total_arcs / flows.trips, 1e18)));
    return Print(format.json
                     ? AsJson(flows, more_than)
                     : AsTables(flows, more_than, backend->cost_unit()));
  });
}

}  // namespace recourse::cli
