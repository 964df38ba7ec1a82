#pragma once

#include <cstdint>
#include <span>

#include "core/solvers/timed/steady.h"

namespace recourse {

enum class GroupId : uint32_t {};

// An order in which to label the vertices for `steps` times in a row. A group
// is a strongly connected set under the ways that can take fewer steps in some
// period, and such a way never leads to a later group. With 1, the cycles are
// the free ones.
class Grouping {
 public:
  Grouping() = default;
  Grouping(std::span<const Steady> periods, int32_t steps);

  auto groups() const { return Ids<GroupId>(0, members_.size()); }
  std::span<const VertexId> members(GroupId group) const {
    return members_[group];
  }
  GroupId group(VertexId vertex) const { return groups_[vertex]; }
  bool is_cycle(GroupId group) const { return is_cycle_[group] != 0; }

 private:
  IdVector<VertexId, GroupId> groups_;
  IdLists<GroupId, VertexId> members_;
  IdVector<GroupId, uint8_t> is_cycle_;
};

}  // namespace recourse
