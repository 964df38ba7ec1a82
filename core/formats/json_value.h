// Parsed JSON, and the conversions that every reader of it shares.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/status.h"

namespace recourse {

struct JsonValue {
  enum class Kind : uint8_t { kNull, kBool, kNumber, kString, kList, kObject };

  Kind kind = Kind::kNull;
  int64_t line = 0;
  std::string key;               // Where this is a member of an object.
  std::string text;              // A scalar as it was written.
  std::vector<JsonValue> items;  // Of a list, or the members of an object.

  // Null where the member is absent or null.
  const JsonValue* Find(std::string_view name) const;
};

// Each Read converts a value, or says what it expected and what it found.

// A number, or a string that holds one, such as "Infinity".
absl::Status Read(const JsonValue& json, double& out);
absl::Status Read(const JsonValue& json, int& out);
absl::Status Read(const JsonValue& json, bool& out);
// A string, or a whole number as its digits.
absl::Status Read(const JsonValue& json, std::string& out);

absl::Status Expected(std::string_view what, const JsonValue& found);

template <typename T>
absl::Status Read(const JsonValue& json, std::optional<T>& out) {
  return Read(json, out.emplace());
}

template <typename T>
absl::Status Read(const JsonValue& json, std::vector<T>& out) {
  if (json.kind != JsonValue::Kind::kList) return Expected("a list", json);
  out.reserve(json.items.size());
  for (const JsonValue& item : json.items) {
    RECOURSE_RETURN_IF_ERROR(Read(item, out.emplace_back()));
  }
  return absl::OkStatus();
}

// An error that names the key and suggests the near one, unless it is known.
absl::Status CheckKey(std::string_view key,
                      std::initializer_list<std::string_view> known);

// Reads the members of an object into variables, and keeps the first error:
//
//   return JsonObject(json, {"x", "y"}).Get("x", x).Get("y", y).status();
class JsonObject {
 public:
  // It is an error for `json` to repeat a key, or to have one not `known`.
  JsonObject(const JsonValue& json,
             std::initializer_list<std::string_view> known);

  // Leaves `out` as it is where the member is absent or null.
  template <typename T>
  JsonObject& Get(std::string_view key, T& out) {
    const JsonValue* member = status_.ok() ? json_.Find(key) : nullptr;
    if (member != nullptr) status_ = At(key, Read(*member, out));
    return *this;
  }

  absl::Status status() const { return status_; }

 private:
  const JsonValue& json_;
  absl::Status status_;
};

}  // namespace recourse
