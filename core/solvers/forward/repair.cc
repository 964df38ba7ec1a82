// The old pass is played again from its order. A *dirty* place is one whose
// options or heads may differ from then. Only those are evaluated, and they are
// merged into the order by their new labels.
#include <set>

#include "core/solvers/forward/forward.h"
#include "core/solvers/forward/label_heap.h"

namespace recourse {
namespace {

class Replayer {
 public:
  Replayer(const Target& target, const Table& old)
      : target_(target),
        graph_(target.layout->graph()),
        old_(old),
        new_(old),
        expectation_(graph_, target.give_up_cost),
        known_(std::make_unique_for_overwrite<double[]>(graph_.size())),
        flags_(graph_.size()),
        order_(graph_.size() + 1, kNo<VertexId>) {
    for (const VertexId vertex : graph_.vertices())
      order_[std::min<size_t>(old.ranks[vertex], graph_.size())] = vertex;
    order_.back() = kNo<VertexId>;
  }

  Table Run(std::span<const VertexId> changed) && {
    passed_ =
        std::ranges::lower_bound(
            order_, true, {}, [](VertexId v) { return v == kNo<VertexId>; }) -
        order_.begin();
    for (const VertexId vertex : changed) {
      if (target_.IsEnd(vertex)) continue;
      passed_ = std::min(passed_, old_.ranks[vertex]);
      for (const Option& option : graph_.options(vertex))
        passed_ = std::min(passed_, old_.ranks[option.head]);
    }
    passed_ = settled_ = std::max<uint32_t>(
        passed_, target_.layout->places().AllAt(target_.destination).size());
    for (const VertexId vertex : changed) MakeDirty(vertex);
    while (open_ > 0 || settled_ != passed_) {
      const VertexId next = order_[passed_];
      if (next == kNo<VertexId> && queue_.empty()) break;
      if (!queue_.empty() &&
          (next == kNo<VertexId> ||
           queue_.begin()->first <= keys_.KeyOf(next, old_.values[next]))) {
        SettleDirty();
      } else {
        Pass(next);
      }
    }
    return std::move(new_);
  }

 private:
  struct Flags {
    bool dirty : 1;
    bool watched : 1;  // A dirty place leads to it.
  };

  bool IsSettled(VertexId vertex) const {
    return flags_[vertex].dirty ? new_.ranks[vertex] != kUnranked
                                : old_.ranks[vertex] < passed_;
  }

  void MakeDirty(VertexId vertex) {
    if (IsSettled(vertex)) return;
    if (!flags_[vertex].dirty) {
      flags_[vertex].dirty = true;
      ++open_;
      new_.ranks[vertex] = kUnranked;
      new_.values[vertex] = target_.give_up_cost;
      for (const Option& option : graph_.options(vertex))
        flags_[option.head].watched = true;
    }
    Relabel(vertex);
  }

  // Until it is settled, a dirty place has its label so far in `new_`.
  void Relabel(VertexId vertex) {
    for (const Option& option : graph_.options(vertex)) {
      known_[Index(option.head)] =
          IsSettled(option.head) ? new_.values[option.head] : kInfinity;
    }
    const double label = expectation_.Evaluate(vertex, known_.get()).value;
    double& held = new_.values[vertex];
    if (label >= held) return;
    queue_.erase({keys_.KeyOf(vertex, held), vertex});
    queue_.emplace(keys_.KeyOf(vertex, held = label), vertex);
  }

  void TellUsers(VertexId vertex, bool as_before) {
    for (const Predecessor& before : graph_.predecessors(vertex)) {
      if (!as_before || flags_[before.tail].dirty) MakeDirty(before.tail);
    }
  }

  void SettleDirty() {
    const VertexId vertex = queue_.extract(queue_.begin()).value().second;
    const double before = old_.values[vertex];
    // The two passes may round differently.
    const bool as_before =
        order_[passed_] == vertex &&
        std::abs(new_.values[vertex] - before) <= 1e-14 * before;
    if (as_before) new_.values[vertex] = before;
    new_.ranks[vertex] = settled_++;
    if (as_before) ++passed_;
    // One that is early stays open until its old turn.
    if (old_.ranks[vertex] < passed_ || old_.ranks[vertex] == kUnranked)
      --open_;
    TellUsers(vertex, as_before);
  }

  void Pass(VertexId vertex) {
    const Flags flags = flags_[vertex];
    ++passed_;
    if (!flags.dirty) {
      new_.ranks[vertex] = settled_++;
    } else if (new_.ranks[vertex] != kUnranked) {
      --open_;
    }
    if (flags.dirty || flags.watched) TellUsers(vertex, !flags.dirty);
  }

  const Target& target_;
  const OptionGraph& graph_;
  const Table& old_;
  Table new_;
  Expectation expectation_;
  std::unique_ptr<double[]> known_;  // The labels that Relabel may count on.
  IdVector<VertexId, Flags> flags_;
  std::vector<VertexId> order_;  // The old one, and then kNo.
  const LabelOrder keys_{graph_.size()};
  std::set<std::pair<uint64_t, VertexId>> queue_;
  uint32_t passed_ = 0;   // Places of the old order.
  uint32_t settled_ = 0;  // Places of the new one.
  size_t open_ = 0;       // Dirty places that may yet upset another.
};

}  // namespace

std::optional<Table> RepairForward(const Target& target, const Table& old,
                                   std::span<const VertexId> changed) {
  const OptionGraph& graph = target.layout->graph();
  if (graph.has_splits() || graph.size() != target.layout->places().size())
    return std::nullopt;
  return Replayer(target, old).Run(changed);
}

}  // namespace recourse
