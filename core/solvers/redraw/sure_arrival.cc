// Two rules strike vertices out until neither applies: a vertex must be able
// to stay among those that are left whatever is drawn, and must have a path
// through them to the destination.
#include "core/solvers/redraw/sure_arrival.h"

#include <vector>

#include "core/base/status.h"

namespace recourse {
namespace {

class Striker {
 public:
  explicit Striker(const Target& target)
      : graph_(target.layout->graph()),
        ends_(target.layout->places().AllAt(target.destination)),
        left_(graph_.size(), true),
        is_end_(graph_.size(), false),
        fallbacks_(graph_.size(), 0) {
    for (const VertexId end : ends_) is_end_[end] = true;
  }

  absl::StatusOr<IdVector<VertexId, bool>> Run(const Progress& progress) && {
    for (const VertexId vertex : graph_.vertices()) {
      if (left_[vertex] && !graph_.is_chance(vertex) && !HasFallback(vertex)) {
        Strike(vertex);
      }
    }
    for (bool struck = true; struck;) {
      RECOURSE_RETURN_IF_ERROR(progress.Report(0));
      struck = false;
      const IdVector<VertexId, bool> connected = Connected();
      for (const VertexId vertex : graph_.vertices()) {
        if (!left_[vertex] || connected[vertex]) continue;
        Strike(vertex);
        struck = true;
      }
    }
    return std::move(left_);
  }

 private:
  // Whether a choice vertex still has a sure option to a vertex that is left.
  bool HasFallback(VertexId vertex) {
    if (!graph_.shares(vertex).empty()) {
      return graph_.Ceiling(vertex, [&](const Option& option) {
        return left_[option.head] ? 0 : kInfinity;
      }) == 0;
    }
    const std::span<const Option> options = graph_.options(vertex);
    for (uint32_t& i = fallbacks_[vertex]; i < options.size(); ++i) {
      if (options[i].coin == CoinId::kSure && left_[options[i].head]) {
        return true;
      }
    }
    return false;
  }

  // Strikes out the vertex, and all that can then be forced onto such ones.
  void Strike(VertexId first) {
    if (is_end_[first]) return;
    left_[first] = false;
    std::vector<VertexId> stack = {first};
    while (!stack.empty()) {
      const VertexId vertex = stack.back();
      stack.pop_back();
      for (const Predecessor& before : graph_.predecessors(vertex)) {
        const VertexId tail = before.tail;
        if (!left_[tail] || is_end_[tail]) continue;
        if (!graph_.is_chance(tail) && HasFallback(tail)) continue;
        left_[tail] = false;
        stack.push_back(tail);
      }
    }
  }

  IdVector<VertexId, bool> Connected() const {
    IdVector<VertexId, bool> connected = is_end_;
    std::vector<VertexId> stack = ends_;
    while (!stack.empty()) {
      const VertexId vertex = stack.back();
      stack.pop_back();
      for (const Predecessor& before : graph_.predecessors(vertex)) {
        if (connected[before.tail] || !left_[before.tail]) continue;
        connected[before.tail] = true;
        stack.push_back(before.tail);
      }
    }
    return connected;
  }

  const OptionGraph& graph_;
  std::vector<VertexId> ends_;
  IdVector<VertexId, bool> left_;
  IdVector<VertexId, bool> is_end_;
  IdVector<VertexId, uint32_t> fallbacks_;  // The first option not ruled out.
};

}  // namespace

absl::StatusOr<IdVector<VertexId, bool>> SureToArrive(
    const Target& target, const Progress& progress) {
  return Striker(target).Run(progress);
}

absl::StatusOr<IdVector<VertexId, bool>> SureToEnd(const Target& target,
                                                   const Progress& progress) {
  if (target.give_up_cost == kInfinity) return SureToArrive(target, progress);
  IdVector<VertexId, bool> sure;
  for (const VertexId vertex : target.layout->graph().vertices()) {
    sure.push_back(target.IsEnd(vertex) ||
                   !target.layout->places().IsGate(vertex));
  }
  return sure;
}

}  // namespace recourse
