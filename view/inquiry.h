// The questions that find the rule at one node. They are put one at a time, so
// that those of many nodes can share a batch.
#pragma once

#include <memory>
#include <optional>

#include "view/rule.h"

namespace recourse::view {

class Inquiry {
 public:
  virtual ~Inquiry() = default;

  // Without the node and the destination. Nothing once all is known.
  virtual std::optional<HopRequest> Question() const = 0;
  virtual void Hear(const HopAnswer& answer) = 0;
  virtual Rule Conclude() const = 0;
};

// For arcs that are drawn alone. It shows every arc at its cheapest, and then
// keeps raising the one advised to its next outcome, which ranks the outcomes
// as the policy does without listing joint ones.
std::unique_ptr<Inquiry> RankOutcomes(const Network& network, NodeId node);

}  // namespace recourse::view
