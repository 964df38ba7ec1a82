// The chance that each option of a vertex is the one taken, for any order of
// preference. It serves every kind of vertex, at some cost in speed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/solvers/graph/option_graph.h"

namespace recourse {

// A stable sort that is quick on the few options of a usual vertex.
template <typename Candidate>
void SortByTotal(std::span<Candidate> candidates) {
  constexpr size_t kMostForInsertion = 32;
  if (candidates.size() > kMostForInsertion) {
    std::ranges::stable_sort(candidates, {}, &Candidate::total);
    return;
  }
  for (size_t i = 1; i < candidates.size(); ++i) {
    const Candidate candidate = candidates[i];
    size_t j = i;
    for (; j > 0 && candidate.total < candidates[j - 1].total; --j) {
      candidates[j] = candidates[j - 1];
    }
    candidates[j] = candidate;
  }
}

// Holds scratch space, so each thread needs its own.
class Ranking {
 public:
  struct Pick {
    double total;
    uint32_t option;
    double probability;  // Of those that may be taken.
  };

  explicit Ranking(const OptionGraph& graph) : graph_(graph) {}

  // Orders the options by `total(index)`. One at Infinity is never taken,
  // except by chance. Where `overtakes(a, b)`, a goes before its neighbour b.
  template <typename Total, typename Overtakes>
  void Rank(VertexId vertex, const Total& total, const Overtakes& overtakes) {
    picks_.resize(graph_.options(vertex).size());
    for (uint32_t i = 0; i < picks_.size(); ++i) picks_[i] = {total(i), i, 0};
    if (!graph_.is_chance(vertex)) {
      SortByTotal(std::span(picks_));
      for (size_t i = 1; i < picks_.size(); ++i) {
        for (size_t j = i; j > 0 && overtakes(picks_[j], picks_[j - 1]); --j) {
          std::swap(picks_[j], picks_[j - 1]);
        }
      }
    }
    Weigh(vertex);
  }
  template <typename Total>
  void Rank(VertexId vertex, const Total& total) {
    Rank(vertex, total, [](const Pick&, const Pick&) { return false; });
  }

  // Those that may be taken, the best first, and the others.
  std::span<const Pick> taken() const {
    return std::span(picks_).first(taken_);
  }
  std::span<const Pick> rest() const {
    return std::span(picks_).subspan(taken_);
  }
  // The chance that none is available.
  double undecided() const { return undecided_; }

  std::span<const Pick> all() const { return picks_; }

  // Keeps the order, for another vertex that has the same options.
  void Weigh(VertexId vertex);

 private:
  // Takes the picks in turn, as far as one that is sure.
  template <typename CoinOf>
  void Toss(bool stop_at_infinity, const CoinOf& coin_of);

  const OptionGraph& graph_;
  std::vector<Pick> picks_;
  std::vector<double> tails_;
  size_t taken_ = 0;
  double undecided_ = 1;
};

}  // namespace recourse
