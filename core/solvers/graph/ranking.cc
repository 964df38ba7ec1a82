#include "core/solvers/graph/ranking.h"

#include <limits>
#include <ranges>

namespace recourse {

// Where a chance is above zero at all, it must not be rounded away.
constexpr double kLeastChance = std::numeric_limits<double>::min();

template <typename CoinOf>
void Ranking::Toss(bool stop_at_infinity, const CoinOf& coin_of) {
  double undecided = 1;
  size_t taken = 0;
  for (Pick& pick : picks_) {
    if (stop_at_infinity && pick.total == kInfinity) break;
    const Coin coin = coin_of(pick);
    pick.probability = undecided * coin.available;
    ++taken;
    if (coin.unavailable <= 0) {
      undecided = 0;
      break;
    }
    undecided = std::max(undecided * coin.unavailable, kLeastChance);
  }
  undecided_ = undecided;
  taken_ = taken;
}

void Ranking::Weigh(VertexId vertex) {
  const std::span<const Share> shares = graph_.shares(vertex);
  if (shares.empty()) {
    const std::span<const Option> options = graph_.options(vertex);
    return Toss(!graph_.is_chance(vertex), [&](const Pick& pick) {
      return graph_.coin(options[pick.option].coin);
    });
  }
  if (tails_.size() < shares.size()) tails_.resize(shares.size());
  for (const Share& share : shares) tails_[share.first] = share.closed;
  // For now, each pick gets the chance of an outcome of its arc that is ranked
  // later.
  for (Pick& pick : std::views::reverse(picks_)) {
    const Share& share = shares[pick.option];
    pick.probability = tails_[share.first];
    tails_[share.first] += share.probability;
  }
  Toss(/*stop_at_infinity=*/true, [&](const Pick& pick) {
    const double own = shares[pick.option].probability;
    const double scale = 1 / (own + pick.probability);
    return Coin{own * scale, pick.probability * scale};
  });
}

}  // namespace recourse
