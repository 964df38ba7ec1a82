// Short ways to a network or a policy. They throw on an error, which GoogleTest
// reports as the failure of the test.
#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "core/network/network_builder.h"
#include "core/policy/policy.h"

namespace recourse::test {

template <typename T>
T Must(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

inline void Must(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

// Reads the text of a file in any format.
std::shared_ptr<const Network> ParseNetwork(std::string_view text);

std::string JsonOf(const Network& network);

std::shared_ptr<const Policy> SolvePolicy(
    std::shared_ptr<const Network> network, const PolicySpec& spec);

}  // namespace recourse::test
