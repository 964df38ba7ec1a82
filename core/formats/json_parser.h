// Parses JSON as people write it: comments, trailing commas and a bare
// Infinity are allowed.
#pragma once

#include <functional>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/formats/json_value.h"
#include "core/formats/text_reader.h"
#include "core/network/limits.h"

namespace recourse {

// Receives the parts of a top-level object, which then need not be kept.
struct JsonVisitor {
  // Each item of a list that is a member of the object.
  std::function<absl::Status(std::string_view key, const JsonValue& item)> item;
  // Each member when it ends. A list is empty, as `item` has had its content.
  std::function<absl::Status(const JsonValue& member)> member;
  size_t deepest = NetworkLimits().nesting;
};

// Reads one object of any size. Errors name the line.
absl::Status ParseJson(TextReader& reader, const JsonVisitor& visitor);

// Reads one value from a line of UTF-8.
absl::StatusOr<JsonValue> ParseJsonLine(std::string_view line);

}  // namespace recourse
