// Errors: constructors that format their message, and early-return macros.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace recourse {

template <typename... Args>
absl::Status Error(absl::StatusCode code, fmt::format_string<Args...> format,
                   Args&&... args) {
  return {code, fmt::format(format, std::forward<Args>(args)...)};
}

template <typename... Args>
absl::Status Invalid(fmt::format_string<Args...> format, Args&&... args) {
  return Error(absl::StatusCode::kInvalidArgument, format,
               std::forward<Args>(args)...);
}

template <typename... Args>
absl::Status NotFound(fmt::format_string<Args...> format, Args&&... args) {
  return Error(absl::StatusCode::kNotFound, format,
               std::forward<Args>(args)...);
}

template <typename... Args>
absl::Status Exhausted(fmt::format_string<Args...> format, Args&&... args) {
  return Error(absl::StatusCode::kResourceExhausted, format,
               std::forward<Args>(args)...);
}

inline std::string_view MessageOf(const absl::Status& status) {
  return {status.message().data(), status.message().size()};
}

// Puts "place: " before the message of an error. OK stays OK.
absl::Status At(std::string_view place, const absl::Status& status);

// Like At, and records `field` as the part of a request that was at fault.
absl::Status InField(std::string_view field, const absl::Status& status);

// The field that InField recorded, or "".
std::string FieldOf(const absl::Status& status);

}  // namespace recourse

#define RECOURSE_JOIN_INNER(a, b) a##b
#define RECOURSE_JOIN(a, b) RECOURSE_JOIN_INNER(a, b)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define RECOURSE_ASSIGN_INNER(result, target, expression) \
  auto result = (expression);                             \
  if (!result.ok()) return std::move(result).status();    \
  target = *std::move(result)
#define RECOURSE_RETURN_INNER(status, expression)                        \
  do {                                                                   \
    if (absl::Status status = (expression); !status.ok()) return status; \
  } while (false)
// NOLINTEND(bugprone-macro-parentheses)

#define RECOURSE_RETURN_IF_ERROR(expression) \
  RECOURSE_RETURN_INNER(RECOURSE_JOIN(status_, __COUNTER__), expression)

#define RECOURSE_ASSIGN_OR_RETURN(target, expression) \
  RECOURSE_ASSIGN_INNER(RECOURSE_JOIN(result_, __COUNTER__), target, expression)
