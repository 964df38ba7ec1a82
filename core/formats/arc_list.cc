#include "core/formats/arc_list.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/arc_costs.h"
#include "core/network/probability.h"

namespace recourse {
namespace {

// The nodes of the file that was named, or else of the one beside the arcs.
absl::StatusOr<std::vector<NodeSpec>> ReadNodes(
    const Importer& importer, const std::vector<ArcRow>& rows) {
  const bool named = !importer.options.nodes.empty();
  const std::string file =
      named ? importer.options.nodes
            : importer.Beside({absl::StrReplaceAll(
                  importer.FileName(),
                  {{"link", "node"}, {"edge", "node"}, {"arc", "node"}})});
  std::vector<NodeSpec> nodes;
  if (file.empty()) return nodes;
  RECOURSE_ASSIGN_OR_RETURN(const TableOptions options,
                            OptionsFor(/*arcs=*/false, importer.options.table));
  const auto read = [&](TextReader& text) -> absl::Status {
    TableReader table(text, options);
    RECOURSE_ASSIGN_OR_RETURN(nodes, ReadNodeRows(table));
    if (!table.Skipped().empty())
      importer.builder.Warn(file + ": " + table.Skipped());
    return absl::OkStatus();
  };
  RECOURSE_RETURN_IF_ERROR(importer.Read(file, read));
  absl::flat_hash_set<std::string> ids;
  for (const NodeSpec& node : nodes) {
    if (ids.insert(node.id).second) continue;
    return Invalid("{}: node {} is listed twice", Printable(file),
                   Quote(node.id));
  }
  const bool fits = std::ranges::any_of(
      rows, [&](const ArcRow& row) { return ids.contains(row.arc.from); });
  if (!fits)
    importer.builder.Warn(file + " lists none of the nodes that arcs leave");
  if (!fits && !named) return std::vector<NodeSpec>();
  importer.builder.Note("nodes were read from " + file);
  return nodes;
}

absl::Status AddArc(ArcRow& row, TableReader& table, NetworkBuilder& builder) {
  ArcSpec& arc = row.arc;
  if (!row.allowed) {
    arc.costs = {kInfinity};
    arc.probabilities.clear();
    builder.Tally(
        "arcs closed, as they are not for this vehicle (see --vehicle)");
  }
  // These faults can be skipped, which those that the builder finds cannot.
  absl::Status fault;
  if (arc.costs.empty())
    fault = Invalid("it needs a cost, or a length and a speed");
  if (!arc.probabilities.empty()) fault.Update(Normalize(arc.probabilities));
  if (fault.ok()) return AtLine(row.line, builder.AddArc(arc));
  return table.Tolerate(
      row.line,
      At("arc " + Quote(arc.id.empty() ? arc.from + "-" + arc.to : arc.id),
         fault));
}

}  // namespace

absl::Status ReadArcList(TextReader& reader, const Importer& importer) {
  NetworkBuilder& builder = importer.builder;
  RECOURSE_ASSIGN_OR_RETURN(const TableOptions options,
                            OptionsFor(/*arcs=*/true, importer.options.table));
  TableReader table(reader, options);
  RECOURSE_ASSIGN_OR_RETURN(ArcRows arcs, ReadArcRows(table, importer.options));
  if (arcs.rows.empty() && table.Skipped().empty()) {
    return Invalid("it has a header, but no arcs");
  }
  RECOURSE_ASSIGN_OR_RETURN(std::vector<NodeSpec> nodes,
                            ReadNodes(importer, arcs.rows));
  std::ranges::move(arcs.nodes, std::back_inserter(nodes));
  Positions positions;
  absl::flat_hash_set<std::string> added;
  for (NodeSpec& node : nodes) {
    if (!added.insert(node.id).second) continue;
    if (node.x && node.y) positions[node.id] = {*node.x, *node.y};
    RECOURSE_RETURN_IF_ERROR(builder.AddNode(std::move(node)));
  }
  const bool gmns = table.header().Find({"", "fromnodeid"}).has_value();
  GmnsUnits units;
  if (gmns) {
    RECOURSE_ASSIGN_OR_RETURN(units, ReadGmnsUnits(importer));
  }
  RECOURSE_RETURN_IF_ERROR(SettleCosts(positions, units, arcs, builder));
  for (ArcRow& row : arcs.rows)
    RECOURSE_RETURN_IF_ERROR(AddArc(row, table, builder));
  if (!table.Skipped().empty()) builder.Warn(table.Skipped());
  std::erase_if(arcs.rows,
                [](const ArcRow& row) { return row.arc.costs.empty(); });
  return gmns ? ReadGmnsMovements(importer, arcs.rows) : absl::OkStatus();
}

}  // namespace recourse
