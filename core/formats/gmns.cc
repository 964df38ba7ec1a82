#include "core/formats/gmns.h"

#include <map>
#include <set>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

constexpr Role kShort = {"short_length", "shortlength"};
constexpr Role kLong = {"long_length", "longlength"};
constexpr Role kSpeedUnit = {"speed", "speed"};
constexpr Role kNode = {"node_id", "nodeid"};
constexpr Role kInbound = {"ib_link_id", "iblinkid"};
constexpr Role kOutbound = {"ob_link_id", "oblinkid"};
constexpr Role kTurnUses = {"allowed_uses", "alloweduses"};

// Calls `visit` at each row of the file of this name, if it is there.
absl::Status ForEachRowOf(
    const Importer& importer, const std::string& name,
    std::initializer_list<Role> needed,
    const std::function<absl::Status(TableReader&)>& visit) {
  const std::string file = importer.Beside({name});
  if (file.empty()) return absl::OkStatus();
  const auto check = [&](const Header& header) {
    for (const Role& role : needed) {
      if (!header.Find(role))
        return Invalid("found no column \"{}\"", role.name);
    }
    return absl::OkStatus();
  };
  return importer.Read(file, [&](TextReader& text) -> absl::Status {
    TableReader table(text,
                      {.skip_bad_rows = importer.options.table.skip_bad_rows});
    RECOURSE_RETURN_IF_ERROR(table.Open(check));
    RECOURSE_RETURN_IF_ERROR(table.ForEachRow([&] { return visit(table); }));
    if (!table.Skipped().empty())
      importer.builder.Warn(name + ": " + table.Skipped());
    return absl::OkStatus();
  });
}

std::string Field(const TableReader& table, const Role& role) {
  return std::string(ReadId(table.Cell(table.header().Find(role))));
}

}  // namespace

absl::StatusOr<GmnsUnits> ReadGmnsUnits(const Importer& importer) {
  GmnsUnits units;
  RECOURSE_RETURN_IF_ERROR(
      ForEachRowOf(importer, "config.csv", {}, [&](TableReader& table) {
        units = {Field(table, kShort), Field(table, kLong),
                 Field(table, kSpeedUnit)};
        return absl::OkStatus();
      }));
  return units;
}

absl::Status ReadGmnsMovements(const Importer& importer,
                               const std::vector<ArcRow>& rows) {
  absl::flat_hash_map<std::string, const ArcSpec*> links;
  absl::flat_hash_map<std::string, std::vector<std::string>> leaving;
  for (const ArcRow& row : rows) {
    links[row.arc.id] = &row.arc;
    leaving[row.arc.from].push_back(row.arc.id);
    if (row.arc.undirected) leaving[row.arc.to].push_back(row.arc.id);
  }
  // By node and inbound link.
  std::map<std::pair<std::string, std::string>, std::set<std::string>> allowed;
  const auto visit = [&](TableReader& table) -> absl::Status {
    const std::string node = Field(table, kNode);
    const std::string in = Field(table, kInbound);
    const std::string out = Field(table, kOutbound);
    for (const std::string& link : {in, out}) {
      if (!links.contains(link))
        return Invalid("there is no link {}", Quote(link));
    }
    const ArcSpec& inbound = *links[in];
    if (inbound.to != node && !(inbound.undirected && inbound.from == node)) {
      return Invalid("link {} does not lead to node {}", Quote(in),
                     Quote(node));
    }
    std::set<std::string>& turns = allowed[{node, in}];
    const std::string uses = Field(table, kTurnUses);
    if (IsBlank(uses) || importer.options.vehicle == "all" ||
        Allows(uses, importer.options)) {
      turns.insert(out);
    }
    return absl::OkStatus();
  };
  RECOURSE_RETURN_IF_ERROR(ForEachRowOf(importer, "movement.csv",
                                        {kNode, kInbound, kOutbound}, visit));
  for (const auto& [approach, turns] : allowed) {
    for (const std::string& out : leaving[approach.first]) {
      if (!turns.contains(out))
        importer.builder.AddForbiddenTurn(approach.second, out);
    }
  }
  return absl::OkStatus();
}

}  // namespace recourse
