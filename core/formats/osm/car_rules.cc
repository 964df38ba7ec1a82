#include "core/formats/osm/car_rules.h"

#include <algorithm>
#include <initializer_list>

#include "core/base/text.h"
#include "core/network/units.h"

namespace recourse {
namespace {

constexpr double kKmhInAMph = 1.609344;

using Speeds = std::initializer_list<std::pair<std::string_view, double>>;

std::optional<double> LookUp(std::string_view key, Speeds speeds) {
  for (const auto& [name, speed] : speeds) {
    if (key == name) return speed;
  }
  return std::nullopt;
}

// Whether any value of a list such as "bus;taxi" is among the words.
bool AnyOf(std::string_view values, std::string_view words) {
  const std::vector<std::string_view> known = Split(words, ' ');
  return std::ranges::any_of(Split(values, ';'), [&](std::string_view value) {
    return std::ranges::count(known, value) > 0;
  });
}

// Where the tags say. The most specific one decides.
std::optional<bool> MayEnter(const Tags& tags,
                             const std::string& direction = "") {
  for (const std::string key :
       {"motorcar", "motor_vehicle", "vehicle", "access"}) {
    std::string_view value = tags(key + direction);
    if (value.empty()) value = tags(key);
    if (AnyOf(value, "yes permissive designated destination customers"))
      return true;
    if (AnyOf(value,
              "no private agricultural forestry delivery emergency psv bus "
              "taxi permit military")) {
      return false;
    }
  }
  return std::nullopt;
}

std::optional<double> UsualSpeed(std::string_view highway) {
  return LookUp(highway, {{"motorway", 110},
                          {"motorway_link", 60},
                          {"trunk", 90},
                          {"trunk_link", 50},
                          {"primary", 65},
                          {"primary_link", 45},
                          {"secondary", 55},
                          {"secondary_link", 40},
                          {"tertiary", 45},
                          {"tertiary_link", 35},
                          {"unclassified", 35},
                          {"residential", 30},
                          {"road", 30},
                          {"service", 15},
                          {"living_street", 10}});
}

// As in "DE:urban" and "DE:zone:30".
std::optional<double> SpeedOfZone(std::string_view value) {
  const std::string_view country = value.substr(0, 2);
  const std::string_view zone = value.substr(value.find(':') + 1);
  const bool miles = AnyOf(country, "gb uk us");
  if (const size_t digits = zone.find_first_of("0123456789");
      digits != zone.npos) {
    const std::optional<double> speed = ParseNumber(zone.substr(digits));
    if (speed) return *speed * (miles ? kKmhInAMph : 1);
  }
  if (miles) {
    const auto mph = LookUp(zone, {{"urban", 30},
                                   {"nsl_restricted", 30},
                                   {"rural", 60},
                                   {"nsl_single", 60},
                                   {"nsl_dual", 70},
                                   {"motorway", 70}});
    return mph ? std::optional(*mph * kKmhInAMph) : std::nullopt;
  }
  if (zone == "rural" && AnyOf(country, "de at")) return 100;
  if (zone == "rural" && AnyOf(country, "ch dk fi fr li nl no")) return 80;
  if (zone == "urban" && AnyOf(country, "ru by")) return 60;
  return LookUp(zone, {{"urban", 50},
                       {"rural", 90},
                       {"trunk", 100},
                       {"motorway", 130},
                       {"living_street", 10},
                       {"bicycle_road", 30},
                       {"walk", 7}});
}

std::optional<double> ParseOneSpeed(std::string_view value) {
  if (value.find(':') != value.npos) return SpeedOfZone(value);
  if (const auto word = LookUp(value, {{"none", 130}, {"walk", 7}}))
    return word;
  const size_t digits =
      std::min(value.find_first_not_of("0123456789.,"), value.size());
  std::string number(value.substr(0, digits));
  std::ranges::replace(number, ',', '.');
  const double speed = ParseNumber(number).value_or(0);
  if (speed <= 0 || speed > 400) return std::nullopt;
  if (digits == value.size()) return speed;
  const std::optional<double> unit = MetresPerSecondIn(value.substr(digits));
  return unit ? std::optional(RoundDigits(speed * *unit * 3.6, 12))
              : std::nullopt;
}

std::optional<double> PostedSpeed(const Tags& tags,
                                  const std::string& direction) {
  for (const std::string& key : std::initializer_list<std::string>{
           "maxspeed" + direction, "maxspeed", "maxspeed:type", "zone:maxspeed",
           "source:maxspeed"}) {
    if (const std::optional<double> speed = ParseMaxspeed(tags(key)))
      return speed;
  }
  return std::nullopt;
}

std::string_view Oneway(const Tags& tags) {
  for (const char* key : {"oneway:motorcar", "oneway:motor_vehicle",
                          "oneway:vehicle", "oneway"}) {
    if (!tags(key).empty()) return tags(key);
  }
  const bool implied = AnyOf(tags("junction"), "roundabout circular") ||
                       tags("highway").starts_with("motorway");
  return implied ? "yes" : "no";
}

}  // namespace

std::optional<double> ParseMaxspeed(std::string_view value) {
  std::string list = Lower(value);
  std::ranges::replace(list, '|', ';');
  std::optional<double> least;
  for (const std::string_view one : Split(list, ';')) {
    const std::optional<double> speed = ParseOneSpeed(one);
    if (speed.value_or(0) > 0) least = std::min(*speed, least.value_or(*speed));
  }
  return least;
}

WayRules RulesOfWay(const Tags& tags) {
  if (tags("highway").empty()) return {};
  const std::optional<double> usual = UsualSpeed(tags("highway"));
  if (!usual || tags("area") == "yes")
    return {.why_not = "they are not roads for cars"};
  const std::string_view oneway = Oneway(tags);
  if (oneway == "reversible") return {.why_not = "their direction changes"};
  WayRules rules;
  const auto speed = [&](const std::string& direction, bool wrong_way) {
    if (wrong_way || MayEnter(tags, direction) == false) return 0.0;
    const std::optional<double> posted = PostedSpeed(tags, direction);
    rules.speed_assumed = rules.speed_assumed || !posted;
    return posted.value_or(*usual);
  };
  rules.forward = speed(":forward", AnyOf(oneway, "-1 reverse"));
  rules.backward = speed(":backward", AnyOf(oneway, "yes true 1"));
  if (rules.forward + rules.backward == 0)
    rules.why_not = "cars have no access";
  return rules;
}

bool BlocksCars(const Tags& node) {
  const std::string_view barrier = node("barrier");
  if (barrier.empty()) return false;
  if (const std::optional<bool> may = MayEnter(node)) return !*may;
  return !AnyOf(barrier,
                "no gate lift_gate swing_gate sliding_gate entrance toll_booth "
                "border_control cattle_grid height_restrictor sally_port kerb "
                "bump_gate arch");
}

std::string_view RestrictionOf(const Tags& relation) {
  if (AnyOf(relation("except"), "motorcar motor_vehicle vehicle")) return "";
  for (const char* key : {"restriction:motorcar", "restriction:motor_vehicle",
                          "restriction:vehicle"}) {
    if (!relation(key).empty()) return relation(key);
  }
  return AnyOf(relation("type"), "restriction restriction:motorcar")
             ? relation("restriction")
             : "";
}

}  // namespace recourse
