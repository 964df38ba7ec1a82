// Who may make which call. A method that has no rule is denied to all.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace recourse {

// Each may do all that the one before may.
enum class BearerRole : uint8_t { kVehicle, kOperator };

struct AccessRule {
  std::string_view method;
  BearerRole role = BearerRole::kOperator;
  bool writes = false;  // Such calls are always logged.
};

std::span<const AccessRule> AccessRules();

// Null where there is none.
const AccessRule* RuleFor(std::string_view method);

}  // namespace recourse
