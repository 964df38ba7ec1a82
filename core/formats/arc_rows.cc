#include "core/formats/arc_rows.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/atlas.h"

namespace recourse {
namespace {

constexpr Role kId = {"id",
                      "id arc arcid linkid link edgeid edge edgeindex "
                      "linkindex segmentid reportid"};
constexpr Role kFrom = {
    "from",
    "from fromnodeid fromnode fromid source sourcenode sourceid src origin "
    "start startnode startnodeid tail initnode anode u a point1name"};
constexpr Role kTo = {
    "to",
    "to tonodeid tonode toid target targetnode targetid dst destination dest "
    "end endnode endnodeid head termnode bnode v b point2name"};
constexpr Role kCost = {"cost",
                        "cost costs traveltime freeflowtime fftt time duration "
                        "weight seconds minutes"};
constexpr Role kLength = {"length", "length distance len dist"};
constexpr Role kSpeed = {"speed",
                         "speed freespeed freeflowspeed speedlimit maxspeed"};
constexpr Role kProbability = {"probability",
                               "probability probabilities prob p chance"};
constexpr Role kDirected = {"directed", "directed oneway"};
constexpr Role kUndirected = {"undirected", "undirected twoway bidirectional"};
constexpr Role kClass = {
    "road_class", "roadclass facilitytype linktypename highway roadtype class"};
constexpr Role kUses = {"uses", "alloweduses"};
constexpr Role kGeometry = {"geometry", "geometry wkt"};
constexpr Role kShapeFlag = {"dir_flag", "dirflag"};
constexpr Role kWay = {"way_id", "wayid osmwayid"};
constexpr auto kEnds =
    std::to_array<Role>({{"from_x", "fromx fromlon fromlng point1lng"},
                         {"from_y", "fromy fromlat point1lat"},
                         {"to_x", "tox tolon tolng point2lng"},
                         {"to_y", "toy tolat point2lat"}});
constexpr auto kNodeRoles =
    std::to_array<Role>({{"node", "id nodeid node nodeindex name"},
                         {"x", "x xcoord lon lng long longitude easting"},
                         {"y", "y ycoord lat latitude northing"},
                         {"through", "through"}});
constexpr Role kNodeType = {"node_type", "nodetype"};

// The points of a WKT line string, or none.
std::vector<Point> PointsIn(std::string_view wkt) {
  const size_t start = wkt.find('(');
  if (start == wkt.npos) return {};
  std::string numbers(wkt.substr(start));
  std::erase_if(numbers, [](char c) { return c == '(' || c == ')'; });
  std::vector<Point> points;
  for (const std::string_view position : Split(numbers, ',')) {
    const std::vector<std::string_view> parts = Split(position, ' ');
    const auto point =
        parts.size() < 2 ? std::nullopt
                         : ParsePoint(fmt::format("{},{}", parts[0], parts[1]));
    if (!point) return {};
    points.push_back(*point);
  }
  if (points.size() == 1) points.clear();
  return points;
}

class ArcTable {
 public:
  ArcTable(TableReader& table, const ImportOptions& options)
      : table_(table), options_(options) {
    arcs_.cost = Find(kCost);
    arcs_.length = Find(kLength);
    arcs_.speed = Find(kSpeed);
    if (options.table.columns.contains("speed") &&
        !options.table.columns.contains("cost")) {
      arcs_.cost.reset();
    }
    for (size_t i = 0; i < kEnds.size(); ++i) ends_[i] = Find(kEnds[i]);
  }

  absl::StatusOr<ArcRows> Read() && {
    RECOURSE_RETURN_IF_ERROR(table_.ForEachRow([this] { return AddRow(); }));
    return std::move(arcs_);
  }

 private:
  MaybeColumn Find(const Role& role) const {
    return table_.header().Find(role);
  }

  absl::Status AddRow() {
    ArcRow row = {table_.line()};
    ArcSpec& arc = row.arc;
    arc.id = ReadId(table_.Cell(id_));
    RECOURSE_ASSIGN_OR_RETURN(arc.from, table_.Id(*from_));
    RECOURSE_ASSIGN_OR_RETURN(arc.to, table_.Id(*to_));
    RECOURSE_RETURN_IF_ERROR(ReadCost(row));
    RECOURSE_ASSIGN_OR_RETURN(arc.undirected, IsUndirected());
    arc.road_class = table_.Cell(class_);
    arc.details = {.way_id = std::string(ReadId(table_.Cell(way_))),
                   .geometry = PointsIn(table_.Cell(geometry_))};
    if (table_.Cell(shape_flag_) == "-1")
      std::ranges::reverse(arc.details.geometry);
    const std::string kind = Lower(arc.road_class);
    const bool rails =
        kind.ends_with("rail") || kind == "railway" || kind == "tram";
    row.allowed =
        options_.vehicle == "all" || !uses_ ||
        (IsBlank(table_.Cell(uses_)) ? !rails
                                     : Allows(table_.Cell(uses_), options_));
    for (const size_t x : {0, 2}) {
      NodeSpec node = {.id = x == 0 ? arc.from : arc.to};
      RECOURSE_ASSIGN_OR_RETURN(node.x, table_.NumberIfAny(ends_[x]));
      RECOURSE_ASSIGN_OR_RETURN(node.y, table_.NumberIfAny(ends_[x + 1]));
      if (node.x && node.y) arcs_.nodes.push_back(std::move(node));
    }
    return Merge(std::move(row));
  }

  absl::Status ReadCost(ArcRow& row) {
    RECOURSE_ASSIGN_OR_RETURN(row.length, table_.NumberIfAny(arcs_.length));
    if (arcs_.cost) {
      RECOURSE_ASSIGN_OR_RETURN(const double cost,
                                table_.Number(arcs_.cost->index));
      RECOURSE_RETURN_IF_ERROR(CheckCost(cost));
      row.arc.costs = {cost};
    } else {
      RECOURSE_ASSIGN_OR_RETURN(row.speed, table_.NumberIfAny(arcs_.speed));
    }
    if (row.length.value_or(0) < 0 || row.speed.value_or(0) < 0 ||
        std::isinf(row.length.value_or(0)) ||
        std::isinf(row.speed.value_or(0))) {
      return Invalid("a length or a speed must be finite, and not negative");
    }
    RECOURSE_ASSIGN_OR_RETURN(const auto odds,
                              table_.NumberIfAny(probability_));
    if (!odds) return absl::OkStatus();
    const bool percent =
        probability_->unit == "%" && !table_.Cell(probability_).ends_with('%');
    row.arc.probabilities = {*odds / (percent ? 100 : 1)};
    return absl::OkStatus();
  }

  absl::StatusOr<bool> IsUndirected() const {
    const MaybeColumn& column = directed_ ? directed_ : undirected_;
    if (!column) return table_.Cell(shape_flag_) == "0";
    if (IsBlank(table_.Cell(column))) return false;
    const absl::StatusOr<bool> yes = ReadYesOrNo(table_.Cell(column));
    if (!yes.ok()) return table_.InColumn(column->index, yes.status());
    return *yes != directed_.has_value();
  }

  // A row with a probability is one more outcome of its arc.
  absl::Status Merge(ArcRow row) {
    const ArcSpec& arc = row.arc;
    if (!arc.id.empty() || !arc.probabilities.empty()) {
      const auto [known, added] = places_.emplace(
          arc.id.empty() ? std::pair(arc.from, arc.to) : std::pair(arc.id, ""),
          arcs_.rows.size());
      if (!added) return AddOutcome(arc, arcs_.rows[known->second]);
    }
    arcs_.rows.push_back(std::move(row));
    return absl::OkStatus();
  }

  static absl::Status AddOutcome(const ArcSpec& arc, ArcRow& first) {
    if (arc.probabilities.empty() || first.arc.probabilities.empty() ||
        arc.costs.empty()) {
      return Invalid(
          "arc {} is on line {} too; several rows for an arc each need a cost "
          "and a probability",
          Quote(arc.id), first.line);
    }
    if (arc.from != first.arc.from || arc.to != first.arc.to) {
      return Invalid("arc {} joins other nodes on line {}", Quote(arc.id),
                     first.line);
    }
    first.arc.costs.push_back(arc.costs[0]);
    first.arc.probabilities.push_back(arc.probabilities[0]);
    return absl::OkStatus();
  }

  TableReader& table_;
  const ImportOptions& options_;
  MaybeColumn id_ = Find(kId);
  MaybeColumn from_ = Find(kFrom);
  MaybeColumn to_ = Find(kTo);
  MaybeColumn probability_ = Find(kProbability);
  MaybeColumn directed_ = Find(kDirected);
  MaybeColumn undirected_ = Find(kUndirected);
  MaybeColumn class_ = Find(kClass);
  MaybeColumn uses_ = Find(kUses);
  MaybeColumn geometry_ = Find(kGeometry);
  MaybeColumn shape_flag_ = Find(kShapeFlag);
  MaybeColumn way_ = Find(kWay);
  std::array<MaybeColumn, 4> ends_;
  ArcRows arcs_;
  absl::flat_hash_map<std::pair<std::string, std::string>, size_t> places_;
};

}  // namespace

absl::StatusOr<TableOptions> OptionsFor(bool arcs,
                                        const TableOptions& options) {
  std::vector<Role> roles = {
      kId,       kFrom,       kTo,    kCost, kLength,   kSpeed, kProbability,
      kDirected, kUndirected, kClass, kUses, kGeometry, kWay};
  roles.insert(roles.end(), kEnds.begin(), kEnds.end());
  roles.insert(roles.end(), kNodeRoles.begin(), kNodeRoles.end());
  RECOURSE_RETURN_IF_ERROR(CheckRoles(options.columns, roles, "--column"));
  RECOURSE_RETURN_IF_ERROR(
      CheckRoles(options.units, std::array{kCost, kLength, kSpeed}, "--unit"));
  TableOptions some = options;
  std::erase_if(some.columns, [&](const auto& column) {
    return (std::ranges::count(kNodeRoles, column.first, &Role::name) > 0) ==
           arcs;
  });
  return some;
}

absl::StatusOr<ArcRows> ReadArcRows(TableReader& table,
                                    const ImportOptions& options) {
  const auto check = [](const Header& header) {
    for (const Role& role : {kFrom, kTo}) {
      if (!header.Find(role)) return header.Missing(role.name, "--column");
    }
    return header.Find(kCost) || header.Find(kLength) || header.Find(kSpeed)
               ? absl::OkStatus()
               : header.Missing(kCost.name, "--column");
  };
  RECOURSE_RETURN_IF_ERROR(table.Open(check));
  return ArcTable(table, options).Read();
}

absl::StatusOr<std::vector<NodeSpec>> ReadNodeRows(TableReader& table) {
  const auto check = [](const Header& header) {
    return header.Find(kNodeRoles[0]) ? absl::OkStatus()
                                      : header.Missing("node", "--column");
  };
  RECOURSE_RETURN_IF_ERROR(table.Open(check));
  std::array<MaybeColumn, kNodeRoles.size()> columns;
  for (size_t i = 0; i < columns.size(); ++i) {
    columns[i] = table.header().Find(kNodeRoles[i]);
  }
  const MaybeColumn type = table.header().Find(kNodeType);
  std::vector<NodeSpec> nodes;
  const auto visit = [&]() -> absl::Status {
    NodeSpec node = {.through = Lower(table.Cell(type)) != "centroid"};
    RECOURSE_ASSIGN_OR_RETURN(node.id, table.Id(*columns[0]));
    RECOURSE_ASSIGN_OR_RETURN(node.x, table.NumberIfAny(columns[1]));
    RECOURSE_ASSIGN_OR_RETURN(node.y, table.NumberIfAny(columns[2]));
    if (node.x.has_value() != node.y.has_value()) {
      return Invalid("a position needs both \"x\" and \"y\"");
    }
    if (!IsBlank(table.Cell(columns[3]))) {
      RECOURSE_ASSIGN_OR_RETURN(node.through,
                                ReadYesOrNo(table.Cell(columns[3])));
    }
    nodes.push_back(std::move(node));
    return absl::OkStatus();
  };
  RECOURSE_RETURN_IF_ERROR(table.ForEachRow(visit));
  return nodes;
}

}  // namespace recourse
