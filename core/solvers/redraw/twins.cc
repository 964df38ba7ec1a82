#include "core/solvers/redraw/twins.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "core/solvers/redraw/descent.h"
#include "core/solvers/redraw/position_set.h"

namespace recourse {
namespace {

class TwinDescent {
 public:
  // Each node must come after one that it leads to.
  TwinDescent(const Target& target, std::span<const VertexId> unsplit_order,
              double tolerance)
      : target_(target),
        graph_(target.layout->graph()),
        ranking_(graph_),
        tolerance_(tolerance),
        cap_(std::min(target.give_up_cost, kUnreached)),
        values_(graph_.size(), kInfinity),
        group_of_(graph_.size(), kNone),
        totals_(graph_.most_options()) {
    CapValues(target, values_);
    for (const VertexId end : target.layout->places().AllAt(target.destination))
      values_[end] = 0;
    order_.reserve(graph_.size());
    for (const VertexId unsplit : unsplit_order) AddGroups(unsplit);
    weights_.resize(weight_count_);
  }

  absl::StatusOr<TwinResult> Run(const Progress& progress) && {
    ListUsers();
    for (uint32_t group = 0; group < size(); ++group) {
      Update(groups_[group], /*ranked=*/false);
      dirty_.Add(group);
    }
    budget_ = int64_t{kMostSweeps} * size();
    bool proved = true;
    while (proved && dirty_.Next(0, size()) < size()) {
      RECOURSE_RETURN_IF_ERROR(SweepUntilClean(progress));
      RECOURSE_ASSIGN_OR_RETURN(
          proved, budget_ > 0 ? FinishBelowRounding(progress) : false);
    }
    return TwinResult{{std::move(values_), std::move(order_)}, proved};
  }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;
  static constexpr int kMostSweeps = 300;
  static constexpr double kRounding = 2e-15;
  static constexpr double kUnreached =
      1e300;  // Unlike Infinity, it can have no weight.

  struct Group {
    uint32_t first_twin;
    uint32_t twins;
    uint32_t first_term;
    uint32_t terms;
    // Those of each twin are together, in the terms' order.
    size_t first_weight;
    double slack;        // ε c: see descent.h.
    uint32_t taken = 0;  // The terms after so many have no weight.
  };

  // The options of a group are kept as they were last ranked.
  struct Term {
    double cost;
    VertexId head;
  };

  void AddGroups(VertexId unsplit) {
    const Places& places = target_.layout->places();
    const Places& unsplit_places = target_.layout->unsplit()->places();
    const NodeId node = unsplit_places.node(unsplit);
    if (node == target_.destination) return;
    const size_t first_group = groups_.size();
    const std::vector<VertexId> all = places.AllAt(node);
    for (const VertexId place : all) graph_.PrefetchOptions(place);
    for (const VertexId place : all) {
      if (places.IsGate(place) ||
          unsplit_places.Standing(node, places.came_by(place)) != unsplit)
        continue;
      const std::span<const Option> options = graph_.options(place);
      if (groups_.size() == first_group ||
          !std::ranges::equal(options, graph_.options(order_.back()))) {
        double cheapest = cap_;
        for (const Option& option : options) {
          if (!places.IsGate(option.head) || target_.IsEnd(option.head))
            cheapest = std::min(cheapest, option.cost);
        }
        groups_.push_back({static_cast<uint32_t>(order_.size()), 0,
                           static_cast<uint32_t>(terms_.size()),
                           static_cast<uint32_t>(options.size()), weight_count_,
                           tolerance_ * cheapest});
        terms_.resize(terms_.size() + options.size());
      }
      ++groups_.back().twins;
      weight_count_ += options.size();
      group_of_[place] = static_cast<uint32_t>(groups_.size() - 1);
      order_.push_back(place);
    }
  }

  uint32_t size() const { return static_cast<uint32_t>(groups_.size()); }

  void ListUsers() {
    dirty_ = PositionSet(size());
    users_ = IdLists<uint32_t, uint32_t>::Group(size(), [&](const auto& add) {
      for (uint32_t group = 0; group < size(); ++group) {
        uint32_t last = kNone;
        for (const Option& option :
             graph_.options(order_[groups_[group].first_twin])) {
          const uint32_t head = group_of_[option.head];
          if (std::exchange(last, head) != head && head != kNone)
            add(head, group);
        }
      }
    });
  }

  // In a window, as Descend does.
  absl::Status SweepUntilClean(const Progress& progress) {
    const auto window = static_cast<uint32_t>(256 + 16 * std::sqrt(size()));
    for (uint32_t lowest = 0;
         (lowest = dirty_.Next(lowest, size())) < size() && budget_ > 0;) {
      const uint32_t end = std::min(size(), lowest + window);
      for (uint32_t group = lowest; group < end;
           group = dirty_.Next(group + 1, end)) {
        dirty_.Remove(group);
        if (--budget_ % 65536 == 0)
          RECOURSE_RETURN_IF_ERROR(
              progress.Report(static_cast<double>(lowest) / size()));
        if (!Update(groups_[group], /*ranked=*/true)) continue;
        for (const uint32_t user : users_[group]) {
          dirty_.Add(user);
          lowest = std::min(lowest, user);
        }
      }
    }
    return absl::OkStatus();
  }

  // Hands Descend the places at which a sweep proves nothing, with all other
  // values held. Returns whether it proved them.
  absl::StatusOr<bool> FinishBelowRounding(const Progress& progress) {
    std::vector<VertexId> places;
    std::vector<double> before;
    for (const VertexId place : order_) {
      if (groups_[group_of_[place]].slack >= 4 * kRounding * values_[place] ||
          graph_.predecessors(place).empty())
        continue;
      places.push_back(place);
      before.push_back(values_[place]);
    }
    if (places.empty()) return true;
    budget_ -= size();
    RECOURSE_ASSIGN_OR_RETURN(
        const bool proved,
        Descend(target_, places, {tolerance_}, progress.Stage(1, 1), values_));
    for (size_t i = 0; i < places.size(); ++i) {
      if (values_[places[i]] == before[i]) continue;
      for (const uint32_t user : users_[group_of_[places[i]]]) dirty_.Add(user);
    }
    return proved;
  }

  double Total(double cost, VertexId head) const {
    return std::min(cap_, cost + values_[head]);
  }

  void Rank(Group& group) {
    const VertexId first = order_[group.first_twin];
    const std::span<const Option> options = graph_.options(first);
    for (uint32_t twin = 1; twin < group.twins; ++twin)
      graph_.PrefetchShares(order_[group.first_twin + twin]);
    ranking_.Rank(first, [&](uint32_t i) {
      return Total(options[i].cost, options[i].head);
    });
    for (uint32_t i = 0; const Ranking::Pick& pick : ranking_.all()) {
      totals_[i] = pick.total;
      terms_[group.first_term + i++] = {options[pick.option].cost,
                                        options[pick.option].head};
    }
    group.taken = 0;
    double* weight = &weights_[group.first_weight];
    for (uint32_t twin = 0; twin < group.twins; ++twin, weight += group.terms) {
      if (twin > 0) ranking_.Weigh(order_[group.first_twin + twin]);
      group.taken =
          std::max(group.taken, static_cast<uint32_t>(ranking_.taken().size()));
      std::fill(std::ranges::transform(ranking_.taken(), weight,
                                       &Ranking::Pick::probability)
                    .out,
                weight + group.terms, 0);
    }
  }

  // Returns whether it lowered a value.
  bool Update(Group& group, bool ranked) {
    double last = -kInfinity;
    for (uint32_t i = 0; ranked && i < group.terms; ++i) {
      const Term& term = terms_[group.first_term + i];
      totals_[i] = Total(term.cost, term.head);
      ranked = last <= totals_[i];
      if (i < group.taken) last = totals_[i];
    }
    if (!ranked) Rank(group);
    bool lowered = false;
    const double* weight = &weights_[group.first_weight];
    for (uint32_t twin = 0; twin < group.twins; ++twin, weight += group.terms) {
      double value = 0;
      for (uint32_t i = 0; i < group.taken; ++i)
        value += weight[i] * totals_[i];
      double& held = values_[order_[group.first_twin + twin]];
      const bool lower =
          held - value > std::max(group.slack, kRounding * value);
      held = lower ? value : held;
      lowered |= lower;
    }
    return lowered;
  }

  const Target& target_;
  const OptionGraph& graph_;
  Ranking ranking_;
  double tolerance_;
  double cap_;
  Values values_;
  std::vector<VertexId> order_;
  IdVector<VertexId, uint32_t> group_of_;
  std::vector<Group> groups_;
  std::vector<Term> terms_;
  size_t weight_count_ = 0;
  std::vector<double> weights_;
  std::vector<double> totals_;
  IdLists<uint32_t, uint32_t> users_;
  PositionSet dirty_{0};
  int64_t budget_ = 0;  // Of updates.
};

}  // namespace

absl::StatusOr<TwinResult> DescendByTwins(const Target& target,
                                          double tolerance,
                                          const Progress& progress) {
  const Labels unsplit = OpenMeanLabels(target.Unsplit());
  return TwinDescent(target, unsplit.order, tolerance).Run(progress);
}

}  // namespace recourse
