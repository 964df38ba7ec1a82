// A policy and its model together, as a Markov chain.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network.h"

namespace recourse {

struct Transition {
  enum class Kind : uint8_t {
    kGo,
    kWait,
    kGiveUp,
    kDraw,  // Something is seen, at no cost.
  };

  Kind kind;
  uint32_t to;
  double probability;
  double cost;
  Link link;  // Its head is where the vehicle then is.
};

struct PolicyChain {
  static constexpr uint32_t kEnd = UINT32_MAX;

  std::vector<std::vector<Transition>> states;
  std::vector<uint32_t> starts;  // For each origin.
};

inline absl::Status MayNotEnd(const Network& network, NodeId origin) {
  return Error(absl::StatusCode::kFailedPrecondition,
               "a trip from node {} is not sure to arrive, and so has no "
               "flows; set a give-up cost",
               Quote(network.id(origin)));
}

}  // namespace recourse
