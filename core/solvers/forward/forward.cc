#include "core/solvers/forward/forward.h"

#include "core/base/status.h"
#include "core/solvers/forward/label_heap.h"

namespace recourse {
namespace {

class ForwardPass {
 public:
  explicit ForwardPass(const Target& target)
      : target_(target),
        graph_(target.layout->graph()),
        expectation_(graph_, target.give_up_cost),
        heap_(graph_.size()),
        values_(graph_.size(), kInfinity),
        ceilings_(graph_.size(), target.give_up_cost) {
    order_.reserve(graph_.size());
    // A state with no arc yet gives up. Only its place reads its value.
    for (const VertexId inner :
         Ids<VertexId>(target.layout->places().size(), graph_.size())) {
      if (!graph_.is_chance(inner)) values_[inner] = target.give_up_cost;
    }
  }

  absl::StatusOr<Labels> Run(const Progress& progress) && {
    const std::vector<VertexId> ends =
        target_.layout->places().AllAt(target_.destination);
    for (const VertexId place : ends) Settle(place, 0);
    for (const VertexId place : ends) Relax(place);
    size_t work = 0;
    while (!heap_.empty()) {
      const auto [label, place] = heap_.Pop();
      if (!heap_.empty()) graph_.PrefetchPredecessors(heap_.top());
      Settle(place, label);
      work += Relax(place) + 1;
      if (work < kWorkBetweenReports) continue;
      work = 0;
      RECOURSE_RETURN_IF_ERROR(
          progress.Report(static_cast<double>(order_.size()) /
                          static_cast<double>(graph_.size())));
    }
    CapValues(target_, values_);
    return Labels{std::move(values_), std::move(order_)};
  }

 private:
  static constexpr size_t kWorkBetweenReports = 1U << 18;

  void Settle(VertexId place, double label) {
    for (const VertexId inner : graph_.inner(place)) {
      if (graph_.is_chance(inner)) {
        values_[inner] = expectation_.Evaluate(inner, values_).value;
      }
      ceilings_[inner] = -kInfinity;
      order_.push_back(inner);
    }
    values_[place] = label;
    ceilings_[place] = -kInfinity;
    order_.push_back(place);
  }

  // Relabels the places that can use the newly settled one. Returns the work.
  size_t Relax(VertexId settled) {
    const double label = values_[settled];
    size_t work = 0;
    VertexId joint = kNo<VertexId>;  // A place whose states have changed.
    for (const Predecessor& before : graph_.predecessors(settled)) {
      if (before.cheapest + label >= ceilings_[before.tail]) continue;
      const Backup backup = Relabel(before, label);
      work += graph_.options(before.tail).size();
      ceilings_[before.tail] = backup.ceiling;
      const VertexId place = graph_.place_of(before.tail);
      if (place == before.tail) {
        Offer(place, backup.value);
        continue;
      }
      if (place != joint) OfferJoint(joint);
      joint = place;
      values_[before.tail] = backup.value;
    }
    OfferJoint(joint);
    return work;
  }

  Backup Relabel(const Predecessor& before, double label) {
    if (ceilings_[before.tail] < kInfinity || graph_.has_closures() ||
        graph_.has_splits()) {
      return expectation_.Evaluate(before.tail, values_);
    }
    // This is the tail's first arc to a settled place, so there is no choice.
    graph_.PrefetchOptions(before.tail);
    return {before.mean + label, before.dearest + label};
  }

  void OfferJoint(VertexId place) {
    if (place == kNo<VertexId>) return;
    Offer(place, expectation_.Evaluate(place, values_).value);
  }

  void Offer(VertexId place, double label) {
    if (label < target_.give_up_cost) heap_.Offer(place, label);
  }

  const Target& target_;
  const OptionGraph& graph_;
  Expectation expectation_;
  LabelHeap heap_;
  Values values_;    // Infinity at a place until it is settled.
  Values ceilings_;  // Minus infinity once it is.
  std::vector<VertexId> order_;
};

}  // namespace

absl::StatusOr<Labels> ForwardLabels(const Target& target,
                                     const Progress& progress) {
  return ForwardPass(target).Run(progress);
}

}  // namespace recourse
