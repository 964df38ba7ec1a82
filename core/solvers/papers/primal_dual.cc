#include "core/solvers/papers/primal_dual.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/solvers/redraw/chain.h"
#include "core/solvers/redraw/sure_arrival.h"
#include "core/solvers/redraw/tie_ranks.h"

namespace recourse {
namespace {

constexpr size_t kMostOptions = 3'000;

// The dual variable û is a price for dropping out, which rises from zero. Each
// vertex ranks its options and dropping out, and takes those up to the first
// that is sure.
class PrimalDual {
 public:
  PrimalDual(const Target& target, const IdVector<VertexId, bool>& sure)
      : graph_(target.layout->graph()),
        out_(IdAt<VertexId>(graph_.size())),
        values_(graph_.size() + 1, kInfinity),
        rankings_(graph_.size()) {
    values_[out_] = 0;
    for (const VertexId end : target.layout->places().AllAt(target.destination))
      values_[end] = 0;
    for (const VertexId vertex : graph_.vertices()) {
      if (!sure[vertex] || target.IsEnd(vertex)) continue;
      values_[vertex] = 0;
      std::vector<Option>& ranking = rankings_[vertex];
      if (!graph_.is_chance(vertex))
        ranking.push_back({0, out_, CoinId::kSure});
      for (const Option& option : graph_.options(vertex)) {
        if (sure[option.head]) ranking.push_back(option);
      }
      if (graph_.is_chance(vertex) || target.give_up_cost == kInfinity)
        continue;
      ranking.push_back({target.give_up_cost, Places::Start(target.destination),
                         CoinId::kSure});
    }
  }

  Values values() const { return {values_.begin(), values_.end() - 1}; }

  // Raises û by Δ, until one option overtakes another. Gives nothing at the
  // end.
  absl::StatusOr<std::optional<double>> Step() {
    RECOURSE_ASSIGN_OR_RETURN(const Values slopes, Slopes());
    double delta = kInfinity;
    std::pair<Option*, Option*> pass;
    for (const VertexId vertex : graph_.vertices()) {
      if (graph_.is_chance(vertex)) continue;
      std::vector<Option>& ranking = rankings_[vertex];
      for (size_t i = 1, rival = 0; i < ranking.size(); ++i) {
        Option& ahead = ranking[rival];
        const double gain = slopes[ahead.head] - slopes[ranking[i].head];
        const double room = (Total(ranking[i]) - Total(ahead)) / gain;
        if (gain > 1e-10 * slopes[ahead.head] && room < delta) {
          delta = room;
          pass = {&ahead, &ranking[i]};
        }
        if (ahead.coin != CoinId::kSure) rival = i;
      }
    }
    if (delta == kInfinity) return std::nullopt;
    delta = std::max(delta, 0.0);
    for (const VertexId vertex : values_.ids())
      values_[vertex] += slopes[vertex] * delta;
    std::rotate(pass.first, pass.second, pass.second + 1);
    return delta;
  }

 private:
  double Total(const Option& option) const {
    return option.cost + values_[option.head];
  }

  // The chance of dropping out: y of equation 7.
  absl::StatusOr<Values> Slopes() const {
    std::vector<ChainState> chain;
    for (const std::vector<Option>& ranking : rankings_) {
      ChainState& state = chain.emplace_back(ChainState{.exit = 1});
      for (size_t i = 0; i < ranking.size() && state.exit > 0; ++i) {
        const Coin& coin = graph_.coin(ranking[i].coin);
        state.moves.push_back(
            {Index(ranking[i].head), state.exit * coin.available});
        state.exit *= coin.unavailable;
      }
    }
    chain.push_back({.cost = 1, .exit = 1});
    int64_t budget = 100'000'000;
    const auto slopes = SolveChain(std::move(chain), budget);
    if (!slopes)
      return Exhausted("the network is too dense for the primal-dual method");
    return Values(slopes->begin(), slopes->end());
  }

  const OptionGraph& graph_;
  VertexId out_;  // One more vertex, whose value is û.
  Values values_;
  IdVector<VertexId, std::vector<Option>> rankings_;
};

}  // namespace

absl::StatusOr<RedrawTables> SolvePrimalDual(const Target& target,
                                             const Progress& progress,
                                             const PrimalDualTrace& trace) {
  const size_t options = target.layout->graph().option_count();
  if (target.layout->has_negative_costs()) {
    return Invalid(
        "the primal-dual method takes no negative costs; use the method "
        "\"exact\"");
  }
  if (options > kMostOptions) {
    return Exhausted(
        "the primal-dual method holds {} outcomes, and this network has {}; "
        "use the "
        "method \"exact\"",
        kMostOptions, options);
  }
  RECOURSE_ASSIGN_OR_RETURN(const auto sure, SureToEnd(target, progress));
  PrimalDual method(target, sure);
  for (size_t steps = 0; steps < 100 * (options + 1); ++steps) {
    RECOURSE_RETURN_IF_ERROR(progress.Report(std::min(
        1.0, static_cast<double>(steps) / static_cast<double>(options + 1))));
    RECOURSE_ASSIGN_OR_RETURN(const std::optional<double> delta, method.Step());
    if (!delta) return RedrawTables{RankTies(target, method.values()), 0};
    if (trace) trace(*delta, method.values());
  }
  return Exhausted(
      "the primal-dual method does not settle; use the method \"exact\"");
}

}  // namespace recourse
