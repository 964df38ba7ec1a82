#include "core/solvers/graph/expectation.h"

namespace recourse {

std::vector<Branch> Expectation::Branches(VertexId vertex,
                                          const Values& values) {
  std::vector<Branch> branches;
  double undecided = 1;
  const auto offer = [&](const Option& option) {
    const Coin& coin = graph_.coin(option.coin);
    branches.push_back({option.head, option.cost, undecided * coin.available});
    undecided *= coin.unavailable;
  };
  const std::span<const Option> options = graph_.options(vertex);
  if (graph_.is_chance(vertex)) {
    std::ranges::for_each(options, offer);
    return branches;
  }
  const double ceiling = Rank(options, values);
  for (size_t i = 0; i < count_; ++i) offer(*candidates_[i].option);
  const auto last = std::ranges::find_if(options, [&](const Option& option) {
    return option.coin == CoinId::kSure &&
           option.cost + values[option.head] == ceiling;
  });
  if (last != options.end() && ceiling < give_up_cost_) {
    offer(*last);
  } else {
    branches.push_back({kNo<VertexId>, give_up_cost_, undecided});
  }
  return branches;
}

}  // namespace recourse
