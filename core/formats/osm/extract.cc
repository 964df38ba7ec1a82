#include "core/formats/osm/extract.h"

#include <algorithm>
#include <set>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/atlas.h"

namespace recourse {
namespace {

class RoadMaker {
 public:
  RoadMaker(OsmExtract& extract, NetworkBuilder& builder)
      : extract_(extract), builder_(builder) {}

  absl::Status AddWay(const OsmExtract::Way& way) {
    if (way.rules.speed_assumed) {
      builder_.Tally(
          "ways with no maxspeed, given the usual speed of their class");
    }
    names_.clear();
    std::vector<int64_t> stretch;
    bool cut = false;
    for (const int64_t id : way.nodes) {
      const OsmExtract::Node& node = extract_.nodes.at(id);
      if (node.position) stretch.push_back(id);
      if (node.position && node.uses == 1 && !node.blocked) continue;
      RECOURSE_RETURN_IF_ERROR(AddStretch(way, stretch));
      stretch.assign(node.position ? 1 : 0, id);
      cut = cut || !node.position;
    }
    if (cut) builder_.Tally("ways cut at nodes that the file lacks");
    return AddStretch(way, stretch);
  }

  absl::Status AddNodes() {
    for (const int64_t id : junctions_) {
      const OsmExtract::Node& node = extract_.nodes.at(id);
      if (node.blocked)
        builder_.Tally("barriers, which no trip passes through");
      RECOURSE_RETURN_IF_ERROR(builder_.AddNode({.id = std::to_string(id),
                                                 .x = node.position->x,
                                                 .y = node.position->y,
                                                 .through = !node.blocked}));
    }
    return absl::OkStatus();
  }

  // Returns whether it has its arcs here.
  bool Restrict(const OsmExtract::Restriction& restriction) {
    const bool only = restriction.kind.starts_with("only_");
    if (!restriction.via_node ||
        !(only || restriction.kind.starts_with("no_"))) {
      return false;
    }
    const bool u_turn = restriction.kind.ends_with("u_turn");
    const std::vector<Arc>& leaving = leaving_[*restriction.via_node];
    bool applied = false;
    for (const Arc& in : entering_[*restriction.via_node]) {
      if (std::ranges::count(restriction.from, in.way) == 0) continue;
      // A way that goes on through the node leaves it both ways.
      const auto named = [&](const Arc& out) {
        return std::ranges::count(restriction.to, out.way) > 0 &&
               (out.way != in.way || u_turn == (out.stretch == in.stretch));
      };
      if (std::ranges::none_of(leaving, named)) continue;
      applied = true;
      for (const Arc& out : leaving) {
        if (named(out) != only) builder_.AddForbiddenTurn(in.id, out.id);
      }
    }
    return applied;
  }

 private:
  struct Arc {
    std::string id;
    int64_t way;
    size_t stretch;
  };

  absl::Status AddStretch(const OsmExtract::Way& way,
                          std::vector<int64_t> nodes) {
    if (nodes.size() < 2) return absl::OkStatus();
    ++stretches_;
    junctions_.insert({nodes.front(), nodes.back()});
    ArcDetails details = {.length = 0, .way_id = std::to_string(way.id)};
    for (const int64_t node : nodes) {
      const Point& point = *extract_.nodes.at(node).position;
      if (!details.geometry.empty()) {
        *details.length += MetresBetween(details.geometry.back(), point);
      }
      details.geometry.push_back(point);
    }
    details.length = RoundDigits(*details.length, 6);
    for (const double speed : {way.rules.forward, way.rules.backward}) {
      if (speed > 0) {
        RECOURSE_RETURN_IF_ERROR(
            AddArc(way, nodes.front(), nodes.back(), speed, details));
      }
      std::ranges::reverse(nodes);
      std::ranges::reverse(details.geometry);
    }
    return absl::OkStatus();
  }

  // The id depends on nothing but the way and the two junctions.
  absl::Status AddArc(const OsmExtract::Way& way, int64_t from, int64_t to,
                      double speed, const ArcDetails& details) {
    std::string id = fmt::format("{}:{}-{}", way.id, from, to);
    if (const int count = ++names_[id]; count > 1)
      id += fmt::format("#{}", count);
    leaving_[from].push_back({id, way.id, stretches_});
    entering_[to].push_back({id, way.id, stretches_});
    return builder_.AddArc(
        {.id = id,
         .from = std::to_string(from),
         .to = std::to_string(to),
         .costs = {RoundDigits(*details.length * 3.6 / speed, 6)},
         .road_class = way.highway,
         .details = details});
  }

  OsmExtract& extract_;
  NetworkBuilder& builder_;
  size_t stretches_ = 0;
  std::set<int64_t> junctions_;
  absl::flat_hash_map<std::string, int> names_;  // Within one way.
  absl::flat_hash_map<int64_t, std::vector<Arc>> leaving_;
  absl::flat_hash_map<int64_t, std::vector<Arc>> entering_;
};

}  // namespace

absl::Status BuildRoads(OsmExtract extract, NetworkBuilder& builder) {
  if (extract.ways.empty()) return Invalid("the map has no roads for cars");
  std::ranges::stable_sort(extract.ways, {}, &OsmExtract::Way::id);
  // Extracts that were joined can hold a way twice.
  const auto repeats =
      std::ranges::unique(extract.ways, {}, &OsmExtract::Way::id);
  extract.ways.erase(repeats.begin(), repeats.end());
  for (OsmExtract::Way& way : extract.ways) {
    way.nodes.erase(std::unique(way.nodes.begin(), way.nodes.end()),
                    way.nodes.end());
    for (const int64_t node : way.nodes) ++extract.nodes.at(node).uses;
  }
  for (const OsmExtract::Restriction& restriction : extract.restrictions) {
    const auto via = extract.nodes.find(restriction.via_node.value_or(0));
    if (via != extract.nodes.end()) ++via->second.uses;
  }
  RoadMaker maker(extract, builder);
  for (const OsmExtract::Way& way : extract.ways) {
    RECOURSE_RETURN_IF_ERROR(maker.AddWay(way));
  }
  RECOURSE_RETURN_IF_ERROR(maker.AddNodes());
  size_t through_ways = 0;
  for (const OsmExtract::Restriction& restriction : extract.restrictions) {
    if (restriction.via_way) {
      ++through_ways;
    } else {
      builder.Tally(
          maker.Restrict(restriction)
              ? "turn restrictions applied"
              : "turn restrictions skipped, as their roads are not here");
    }
  }
  if (through_ways > 0) {
    builder.Warn(fmt::format("{} through ways cannot be applied",
                             Count(through_ways, "turn restriction")));
  }
  return builder.SetCostUnit("s");
}

}  // namespace recourse
