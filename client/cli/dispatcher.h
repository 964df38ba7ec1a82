#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "client/cli/backend.h"
#include "core/formats/json_value.h"

namespace recourse::cli {

// Answers the lines of `recourse drive`, and keeps each trip's token so that
// they need not carry it. docs/cli.md gives their form.
class Dispatcher {
 public:
  // `backend` must outlive it. `spec` need not have a destination.
  Dispatcher(Backend& backend, PolicySpec spec, HopRequest defaults)
      : backend_(backend),
        spec_(std::move(spec)),
        defaults_(std::move(defaults)) {}

  // A bad line gets an error for its answer, and changes no trip.
  std::string Answer(std::string_view line);

 private:
  struct Known {
    std::string token;
    std::string ended_at;  // Empty while it is under way.
  };

  absl::StatusOr<HopAnswer> Advise(const JsonValue& line);
  void Remember(const std::string& trip, const std::string& at,
                const HopAnswer& answer);

  Backend& backend_;
  PolicySpec spec_;
  HopRequest defaults_;
  absl::flat_hash_map<std::string, Known> trips_;
  std::deque<std::string> ended_;  // The oldest first.
};

}  // namespace recourse::cli
