#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "core/base/status.h"
#include "core/policy/policy.h"
#include "core/solvers/graph/labels.h"

namespace recourse {

// A heuristic that keeps a little in the trip, and leaves the rest to a table.
// Its values are its own costs, and so bound the optimum from above.
class WrappedPolicy : public Policy {
 public:
  WrappedPolicy(PolicySpec spec, Target target,
                std::shared_ptr<const Policy> inner)
      : spec_(std::move(spec)),
        target_(std::move(target)),
        inner_(std::move(inner)) {}

  const Network& network() const final { return target_.layout->network(); }
  const PolicySpec& spec() const final { return spec_; }
  size_t ByteSize() const override { return 2 * inner_->ByteSize(); }

  absl::StatusOr<Estimate> Evaluate(NodeId origin,
                                    const Progress& /*progress*/) const final {
    const double value = values()[Index(origin)];
    return Estimate{value,
                    std::min(value, OptimisticBounds(target_)[Index(origin)]),
                    value};
  }

  absl::StatusOr<Survey> EvaluateAll(const Progress& /*progress*/) const final {
    const std::vector<double> bounds = OptimisticBounds(target_);
    return Survey{
        {values().begin(), values().end()},
        std::ranges::equal(values(), bounds, [](double value, double bound) {
          return Estimate{value, bound, value}.exact();
        })};
  }

  absl::StatusOr<PolicyChain> Unfold(std::span<const NodeId> /*origins*/,
                                     const Progress& /*progress*/) const final {
    return Error(
        absl::StatusCode::kFailedPrecondition,
        "the method \"{}\" has no flows under \"{}\"; simulate it instead",
        NameOf(spec_.method), NameOf(spec_.model));
  }

 protected:
  const Target& target() const { return target_; }
  const Policy& inner() const { return *inner_; }

 private:
  PolicySpec spec_;
  Target target_;
  std::shared_ptr<const Policy> inner_;
};

}  // namespace recourse
