#include "core/solvers/redraw/policy_iteration.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/solvers/redraw/chain.h"
#include "core/solvers/redraw/sure_arrival.h"
#include "core/solvers/redraw/tie_ranks.h"

namespace recourse {
namespace {

constexpr int64_t kBudget = 4'000'000'000;

using Flags = IdVector<VertexId, bool>;
using Neighbours = IdLists<VertexId, VertexId>;

// In order of distance.
std::vector<VertexId> Reach(const Neighbours& neighbours,
                            std::vector<VertexId> found, Flags& seen) {
  seen.assign(neighbours.size(), false);
  for (const VertexId vertex : found) seen[vertex] = true;
  for (size_t i = 0; i < found.size(); ++i) {
    for (const VertexId next : neighbours[found[i]]) {
      if (!seen[next]) found.push_back(next);
      seen[next] = true;
    }
  }
  return found;
}

class Iteration {
 public:
  Iteration(const Target& target, Flags sure)
      : target_(target),
        graph_(target.layout->graph()),
        sure_(std::move(sure)),
        values_(graph_.size(), kInfinity),
        choices_(graph_.size()) {
    for (const VertexId end : target.layout->places().AllAt(target.destination))
      values_[end] = 0;
    for (const VertexId vertex : graph_.vertices()) {
      if (sure_[vertex] && !target.IsEnd(vertex)) open_.push_back(vertex);
      for (const Option& option : graph_.options(vertex)) {
        largest_cost_ = std::max(largest_cost_, std::abs(option.cost));
      }
    }
  }

  absl::StatusOr<Values> Run(const Progress& progress) && {
    HeadForTheDestination();
    int64_t budget = kBudget;
    do {
      RECOURSE_RETURN_IF_ERROR(progress.Report(0));
      RECOURSE_RETURN_IF_ERROR(CheckArrives());
      budget -= 10 * static_cast<int64_t>(graph_.option_count());
      if (budget < 0 || !Evaluate(budget)) {
        return Exhausted(
            "the network is too large for policy iteration, which negative "
            "costs "
            "need where there is a give-up cost, or the cheapest outcomes have "
            "a "
            "negative cycle");
      }
    } while (Improve());
    return std::move(values_);
  }

 private:
  // Prefers the heads that are fewest steps from the destination.
  void HeadForTheDestination() {
    const Neighbours tails =
        Neighbours::Group(graph_.size(), [&](const auto& add) {
          for (const VertexId vertex : open_) {
            for (const Option& option : graph_.options(vertex))
              add(option.head, vertex);
          }
        });
    Flags seen;
    Values steps(graph_.size(), kInfinity);
    double count = 0;
    for (const VertexId vertex :
         Reach(tails, target_.layout->places().AllAt(target_.destination),
               seen)) {
      steps[vertex] = count++;
    }
    const bool gives_up = target_.give_up_cost < kInfinity;
    Ranking ranking(graph_);
    for (const VertexId vertex : open_) {
      const std::span<const Option> options = graph_.options(vertex);
      ranking.Rank(vertex, [&](uint32_t i) {
        return gives_up ? kInfinity : steps[options[i].head];
      });
      for (const Ranking::Pick& pick : ranking.taken()) {
        choices_[vertex].push_back({options[pick.option].head,
                                    options[pick.option].cost,
                                    pick.probability});
      }
      if (ranking.undecided() > 0) {
        choices_[vertex].push_back({kNo<VertexId>, target_.give_up_cost, 1});
      }
    }
  }

  bool Ends(const Branch& branch) const {
    return branch.head == kNo<VertexId> || target_.IsEnd(branch.head);
  }

  Neighbours Links(bool backwards) const {
    return Neighbours::Group(graph_.size(), [&](const auto& add) {
      for (const VertexId tail : open_) {
        for (const Branch& branch : choices_[tail]) {
          if (Ends(branch)) continue;
          add(backwards ? branch.head : tail, backwards ? tail : branch.head);
        }
      }
    });
  }

  absl::Status CheckArrives() const {
    std::vector<VertexId> exits = open_;
    std::erase_if(exits, [&](VertexId vertex) {
      return std::ranges::none_of(choices_[vertex],
                                  [&](const Branch& b) { return Ends(b); });
    });
    const Neighbours tails = Links(/*backwards=*/true);
    Flags seen;
    Reach(tails, exits, seen);
    const Neighbours heads = Links(/*backwards=*/false);
    // Goes on to a vertex that cannot come back, until there is none.
    std::vector<VertexId> reached = open_;
    for (bool trapped = false;; trapped = true) {
      const auto beyond =
          std::ranges::find_if(reached.rbegin(), reached.rend(),
                               [&](VertexId v) { return !seen[v]; });
      if (beyond == reached.rend())
        return trapped ? Unbounded(reached) : absl::OkStatus();
      const VertexId start = *beyond;
      reached = Reach(heads, {start}, seen);
      Reach(tails, {start}, seen);
    }
  }

  absl::Status Unbounded(const std::vector<VertexId>& cycle) const {
    constexpr size_t kMostShown = 12;
    const Places& places = target_.layout->places();
    std::vector<NodeId> nodes;
    std::string shown;
    for (const VertexId vertex : cycle) {
      if (Index(vertex) >= places.size() ||
          std::ranges::count(nodes, places.node(vertex)) > 0)
        continue;
      if (nodes.size() == kMostShown) {
        shown += " and more";
        break;
      }
      shown += (nodes.empty() ? "" : ", ") +
               Quote(target_.layout->network().id(places.node(vertex)));
      nodes.push_back(places.node(vertex));
    }
    return Invalid(
        "the cost is unbounded: a vehicle gains without end by circling among "
        "the nodes {}",
        shown);
  }

  bool Evaluate(int64_t& budget) {
    std::vector<ChainState> chain(graph_.size(), {.exit = 1});
    for (const VertexId vertex : open_) {
      ChainState& state = chain[Index(vertex)] = {};
      for (const Branch& branch : choices_[vertex]) {
        state.cost += branch.probability * branch.cost;
        if (Ends(branch)) {
          state.exit += branch.probability;
        } else {
          state.moves.push_back({Index(branch.head), branch.probability});
        }
      }
    }
    const std::optional<std::vector<double>> costs =
        SolveChain(std::move(chain), budget);
    if (!costs) return false;
    for (const VertexId vertex : open_)
      values_[vertex] = (*costs)[Index(vertex)];
    return true;
  }

  bool Improve() {
    Expectation expectation(graph_, target_.give_up_cost);
    bool improved = false;
    for (const VertexId vertex : open_) {
      const double rounding =
          1e-12 * (std::abs(values_[vertex]) + largest_cost_);
      if (expectation.Evaluate(vertex, values_).value + rounding <
          values_[vertex]) {
        choices_[vertex] = expectation.Branches(vertex, values_);
        improved = true;
      }
    }
    return improved;
  }

  const Target& target_;
  const OptionGraph& graph_;
  Flags sure_;
  std::vector<VertexId> open_;  // Those whose value is to be found.
  Values values_;
  IdVector<VertexId, std::vector<Branch>> choices_;
  double largest_cost_ = 0;
};

}  // namespace

absl::StatusOr<RedrawTables> IteratePolicies(const Target& target,
                                             const Progress& progress) {
  RECOURSE_ASSIGN_OR_RETURN(Flags sure, SureToEnd(target, progress));
  RECOURSE_ASSIGN_OR_RETURN(Values values,
                            Iteration(target, std::move(sure)).Run(progress));
  return RedrawTables{.sure = RankTies(target, std::move(values)), .gap = 0};
}

}  // namespace recourse
