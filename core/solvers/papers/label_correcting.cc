#include "core/solvers/papers/label_correcting.h"

#include <algorithm>
#include <deque>

#include "core/base/status.h"
#include "core/solvers/redraw/tie_ranks.h"
#include "core/solvers/work.h"

namespace recourse {
namespace {

constexpr double kTolerance = 1e-7;
constexpr int64_t kBudget = 20'000'000'000;

struct Row {
  double cost;
  double probability;
};
using Rows = std::vector<Row>;

// Adds a row to those in order of cost, merging it with an equal one.
void Reduce(const Row& row, Rows& rows) {
  const auto at = std::ranges::lower_bound(rows, row.cost, {}, &Row::cost);
  if (at != rows.end() && at->cost == row.cost) {
    at->probability += row.probability;
  } else {
    rows.insert(at, row);
  }
}

class Corrector {
 public:
  Corrector(const Target& target, const Progress& progress)
      : target_(target),
        network_(target.layout->network()),
        places_(target.layout->places()),
        graph_(target.layout->graph()),
        labels_(graph_.size(), kInfinity),
        listed_(graph_.size()),
        work_(kBudget, progress) {}

  absl::StatusOr<RedrawTables> Run() && {
    CapValues(target_, labels_);
    for (const VertexId end : places_.AllAt(target_.destination))
      labels_[end] = 0;
    for (const VertexId end : places_.AllAt(target_.destination))
      ListUsersOf(end);
    const auto [least, most] = CostRange();
    const double longest = most * static_cast<double>(places_.size());
    const double enough =
        longest * (longest - least) / (least * least * kTolerance);
    for (int64_t pass = 0;
         !eligible_.empty() && !(static_cast<double>(pass) > enough + 1);
         ++pass) {
      for (size_t left = eligible_.size(); left > 0; --left) Scan();
      RECOURSE_RETURN_IF_ERROR(work_.status());
      if (work_.out())
        return Exhausted(
            "label correcting does not settle; use the method \"exact\"");
    }
    Expectation expectation(graph_, target_.give_up_cost);
    for (const VertexId chance : Ids<VertexId>(places_.size(), graph_.size())) {
      labels_[chance] = expectation.Evaluate(chance, labels_).value;
    }
    return RedrawTables{RankTies(target_, std::move(labels_)),
                        least > 0 ? std::optional(kTolerance) : std::nullopt};
  }

 private:
  std::pair<double, double> CostRange() const {
    std::pair<double, double> range = {kInfinity, 0};
    for (const ArcId arc : network_.arcs()) {
      for (const double cost : network_.costs(arc)) {
        range = {std::min(range.first, cost),
                 std::max(range.second, cost < kInfinity ? cost : 0)};
      }
    }
    return range;
  }

  void ListUsersOf(VertexId head) {
    for (const Predecessor& before : graph_.predecessors(head)) {
      if (Index(before.tail) >= places_.size()) {
        ListUsersOf(before.tail);
      } else if (!listed_[before.tail] && !target_.IsEnd(before.tail)) {
        listed_[before.tail] = true;
        eligible_.push_back(before.tail);
      }
    }
  }

  // The costs to the destination by one arc. Unseen, it has only their mean.
  void ListOutcomes(VertexId place, const Link& link) {
    const std::span<const double> odds =
        OddsAt(network_, places_, place, link.arc);
    outcomes_.clear();
    double mean = 0;
    for (uint32_t k = 0; k < odds.size(); ++k) {
      if (odds[k] == 0) continue;
      outcomes_.push_back(
          {network_.costs(link.arc)[k] + labels_[places_.Head(link, k)],
           odds[k]});
      mean += odds[k] * outcomes_.back().cost;
    }
    if (target_.layout->drawing() == Drawing::kGivenUnseen)
      outcomes_ = {{mean, 1}};
  }

  void Scan() {
    const VertexId place = eligible_.front();
    eligible_.pop_front();
    listed_[place] = false;
    least_ = {{target_.give_up_cost, 1}};
    double cheapest = target_.give_up_cost;
    for (const Link& link : network_.links(places_.node(place))) {
      if (network_.IsForbidden(places_.came_by(place), link.arc)) continue;
      cheapest = std::min(cheapest, std::ranges::min(network_.costs(link.arc)));
      ListOutcomes(place, link);
      combined_.clear();
      for (const Row& outcome : outcomes_) {
        for (const Row& row : least_) {
          Reduce({std::min(outcome.cost, row.cost),
                  outcome.probability * row.probability},
                 combined_);
        }
      }
      work_.Add(4 * std::ssize(outcomes_) * std::ssize(least_));
      least_.swap(combined_);
    }
    double label = 0;
    for (const Row& row : least_) label += row.probability * row.cost;
    if (label + std::max(kTolerance * cheapest, 1e-14 * label) >=
        labels_[place])
      return;
    labels_[place] = label;
    ListUsersOf(place);
  }

  const Target& target_;
  const Network& network_;
  const Places& places_;
  const OptionGraph& graph_;
  Values labels_;
  IdVector<VertexId, bool> listed_;
  std::deque<VertexId> eligible_;
  Rows outcomes_;
  Rows least_;
  Rows combined_;
  Work work_;
};

}  // namespace

absl::StatusOr<RedrawTables> CorrectLabels(const Target& target,
                                           const Progress& progress) {
  const Layout& layout = *target.layout;
  if (layout.graph().has_closures() || layout.has_negative_costs() ||
      layout.drawing() == Drawing::kNodesJointly) {
    return Invalid(
        "label correcting takes no closures, negative costs, node states or "
        "waiting; use the method \"exact\"");
  }
  return Corrector(target, progress).Run();
}

}  // namespace recourse
