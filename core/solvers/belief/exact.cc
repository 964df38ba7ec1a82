#include "core/solvers/belief/exact.h"

#include <algorithm>
#include <cmath>

namespace recourse {
namespace {

// The table then takes 340 MiB.
constexpr size_t kMostStates = 7'000'000;

// Rivals that only rounding sets apart are not searched.
bool Reaches(double bound, double cutoff) {
  return bound + 1e-13 * std::abs(bound) >= cutoff;
}

}  // namespace

StateKey ExactSearch::KeyOf(VertexId place, int level) const {
  const StateKey key = KeyAt(belief_, place);
  return depth_ ? key + StateKey::Of('#', level) : key;
}

ExactSearch::Value ExactSearch::Recall(VertexId place, int level) {
  if (belief_.course().Arrives(place)) return {0, true};
  belief_.work().Add(20);
  const auto known = memo_.find(KeyOf(place, level));
  if (known == memo_.end())
    return {belief_.TightBound(place, builder_.price())};
  return {known->second.bound, known->second.found};
}

std::optional<ExactSearch::Value> ExactSearch::Solve(VertexId place,
                                                     double cutoff) {
  stopped_ = false;
  const Value value = Solve(place, cutoff, 0);
  if (stopped_) return std::nullopt;
  return value;
}

ExactSearch::Value ExactSearch::Solve(VertexId place, double cutoff,
                                      int level) {
  const Value before = Recall(place, level);
  if (before.found || Reaches(before.bound, cutoff)) return before;
  stopped_ = belief_.work().out() || memo_.size() >= kMostStates ||
             level >= kDeepestPlan || builder_.full();
  if (stopped_) return before;
  const StateKey key = KeyOf(place, level);
  if (level == depth_) {
    const StepId step = built_[key] = leaf_(place);
    memo_[key] = {.bound = builder_[step].value, .found = true};
    return {builder_[step].value, true};
  }

  Frontier frontier = FindFrontier(belief_, place, builder_.price(), cutoff);
  if (frontier.prospects.size() > 1) {
    for (Prospect& prospect : frontier.prospects) {
      prospect.bound = Tighten(prospect, level);
    }
    std::ranges::stable_sort(frontier.prospects, {}, &Prospect::bound);
  }
  Entry best = {.bound = cutoff, .found = false};
  double least = frontier.beyond;  // Of the prospects that lost.
  for (const Prospect& prospect : frontier.prospects) {
    if (Reaches(prospect.bound, best.bound)) {
      least = std::min(least, prospect.bound);
      break;
    }
    const Value value = Expect(prospect, best.bound, level);
    if (stopped_) return before;
    if (value.found && value.bound < best.bound) {
      best = {value.bound, prospect.probe, true};
    }
    least = std::min(least, value.bound);
  }
  if (!best.found) best.bound = std::max(cutoff, least);
  memo_[key] = best;
  return {best.bound, best.found};
}

// The prospect's bound, one outcome further on.
double ExactSearch::Tighten(const Prospect& prospect, int level) {
  if (prospect.probe.arc == kNo<ArcId>) return prospect.bound;
  return std::max(prospect.bound, Expect(prospect, -kInfinity, level).bound);
}

ExactSearch::Value ExactSearch::Expect(const Prospect& prospect, double cutoff,
                                       int level) {
  const Edge& probe = prospect.probe;
  if (probe.arc == kNo<ArcId>) return {prospect.bound, true};
  struct Child {
    Outcome outcome;
    VertexId place;
    Value value;
  };
  const Outcomes outcomes = belief_.OutcomesOf(probe.arc);
  absl::InlinedVector<Child, 4> children;
  double total = prospect.distance;
  for (const Outcome& outcome : outcomes) {
    const auto [paid, place] = belief_.After(probe, outcomes, outcome);
    belief_.Learn(probe.arc, outcome.cost);
    children.push_back({outcome, place, Recall(place, level + 1)});
    belief_.Undo();
    total += outcome.probability * (paid + children.back().value.bound);
  }
  // The likeliest outcome can raise the total most.
  std::ranges::sort(children, [](const Child& a, const Child& b) {
    return std::pair(-a.outcome.probability, a.outcome.cost) <
           std::pair(-b.outcome.probability, b.outcome.cost);
  });
  for (const auto& [outcome, place, before] : children) {
    if (Reaches(total, cutoff)) return {total};
    if (before.found) continue;
    belief_.Learn(probe.arc, outcome.cost);
    const Value after =
        Solve(place, before.bound + (cutoff - total) / outcome.probability,
              level + 1);
    belief_.Undo();
    total += outcome.probability * (after.bound - before.bound);
    if (!after.found) return {total};
  }
  return {total, true};
}

StepId ExactSearch::Build(VertexId place, int level) {
  if (belief_.course().Arrives(place)) return builder_.End(place);
  const StateKey key = KeyOf(place, level);
  if (const auto known = built_.find(key); known != built_.end()) {
    return known->second;
  }
  const StepId step = builder_.Follow(
      LegTo(belief_, place, builder_.price(), memo_.at(key).probe),
      [&](VertexId next) { return Build(next, level + 1); });
  return built_[key] = step;
}

}  // namespace recourse
