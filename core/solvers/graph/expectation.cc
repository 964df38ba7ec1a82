#include "core/solvers/graph/expectation.h"

namespace recourse {

void Expectation::RankAny(VertexId vertex, const double* values) {
  const std::span<const Option> options = graph_.options(vertex);
  const double ceiling = graph_.is_chance(vertex) ? kInfinity : give_up_cost_;
  ranking_.Rank(vertex, [&](uint32_t i) {
    const double total = options[i].cost + values[Index(options[i].head)];
    return total < ceiling ? total : kInfinity;
  });
}

Backup Expectation::EvaluateAny(VertexId vertex, const double* values) {
  RankAny(vertex, values);
  const double undecided = ranking_.undecided();
  double value = undecided > 0 ? undecided * give_up_cost_ : 0;
  for (const Ranking::Pick& pick : ranking_.taken())
    value += pick.probability * pick.total;
  if (graph_.is_chance(vertex)) return {value, kInfinity};
  return {value, undecided > 0 ? give_up_cost_ : ranking_.taken().back().total};
}

std::vector<Branch> Expectation::Branches(VertexId vertex,
                                          const Values& values) {
  RankAny(vertex, values.data());
  std::vector<Branch> branches;
  for (const Ranking::Pick& pick : ranking_.taken()) {
    const Option& option = graph_.options(vertex)[pick.option];
    branches.push_back({option.head, option.cost, pick.probability});
  }
  if (ranking_.undecided() > 0) {
    branches.push_back({kNo<VertexId>, give_up_cost_, ranking_.undecided()});
  }
  return branches;
}

}  // namespace recourse
