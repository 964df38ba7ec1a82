// The right-hand side of the equation at one vertex of an OptionGraph:
//
//   v(i) = E[ min(give-up cost, min over available options of cost + v(head)) ]
//
// It takes O(k log k) for k options, and is the inner loop of every table.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/solvers/graph/option_graph.h"
#include "core/solvers/graph/ranking.h"

namespace recourse {

using Values = IdVector<VertexId, double>;

struct Backup {
  double value;
  // The most that the vertex can come to, whatever is drawn. An option at or
  // above it has no part in the value.
  double ceiling;
};

// A way on from a vertex, and the probability that the best choice takes it.
struct Branch {
  VertexId head;  // kNo for giving up.
  double cost;
  double probability;
};

// Holds scratch space, so each thread needs its own.
class Expectation {
 public:
  Expectation(const OptionGraph& graph, double give_up_cost)
      : graph_(graph),
        give_up_cost_(give_up_cost),
        candidates_(graph.most_options()),
        ranking_(graph) {}

  Backup Evaluate(VertexId vertex, const Values& values) {
    const std::span<const Option> options = graph_.options(vertex);
    if (graph_.is_chance(vertex)) {
      double value = options.back().cost + values[options.back().head];
      for (size_t i = options.size() - 1; i-- > 0;) {
        value =
            Mix(options[i], options[i].cost + values[options[i].head], value);
      }
      return {value, kInfinity};
    }
    if (!graph_.shares(vertex).empty()) return EvaluateShares(vertex, values);
    return Choose(vertex, values.data());
  }

  // The same for a choice vertex without shares. It reads only its heads'
  // values.
  Backup Choose(VertexId vertex, const double* values) {
    const double ceiling = Rank(graph_.options(vertex), values);
    double value = ceiling;
    for (size_t i = count_; i-- > 0;) {
      value = Mix(*candidates_[i].option, candidates_[i].total, value);
    }
    return {value, ceiling};
  }

  // The choices that Evaluate prices.
  std::vector<Branch> Branches(VertexId vertex, const Values& values);

 private:
  struct Candidate {
    double total;
    const Option* option;
  };

  void RankAny(VertexId vertex, const Values& values);
  Backup EvaluateShares(VertexId vertex, const Values& values);

  double Mix(const Option& option, double taken, double otherwise) const {
    const Coin& coin = graph_.coin(option.coin);
    return coin.available * taken + coin.unavailable * otherwise;
  }

  // Returns the ceiling, and leaves the options below it in `candidates_`,
  // cheapest first. Which these are is hard to predict, so it picks them
  // without branching.
  double Rank(std::span<const Option> options, const double* values) {
    Candidate* const candidates = candidates_.data();
    double ceiling = give_up_cost_;
    for (size_t i = 0; i < options.size(); ++i) {
      const Option& option = options[i];
      const double total = option.cost + values[Index(option.head)];
      candidates[i] = {total, &option};
      ceiling =
          std::min(ceiling, option.coin == CoinId::kSure ? total : kInfinity);
    }
    size_t count = 0;
    for (size_t i = 0; i < options.size(); ++i) {
      const Candidate candidate = candidates[i];
      candidates[count] = candidate;
      count += candidate.total < ceiling ? 1 : 0;
    }
    count_ = count;
    SortByTotal(std::span(candidates, count));
    return ceiling;
  }

  const OptionGraph& graph_;
  double give_up_cost_;
  std::vector<Candidate> candidates_;
  size_t count_ = 0;
  Ranking ranking_;
};

}  // namespace recourse
