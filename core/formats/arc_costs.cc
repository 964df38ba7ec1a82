#include "core/formats/arc_costs.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/atlas.h"
#include "core/network/units.h"

namespace recourse {
namespace {

std::optional<double> Median(std::vector<double> values) {
  if (values.empty()) return std::nullopt;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

bool Within(double factor, double a, double b) {
  return a < factor * b && b < factor * a;
}

class Settler {
 public:
  Settler(const Positions& positions, ArcRows& arcs, NetworkBuilder& builder)
      : positions_(positions), arcs_(arcs), builder_(builder) {
    std::vector<Point> points;
    for (const auto& [id, point] : positions) points.push_back(point);
    degrees_ = AreDegrees(points);
  }

  absl::Status Run(const GmnsUnits& stated) {
    std::string unit = "m";
    if (arcs_.length) unit = LengthUnit(stated);
    const std::optional<double> metres = MetresIn(unit);
    if (!metres && !arcs_.cost)
      return UnknownUnit("length", unit, "m, km, mi or ft");
    for (ArcRow& row : arcs_.rows) {
      if (row.length && metres) {
        row.arc.details.length = RoundDigits(*row.length * *metres, 9);
      }
    }
    if (arcs_.cost) return builder_.SetCostUnit(CostUnit());
    if (arcs_.speed) return UseSpeeds(SpeedUnit(stated, *metres));
    builder_.Note("there is no cost or speed, so the lengths are the costs");
    for (ArcRow& row : arcs_.rows) {
      if (row.length) row.arc.costs = {*row.length};
    }
    return builder_.SetCostUnit(unit);
  }

 private:
  static absl::Status UnknownUnit(std::string_view role, std::string_view unit,
                                  std::string_view known) {
    return Invalid("{} is not a unit of {}; name {} with --unit {}=UNIT",
                   Quote(unit), role, known, role);
  }

  // In metres if positions are degrees, and else in their own unit.
  std::optional<double> Span(const ArcSpec& arc) const {
    const auto from = positions_.find(arc.from);
    const auto to = positions_.find(arc.to);
    if (from == positions_.end() || to == positions_.end()) return std::nullopt;
    const Point& a = from->second;
    const Point& b = to->second;
    return degrees_ ? MetresBetween(a, b) : std::hypot(a.x - b.x, a.y - b.y);
  }

  std::string LengthUnit(const GmnsUnits& stated) {
    if (!arcs_.length->unit.empty()) return arcs_.length->unit;
    std::vector<double> lengths;
    std::vector<double> scales;
    for (const ArcRow& row : arcs_.rows) {
      if (row.length.value_or(0) == 0) continue;
      lengths.push_back(*row.length);
      if (const auto span = Span(row.arc))
        scales.push_back(*span / *row.length);
    }
    const double scale = Median(scales).value_or(0);
    if (!stated.long_length.empty()) {
      const double metres = MetresIn(stated.short_length).value_or(0);
      const bool short_fits =
          metres > 0 && Within(2, scale, degrees_ ? metres : 1);
      if (!short_fits || Median(lengths).value_or(0) < 100 ||
          stated.long_length == stated.short_length) {
        return stated.long_length;
      }
      builder_.Warn(fmt::format(
          "config.csv gives {} for long lengths, but the positions show that "
          "the links are in its short unit, {}; --unit length=UNIT overrides "
          "this",
          Quote(stated.long_length), Quote(stated.short_length)));
      return stated.short_length;
    }
    for (const char* unit : {"m", "km", "mi", "ft"}) {
      // Roads are a little longer than the line between their ends.
      if (!degrees_ || !Within(1.26, 1.1 * scale, *MetresIn(unit))) continue;
      builder_.Note(fmt::format(
          "lengths were taken as {}, which fits the positions", unit));
      return unit;
    }
    builder_.Note("lengths were taken as m; --unit length=UNIT names another");
    return "m";
  }

  std::string SpeedUnit(const GmnsUnits& stated, double metres) {
    if (!arcs_.speed->unit.empty()) return arcs_.speed->unit;
    if (!stated.speed.empty()) return stated.speed;
    std::string unit = metres == 1 || metres == 1000 ? "km/h" : "mph";
    builder_.Note(fmt::format(
        "speeds were taken as {}; --unit speed=UNIT names another", unit));
    return unit;
  }

  std::string CostUnit() const {
    const Column& cost = *arcs_.cost;
    const std::string& unit =
        cost.unit.empty() && SecondsIn(cost.name) ? cost.name : cost.unit;
    for (const char* name : {"s", "min", "h"}) {
      if (!unit.empty() && SecondsIn(unit) == SecondsIn(name)) return name;
    }
    return unit;
  }

  absl::Status UseSpeeds(const std::string& unit) {
    const std::optional<double> scale = MetresPerSecondIn(unit);
    if (!scale) return UnknownUnit("speed", unit, "km/h, mph or m/s");
    std::map<std::string, std::vector<double>> speeds;  // "" has them all.
    for (const ArcRow& row : arcs_.rows) {
      if (row.speed.value_or(0) == 0 || !row.allowed) continue;
      speeds[""].push_back(*row.speed);
      if (!row.arc.road_class.empty())
        speeds[row.arc.road_class].push_back(*row.speed);
    }
    std::map<std::string, std::optional<double>> usual;
    for (const auto& [kind, some] : speeds) usual[kind] = Median(some);
    for (ArcRow& row : arcs_.rows) {
      if (!row.allowed) continue;
      std::optional<double>& length = row.arc.details.length;
      if (!length && degrees_ && Span(row.arc)) {
        length = RoundDigits(*Span(row.arc), 6);
        builder_.Tally(
            "arcs with no length, given the distance between their ends");
      }
      if (!row.speed) {
        row.speed = usual[usual[row.arc.road_class] ? row.arc.road_class : ""];
        builder_.Tally("arcs with no speed, given the median of their class");
      }
      if (!length || !row.speed) continue;
      if (*row.speed == 0)
        builder_.Tally("arcs closed, as their speed is zero");
      row.arc.costs = {*row.speed == 0
                           ? kInfinity
                           : RoundDigits(*length / (*row.speed * *scale), 9)};
    }
    return builder_.SetCostUnit("s");
  }

  const Positions& positions_;
  ArcRows& arcs_;
  NetworkBuilder& builder_;
  bool degrees_;
};

}  // namespace

absl::Status SettleCosts(const Positions& positions, const GmnsUnits& stated,
                         ArcRows& arcs, NetworkBuilder& builder) {
  return Settler(positions, arcs, builder).Run(stated);
}

}  // namespace recourse
