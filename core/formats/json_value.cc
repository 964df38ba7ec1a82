#include "core/formats/json_value.h"

#include <algorithm>
#include <cmath>

#include "core/base/text.h"

namespace recourse {

const JsonValue* JsonValue::Find(std::string_view name) const {
  const auto found = std::ranges::find(items, name, &JsonValue::key);
  return found == items.end() || found->kind == JsonValue::Kind::kNull
             ? nullptr
             : &*found;
}

absl::Status Expected(std::string_view what, const JsonValue& found) {
  std::string shown = found.text.substr(0, 100);
  if (found.kind == JsonValue::Kind::kString) shown = Quote(found.text);
  if (found.kind == JsonValue::Kind::kList) shown = "a list";
  if (found.kind == JsonValue::Kind::kObject) shown = "an object";
  return Invalid("expected {}, found {}", what, shown);
}

absl::Status Read(const JsonValue& json, double& out) {
  const std::optional<double> number = ParseNumber(Trim(json.text));
  if (!number) return Expected("a number", json);
  out = *number;
  return absl::OkStatus();
}

absl::Status Read(const JsonValue& json, int& out) {
  const double number = ParseNumber(Trim(json.text)).value_or(0.5);
  if (number != std::floor(number) || std::abs(number) > INT32_MAX) {
    return Expected("a whole number", json);
  }
  out = static_cast<int>(number);
  return absl::OkStatus();
}

absl::Status Read(const JsonValue& json, bool& out) {
  const std::string text = Lower(json.text);
  out = text == "true" || text == "1";
  if (out || text == "false" || text == "0") return absl::OkStatus();
  return Expected("true or false", json);
}

absl::Status Read(const JsonValue& json, std::string& out) {
  if (json.kind == JsonValue::Kind::kString ||
      (json.kind == JsonValue::Kind::kNumber &&
       json.text.find_first_not_of("-0123456789") == std::string::npos)) {
    out = json.text;
    return absl::OkStatus();
  }
  // Data frames write the id 12 as 12.0.
  const double number = ParseNumber(json.text).value_or(0.5);
  if (number != std::floor(number) || std::abs(number) > 0x1p53) {
    return Expected("a string or a whole number", json);
  }
  out = std::to_string(static_cast<int64_t>(number));
  return absl::OkStatus();
}

absl::Status CheckKey(std::string_view key,
                      std::initializer_list<std::string_view> known) {
  if (std::ranges::find(known, key) != known.end()) return absl::OkStatus();
  return Invalid("unknown key {}{}", Quote(key), Suggestion(key, known));
}

JsonObject::JsonObject(const JsonValue& json,
                       std::initializer_list<std::string_view> known)
    : json_(json) {
  if (json.kind != JsonValue::Kind::kObject) {
    status_ = Expected("an object", json);
    return;
  }
  for (const JsonValue& member : json.items) {
    status_ = CheckKey(member.key, known);
    if (&*std::ranges::find(json.items, member.key, &JsonValue::key) !=
        &member) {
      status_ = Invalid("the key {} is there twice", Quote(member.key));
    }
    if (!status_.ok()) return;
  }
}

}  // namespace recourse
