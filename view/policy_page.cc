#include "view/policy_page.h"

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "view/page.h"
#include "view/positions.h"

namespace recourse::view {
namespace {

double Short(double number) {
  return std::isfinite(number) ? RoundDigits(number, 5) : number;
}

// A list of `value(id)` for all the ids.
template <typename Range, typename Value>
void AddColumn(std::string_view key, const Range& ids, const Value& value,
               JsonWriter& json) {
  json.Key(key).BeginList();
  for (const auto id : ids) json.Value(value(id));
  json.EndList();
}

// Whole numbers up to a million, with y downwards.
class Paper {
 public:
  explicit Paper(const Positions& positions) : x_scale_(positions.x_scale) {
    const auto [left, right] =
        std::ranges::minmax(positions.points, {}, &Point::x);
    const auto [bottom, top] =
        std::ranges::minmax(positions.points, {}, &Point::y);
    corner_ = {left.x, top.y};
    const double extent =
        std::max((right.x - left.x) * x_scale_, top.y - bottom.y);
    if (extent > 0) extent_ = extent;
  }

  std::vector<int64_t> Of(std::span<const Point> points) const {
    std::vector<int64_t> flat;
    for (const auto& [x, y] : points) {
      flat.push_back(std::llround((x - corner_.x) * x_scale_ / extent_ * 1e6));
      flat.push_back(std::llround((corner_.y - y) / extent_ * 1e6));
    }
    return flat;
  }

 private:
  double x_scale_;
  Point corner_;
  double extent_ = 1;
};

// The cheapest and the dearest outcome, a closure included.
std::vector<double> RangeOf(const Network& network, ArcId arc) {
  const auto [least, most] = std::ranges::minmax(network.costs(arc));
  return {Short(least), Short(most)};
}

void AddNetwork(const Network& network, const Portrait& portrait,
                JsonWriter& json) {
  const Positions positions = PositionsOf(network, portrait.destination);
  const Paper paper(positions);
  const auto nodes = network.nodes();
  const auto arcs = network.arcs();
  const auto id = [&](auto of) { return network.id(of); };
  json.Field("mapped", positions.mapped).Key("nodes").BeginObject();
  AddColumn("id", nodes, id, json);
  json.Field("xy", paper.Of(positions.points));
  AddColumn(
      "value", nodes, [&](NodeId n) { return Short(portrait.values[n]); },
      json);
  AddColumn(
      "visits", nodes, [&](NodeId n) { return Short(portrait.visits[n]); },
      json);
  json.EndObject().Key("arcs").BeginObject();
  AddColumn("id", arcs, id, json);
  AddColumn(
      "from", arcs, [&](ArcId a) { return Index(network.from(a)); }, json);
  AddColumn("to", arcs, [&](ArcId a) { return Index(network.to(a)); }, json);
  AddColumn(
      "undirected", arcs,
      [&](ArcId a) { return network.undirected(a) ? 1 : 0; }, json);
  AddColumn("range", arcs, [&](ArcId a) { return RangeOf(network, a); }, json);
  AddColumn(
      "uses", arcs, [&](ArcId a) { return Short(portrait.uses[a]); }, json);
  json.Key("bends").BeginObject();
  for (const ArcId arc : arcs) {
    const ArcDetails* details = network.details(arc);
    if (!positions.mapped || details == nullptr || details->geometry.size() < 3)
      continue;
    json.Field(std::to_string(Index(arc)),
               paper.Of(std::span(details->geometry)
                            .subspan(1, details->geometry.size() - 2)));
  }
  json.EndObject().EndObject();
}

// An arc's index, or the name of any other action.
void AddAdvice(const Advice& advice, JsonWriter& json) {
  if (advice.action == Action::kGo) {
    json.Value(Index(advice.arc));
  } else {
    json.Value(NameOf(advice.action));
  }
}

void AddClauses(const Portrait& portrait, JsonWriter& json) {
  json.Key("rules").BeginList();
  for (const Rule& rule : portrait.rules) {
    json.BeginList();
    for (const Clause& clause : rule) {
      AddAdvice(clause.advice, json.BeginList());
      json.Value(RoundDigits(clause.chance, 4));
      if (clause.limit)
        json.Value(*clause.limit == kInfinity ? kInfinity
                                              : RoundDigits(*clause.limit, 6));
      if (!clause.when.empty()) json.Raw("null").Value(clause.when);
      json.EndList();
    }
    json.EndList();
  }
  json.EndList();
  AddColumn("sampled_rules", portrait.sampled_rules, Index<NodeId>, json);
}

void AddSteps(const Network& network, const TripResult& trip,
              JsonWriter& json) {
  json.Key("steps").BeginList();
  for (size_t i = 0; i < trip.trace.size(); ++i) {
    const auto& [request, answer, paid] = trip.trace[i];
    json.BeginObject().Field("at", Index(network.FindNode(request.at)));
    json.Key("sees").BeginList();
    for (const auto& [arc, cost] : request.costs)
      json.BeginList()
          .Value(Index(network.FindArc(arc)))
          .Value(Short(cost))
          .EndList();
    AddAdvice(AdviceIn(network, answer), json.EndList().Key("advice"));
    json.Field("paid", paid).Field("expects", Short(answer.expected_cost));
    json.Field("failed", FailedAt(trip, i)).EndObject();
  }
  json.EndList();
}

void AddTrips(const Network& network, const Portrait& portrait,
              JsonWriter& json) {
  const Sample& sample = portrait.sample;
  AddDistribution(sample.trips, json.Key("policy").BeginObject());
  AddDistribution(sample.fixed_trips,
                  json.EndObject().Key("fixed_route").BeginObject());
  json.EndObject().Key("trips").BeginList();
  for (size_t i = 0; i < portrait.fixed_routes.size(); ++i) {
    AddSteps(network, sample.trips[i], json.BeginObject());
    AddColumn("fixed_route", portrait.fixed_routes[i], Index<ArcId>, json);
    if (sample.fixed_trips[i].completed())
      json.Field("fixed_route_cost", sample.fixed_trips[i].cost);
    json.EndObject();
  }
  json.EndList();
}

}  // namespace

std::string PolicyPageData(const Network& network, const Portrait& portrait,
                           std::string_view report) {
  JsonWriter json;
  json.BeginObject().Field("kind", "policy").Field("unit", network.cost_unit());
  json.Key("report").Raw(report).Field("destination",
                                       Index(portrait.destination));
  if (portrait.origin) json.Field("origin", Index(*portrait.origin));
  json.Field("sampled_values", portrait.sampled_values)
      .Field("sampled_uses", portrait.sampled_uses);
  AddNetwork(network, portrait, json);
  AddClauses(portrait, json);
  AddTrips(network, portrait, json);
  return json.EndObject().Take();
}

}  // namespace recourse::view
