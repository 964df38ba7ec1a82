#pragma once

#include <memory>

#include "core/solvers/belief/plan_cache.h"
#include "core/solvers/belief/planned_policy.h"

namespace recourse {

// Makes a policy's plans, and keeps the latest. Thread-safe.
class PlanMaker {
 public:
  PlanMaker(std::shared_ptr<const Worlds> worlds, Planning planning);

  const Worlds& worlds() const { return *worlds_; }
  const Planning& planning() const { return planning_; }
  size_t ByteSize() const { return worlds_->ByteSize() + cache_.most_bytes(); }

  // Null unless it is cached.
  PlanCache::Handle Find(const Knowledge& knowledge, VertexId place) const;
  absl::StatusOr<PlanCache::Handle> Get(const Knowledge& knowledge,
                                        VertexId place,
                                        const Progress& progress) const;

  // The plan from an origin, written out as far as the budget allows.
  absl::StatusOr<PlanCache::Handle> InFull(NodeId origin,
                                           const Progress& progress) const;

 private:
  absl::StatusOr<Plan> Make(const Knowledge& knowledge, VertexId place,
                            const Strategy& strategy,
                            const Progress& progress) const;
  static StateKey KeyOf(const Knowledge& knowledge, VertexId place);

  std::shared_ptr<const Worlds> worlds_;
  Planning planning_;
  mutable PlanCache cache_;
};

}  // namespace recourse
