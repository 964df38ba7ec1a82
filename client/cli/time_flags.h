#pragma once

#include <optional>
#include <string>

#include "client/cli/backend.h"
#include "client/cli/command.h"
#include "core/network/units.h"

namespace recourse::cli {

// The part of a policy that is about time.
class TimeFlags {
 public:
  static const TimeFlags& Declare(const Command& command);

  absl::Status AddTo(PolicySpec& spec, const Units& units) const;

 private:
  std::optional<TypedCost> deadline_;
  std::optional<TypedCost> earliest_;
  std::optional<TypedCost> latest_;
  std::optional<TypedCost> time_step_;
  double early_penalty_ = 1;
  double late_penalty_ = 1;
  std::string departure_;
};

// A finite cost, zero or more.
absl::StatusOr<TypedCost> ParseDuration(std::string_view text);

// A flag's time, as ReadInstant reads it. Nothing where the text is empty.
absl::StatusOr<std::optional<double>> InstantOf(const std::string& text,
                                                std::string_view flag,
                                                const Units& units);

}  // namespace recourse::cli
