#include "client/cli/describe.h"

#include <array>
#include <cmath>

#include "absl/strings/escaping.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/network_json.h"

namespace recourse::cli {
namespace {

std::string NameOf(PolicyInfo::State state) {
  constexpr auto kNames =
      std::to_array<const char*>({"queued", "solving", "ready", "failed"});
  return kNames.at(static_cast<size_t>(state) - 1);
}

std::string StateText(const PolicyInfo& policy) {
  if (policy.stale) return NameOf(policy.state) + ", stale";
  if (policy.state != PolicyInfo::State::kSolving) return NameOf(policy.state);
  return fmt::format("solving, {:.0f}%", 100 * policy.progress);
}

std::string YesOrNo(bool yes) { return yes ? "yes" : "no"; }

std::string CostText(double cost, std::optional<double> standard_error,
                     std::string_view unit) {
  if (!standard_error) return Rounded(cost, unit);
  return fmt::format("{}, sampled with a standard error of {:.2g}",
                     Rounded(cost, unit), *standard_error);
}

void AddSpec(const PolicySpec& spec, JsonWriter& json) {
  json.Field("model", NameOf(spec.model))
      .Field("method", NameOf(spec.method))
      .Field("to", spec.destination);
  for (const auto& [name, value] : OptionsOf(spec)) json.Key(name).Raw(value);
}

std::string OptionsText(const PolicySpec& spec) {
  std::string text;
  for (const auto& [name, value] : OptionsOf(spec)) {
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, value);
  }
  return text;
}

void AddSpec(const PolicySpec& spec, TextTable& table) {
  table.Row({"to", spec.destination})
      .Row({"model", std::string(NameOf(spec.model))})
      .Row({"method", std::string(NameOf(spec.method))});
  if (!OptionsOf(spec).empty()) table.Row({"options", OptionsText(spec)});
}

void AddChoice(const HopAlternative& choice, JsonWriter& json) {
  json.Field("action", NameOf(choice.action));
  if (choice.action == Action::kGo) {
    json.Field("arc", choice.step.arc).Field("to", choice.step.to);
    AddGeometry(choice.step.geometry, json);
  }
  json.Field("expected_cost", choice.expected_cost)
      .Field("on_time_probability", choice.on_time);
}

}  // namespace

void Add(const NetworkInfo& network, JsonWriter& json) {
  json.Field("name", network.id)
      .Field("version", network.version)
      .Field("etag", network.etag)
      .Field("nodes", network.node_count)
      .Field("arcs", network.arc_count)
      .Field("scenarios", network.scenario_count)
      .FieldIfAny("cost_unit", network.cost_unit)
      .FieldIfAny("time_zone", network.time_zone)
      .Field("default_model", NameOf(network.default_model))
      .Field("created", TimeText(network.create_time))
      .Field("updated", TimeText(network.update_time))
      .FieldIfAny("damage", MessageOf(network.damage));
  if (network.clock) json.Field("clock", TimeText(*network.clock));
}

void Add(const PolicyInfo& policy, JsonWriter& json) {
  AddSpec(policy.spec, json.Field("id", policy.id));
  json.Field("pinned", policy.pinned)
      .Field("state", NameOf(policy.state))
      .Field("progress", policy.progress)
      .Field("network_version", policy.network_version)
      .FieldIfAny("error", MessageOf(policy.error));
  if (policy.state != PolicyInfo::State::kReady) return;
  json.Field("solve_seconds", policy.solve_seconds)
      .Field("size_bytes", policy.size_bytes)
      .Field("stale", policy.stale)
      .Field("repaired", policy.repaired);
}

void Add(const Report& report, JsonWriter& json) {
  AddSpec(report.spec, json);
  json.Field("exact", report.exact)
      .Field("solve_seconds", report.solve_seconds)
      .FieldIfAny("cost_unit", report.cost_unit);
  if (report.estimate) {
    json.Field("on_time_probability", report.estimate->on_time)
        .Field("fixed_route_on_time_probability", report.fixed_route_on_time)
        .Field("expected_cost", report.estimate->expected_cost)
        .Field("standard_error", report.estimate->standard_error)
        .Field("lower_bound", report.estimate->lower_bound)
        .Field("upper_bound", report.estimate->upper_bound);
  } else if (report.policy_cost < kInfinity) {
    json.Field("mean_value", report.policy_cost);
  }
  if (report.estimate || report.policy_cost < kInfinity) {
    json.Field("fixed_route_cost", report.fixed_route_cost);
  }
  json.Field("fixed_route_standard_error", report.fixed_route_standard_error)
      .Field("saving", report.saving())
      .FieldIfAny("warnings", report.warnings);
}

void Add(const HopAnswer& answer, JsonWriter& json) {
  AddChoice({answer.action, answer.step, answer.expected_cost, answer.on_time},
            json);
  json.Field("elapsed", answer.elapsed)
      .FieldIfAny("at", answer.at)
      .FieldIfAny("came_by", answer.came_by);
  if (answer.stale) json.Field("stale", true);
  if (answer.off_model) json.Field("off_model", true);
  if (!answer.route_ahead.empty()) {
    json.Key("route_ahead").BeginList();
    for (const Step& step : answer.route_ahead) {
      json.BeginObject().Field("arc", step.arc).Field("to", step.to);
      AddGeometry(step.geometry, json);
      json.EndObject();
    }
    json.EndList();
  }
  if (!answer.alternatives.empty()) {
    json.Key("alternatives").BeginList();
    for (const HopAlternative& choice : answer.alternatives) {
      AddChoice(choice, json.BeginObject());
      json.EndObject();
    }
    json.EndList();
  }
  json.FieldIfAny("token", TokenText(answer.token));
}

void Add(const ValueTable& table, std::span<const double> on_time,
         JsonWriter& json) {
  json.Key("values").BeginObject();
  for (const auto& [node, value] : table) json.Field(node, value);
  json.EndObject();
  if (on_time.size() != table.size()) return;
  json.Key("on_time_probabilities").BeginObject();
  for (size_t i = 0; i < table.size(); ++i)
    json.Field(table[i].first, on_time[i]);
  json.EndObject();
}

std::string Describe(const NetworkInfo& network) {
  TextTable table("ll");
  table.Row({"name", network.id})
      .Row({"version", std::to_string(network.version)})
      .Row({"etag", network.etag})
      .Row({"nodes", std::to_string(network.node_count)})
      .Row({"arcs", std::to_string(network.arc_count)})
      .Row({"scenarios", std::to_string(network.scenario_count)})
      .Row({"cost unit", network.cost_unit.empty() ? "-" : network.cost_unit})
      .Row({"default model", std::string(NameOf(network.default_model))})
      .Row({"created", TimeText(network.create_time)})
      .Row({"updated", TimeText(network.update_time)});
  if (!network.time_zone.empty()) table.Row({"time zone", network.time_zone});
  if (network.clock) table.Row({"clock", TimeText(*network.clock)});
  if (!network.damage.ok()) {
    table.Row({"damage", std::string(MessageOf(network.damage))});
  }
  return table.Text();
}

std::string Describe(const PolicyInfo& policy) {
  TextTable table("ll");
  AddSpec(policy.spec, table.Row({"id", policy.id}));
  table.Row({"pinned", YesOrNo(policy.pinned)})
      .Row({"state", StateText(policy)})
      .Row({"network version", std::to_string(policy.network_version)});
  if (policy.state == PolicyInfo::State::kReady) {
    table.Row({"solved in", fmt::format("{:.3g} s", policy.solve_seconds)})
        .Row({"size", Count(policy.size_bytes, "byte")});
  }
  if (!policy.error.ok()) {
    table.Row({"error", std::string(MessageOf(policy.error))});
  }
  return table.Text();
}

std::string Describe(const Report& report) {
  const std::string& unit = report.cost_unit;
  TextTable table("ll");
  AddSpec(report.spec, table);
  if (report.estimate && report.estimate->on_time) {
    table.Row({"on time", ChanceText(*report.estimate->on_time)})
        .Row({"by the fixed route",
              ChanceText(report.fixed_route_on_time.value_or(0))});
  }
  if (report.estimate) {
    table.Row(
        {"expected cost",
         CostText(report.policy_cost, report.estimate->standard_error, unit)});
  } else if (report.policy_cost < kInfinity) {
    table.Row({"mean value", Rounded(report.policy_cost, unit)});
  }
  if (report.estimate && !report.exact && report.estimate->bounds_on_time) {
    table.Row({"the best chance",
               fmt::format("between {} and {}",
                           ChanceText(report.estimate->lower_bound),
                           ChanceText(report.estimate->upper_bound))});
  } else if (report.estimate && !report.exact) {
    table.Row(
        {"the optimum",
         fmt::format("between {} and {}", Rounded(report.estimate->lower_bound),
                     Rounded(report.estimate->upper_bound, unit))});
  }
  table.Row({"proved optimal", YesOrNo(report.exact)});
  if (report.estimate || report.policy_cost < kInfinity) {
    table.Row(
        {"fixed route", CostText(report.fixed_route_cost,
                                 report.fixed_route_standard_error, unit)});
  }
  if (const std::optional<double> saving = report.saving()) {
    table.Row({"saving", Percent(*saving)});
  }
  return table.Row({"solved in", fmt::format("{:.3g} s", report.solve_seconds)})
      .Text();
}

std::string Describe(const ValueTable& table, std::span<const double> on_time) {
  const bool timed = !table.empty() && on_time.size() == table.size();
  TextTable text("lrr");
  text.Row(timed ? std::vector<std::string>{"node", "value", "on time"}
                 : std::vector<std::string>{"node", "value"});
  for (size_t i = 0; i < table.size(); ++i) {
    std::vector<std::string> row = {table[i].first, Rounded(table[i].second)};
    if (timed) row.push_back(ChanceText(on_time[i]));
    text.Row(std::move(row));
  }
  return text.Text();
}

std::string Describe(std::span<const NetworkInfo> networks) {
  TextTable table("lrrrll");
  table.Row({"name", "version", "nodes", "arcs", "default model", "updated"});
  for (const NetworkInfo& network : networks) {
    table.Row({network.id, std::to_string(network.version),
               std::to_string(network.node_count),
               std::to_string(network.arc_count),
               network.damage.ok() ? std::string(NameOf(network.default_model))
                                   : "DAMAGED",
               TimeText(network.update_time)});
  }
  return table.Text();
}

std::string Describe(std::span<const PolicyInfo> policies) {
  TextTable table("lllllll");
  table.Row({"id", "to", "model", "method", "pinned", "state", "options"});
  for (const PolicyInfo& policy : policies) {
    table.Row({policy.id, policy.spec.destination,
               std::string(NameOf(policy.spec.model)),
               std::string(NameOf(policy.spec.method)), YesOrNo(policy.pinned),
               StateText(policy), OptionsText(policy.spec)});
  }
  return table.Text();
}

std::string ChanceText(double chance) {
  if (chance > 0 && chance < 1e-4) return "<0.01%";
  return fmt::format("{:.2f}%", std::floor(1e4 * chance + 1e-7) / 100);
}

std::string TimeText(absl::Time time) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", time, absl::UTCTimeZone());
}

std::string DecisionText(Action action, const Step& step) {
  return action == Action::kGo ? "take " + step.arc
                               : std::string(NameOf(action));
}

std::string ColourOf(Action action) {
  if (action == Action::kNoRoute) return "none";
  return action == Action::kWait ? "red" : "green";
}

std::string TokenText(const std::string& token) {
  return absl::WebSafeBase64Escape(token);
}

absl::StatusOr<std::string> ParseTokenText(const std::string& text) {
  std::string token;
  if (absl::WebSafeBase64Unescape(text, &token)) return token;
  return Invalid("it is damaged, cut short, or not a token");
}

}  // namespace recourse::cli
