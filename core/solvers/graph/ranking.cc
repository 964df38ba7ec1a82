#include "core/solvers/graph/ranking.h"

namespace recourse {

// Where a chance is above zero at all, it must not be rounded away.
constexpr double kLeastChance = std::numeric_limits<double>::min();

void Ranking::Weigh(VertexId vertex) {
  const std::span<const Option> options = graph_.options(vertex);
  const std::span<const Share> shares = graph_.shares(vertex);
  // For each pick, the chance of an outcome of its arc that is ranked later.
  later_.resize(shares.size());
  tails_.resize(shares.size());
  for (const Share& share : shares) tails_[share.first] = share.closed;
  for (size_t i = shares.size(); i-- > 0;) {
    const Share& share = shares[picks_[i].option];
    later_[i] = tails_[share.first];
    tails_[share.first] += share.probability;
  }
  const bool chance = graph_.is_chance(vertex);
  undecided_ = 1;
  for (taken_ = 0; taken_ < picks_.size() && undecided_ > 0; ++taken_) {
    Pick& pick = picks_[taken_];
    if (pick.total == kInfinity && !chance) break;
    Coin coin = graph_.coin(options[pick.option].coin);
    if (!shares.empty()) {
      const double own = shares[pick.option].probability;
      const double scale = 1 / (own + later_[taken_]);
      coin = {own * scale, later_[taken_] * scale};
    }
    pick.probability = undecided_ * coin.available;
    undecided_ = coin.unavailable == 0
                     ? 0
                     : std::max(undecided_ * coin.unavailable, kLeastChance);
  }
}

}  // namespace recourse
