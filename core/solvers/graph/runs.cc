#include "core/solvers/graph/runs.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "core/solvers/graph/option_graph.h"

namespace recourse {
namespace {

void CutIntoRuns(std::span<const Option> options,
                 std::vector<std::span<const Option>>& runs) {
  const auto continues = [&](size_t i) {
    return options[i - 1].head == options[i].head &&
           options[i - 1].cost <= options[i].cost &&
           options[i - 1].coin != CoinId::kSure;
  };
  runs.clear();
  for (size_t first = 0, end = 1; first < options.size(); first = end++) {
    while (end < options.size() && continues(end)) ++end;
    runs.push_back(options.subspan(first, end - first));
  }
}

// Most networks use a few odds again and again, which then stay in cache.
class OddsPool {
 public:
  explicit OddsPool(const OptionGraph& graph) : graph_(graph) {}

  // The index of those of the run's first block.
  uint32_t Find(std::span<const Option> run) {
    constexpr size_t kMostShared = 1U << 12;
    if (std::ranges::equal(run, coins_, {}, &Option::coin)) return latest_;
    coins_.clear();
    for (const Option& option : run) coins_.push_back(option.coin);
    if (const auto found = shared_.find(coins_); found != shared_.end())
      return latest_ = found->second;
    latest_ = static_cast<uint32_t>(odds_.size());
    if (shared_.size() < kMostShared) shared_[coins_] = latest_;
    AddLatest();
    return latest_;
  }

  std::vector<BlockOdds> Take() && {
    odds_.shrink_to_fit();
    return std::move(odds_);
  }

 private:
  void AddLatest() {
    double none_before = 1;
    for (size_t first = 0; first < coins_.size(); first += kBlock) {
      BlockOdds& odds = odds_.emplace_back();
      double none = 1;
      for (size_t i = 0; i < kBlock; ++i) {
        const Coin coin = first + i < coins_.size()
                              ? graph_.coin(coins_[first + i])
                              : Coin{0, 1};
        odds.first[i] = none_before * none * coin.available;
        none *= coin.unavailable;
        odds.none[i] = none;
      }
      none_before *= none;
    }
  }

  const OptionGraph& graph_;
  std::vector<BlockOdds> odds_;
  absl::flat_hash_map<std::vector<CoinId>, uint32_t> shared_;
  std::vector<CoinId> coins_;  // Of the latest run.
  uint32_t latest_ = 0;
};

}  // namespace

Runs::Runs(const OptionGraph& graph) {
  runs_.Reserve(graph.predecessor_count());
  OddsPool pool(graph);
  std::vector<std::span<const Option>> runs;
  uint32_t first = 0;
  for (const VertexId vertex : graph.vertices()) {
    CutIntoRuns(graph.options(vertex), runs);
    const bool with_odds = !graph.is_chance(vertex) &&
                           graph.shares(vertex).empty() &&
                           runs.size() <= kMostRuns &&
                           graph.options(vertex).size() <= kMostOptions;
    for (const std::span<const Option> run : runs) {
      const auto size = static_cast<uint32_t>(run.size());
      runs_.Add(
          {run[0].head, first, size, with_odds ? pool.Find(run) : kNoOdds});
      first += size;
    }
    runs_.EndList();
  }
  odds_ = std::move(pool).Take();
}

}  // namespace recourse
