// How the results that several commands share are shown. The Add functions
// write members of an object that is already open.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "client/cli/output.h"
#include "client/resources.h"
#include "core/policy/hop.h"

namespace recourse::cli {

void Add(const NetworkInfo& network, JsonWriter& json);
void Add(const PolicyInfo& policy, JsonWriter& json);
void Add(const Report& report, JsonWriter& json);
void Add(const HopAnswer& answer, JsonWriter& json);
// `on_time` is empty, or has a chance for each row.
void Add(const ValueTable& table, std::span<const double> on_time,
         JsonWriter& json);
inline void Add(const ValueTable& table, JsonWriter& json) {
  Add(table, {}, json);
}

std::string Describe(const NetworkInfo& network);
std::string Describe(const PolicyInfo& policy);
std::string Describe(const Report& report);
std::string Describe(const ValueTable& table,
                     std::span<const double> on_time = {});
std::string Describe(std::span<const NetworkInfo> networks);
std::string Describe(std::span<const PolicyInfo> policies);

// A percentage, rounded down so that it promises no more than is so.
std::string ChanceText(double chance);
std::string TimeText(absl::Time time);
// "take ARC", or the action's name.
std::string DecisionText(Action action, const Step& step);
// After Psaraftis and Tsitsiklis: red for waiting, and otherwise green.
std::string ColourOf(Action action);

// Prints one thing, as a JSON object or as text.
template <typename T>
absl::Status Show(const T& thing, bool as_json) {
  if (!as_json) return Print(Describe(thing));
  JsonWriter json;
  Add(thing, json.BeginObject());
  return PrintLine(json.EndObject());
}

// A token as text that needs no quoting, and back.
std::string TokenText(const std::string& token);
absl::StatusOr<std::string> ParseTokenText(const std::string& text);

}  // namespace recourse::cli
