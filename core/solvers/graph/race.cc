#include "core/solvers/graph/race.h"

#include <algorithm>
#include <array>
#include <bit>

#ifdef __x86_64__
#define RECOURSE_WIDE [[gnu::target("avx2")]]
#else
#define RECOURSE_WIDE
#endif

namespace recourse {
namespace {

using TwoDoubles = double __attribute__((vector_size(16)));
using FourDoubles = double __attribute__((vector_size(32)));

// One vertex at one set of values. It is all inlined, and so compiled for the
// processor that its caller is for. `x - Vector{}` has x in every lane.
template <typename Vector, bool kWithMargins>
class Heat {
 public:
  [[gnu::always_inline]] Heat(const OptionGraph& graph, VertexId vertex,
                              double give_up_cost)
      : graph_(graph),
        runs_(graph.runs()[vertex]),
        give_up_cost_(give_up_cost),
        ceiling_(give_up_cost) {}

  [[gnu::always_inline]] Backup Evaluate(const double* values) {
    const auto value_of = [&](size_t run) {
      return values[Index(runs_[run].head)];
    };
    for (uint32_t left = Entrants(value_of); left != 0; left &= left - 1) {
      const int run = std::countr_zero(left);
      Enter(run, value_of(run));
    }
    Four sum = {};
    for (const Block& block : blocks()) {
#pragma GCC unroll 2
      for (size_t p = 0; p < kParts; ++p) {
        const Vector total = block.totals[p];
        sum[p] += total < give_up_cost_ ? block.weights[p] * total : Vector{};
      }
    }
    const double giving_up = GivingUp();
    return {giving_up > 0 ? Sum(sum) + giving_up * give_up_cost_ : Sum(sum),
            ceiling_};
  }

  [[gnu::always_inline]] Race::Step Weigh(const Race::Terms& terms) {
    const uint32_t entrants =
        Entrants([&](size_t run) { return terms.values[run]; });
    // Finite, so that Infinity has an infinite margin.
    const double highest =
        std::min(ceiling_, std::numeric_limits<double>::max());
    for (size_t run = 0; run < runs_.size(); ++run) {
      terms.weights[run] = 0;
      terms.margins[run] = kMarginShare * leasts_[run] - highest;
    }
    for (uint32_t left = entrants; left != 0; left &= left - 1) {
      const int run = std::countr_zero(left);
      terms.margins[run] =
          kMarginShare * Enter(run, terms.values[run]) - highest;
    }
    Four cost = {};
    for (const Block& block : blocks()) {
      Four weights;
      Four margins;
#pragma GCC unroll 2
      for (size_t p = 0; p < kParts; ++p) {
        const Vector total = block.totals[p];
        const Vector ceiling = highest - Vector{};
        const Vector ahead = total < give_up_cost_ ? block.ahead[p] : ceiling;
        margins[p] = kMarginShare * total - (ahead < ceiling ? ahead : ceiling);
        weights[p] = total < give_up_cost_ ? block.weights[p] : Vector{};
        cost[p] += weights[p] * block.costs[p];
      }
      terms.weights[block.run] += Sum(weights);
      terms.margins[block.run] = Least(margins, terms.margins[block.run]);
    }
    return {Sum(cost), GivingUp()};
  }

 private:
  static constexpr size_t kWidth = sizeof(Vector) / sizeof(double);
  static constexpr size_t kParts = kBlock / kWidth;
  using Four = std::array<Vector, kParts>;

  struct Block {
    Four costs;
    Four totals;
    Four weights;  // The chance of being taken, against the blocks met so far.
    Four ahead;    // The nearest of their totals that is.
    const BlockOdds* odds;
    int run;
  };

  template <typename Lane>
  [[gnu::always_inline]] static void Fill(Four& four, const Lane& lane) {
    if constexpr (kParts == 1) {
      four[0] = Vector{lane(0), lane(1), lane(2), lane(3)};
    } else {
      four[0] = Vector{lane(0), lane(1)};
      four[1] = Vector{lane(2), lane(3)};
    }
  }
  [[gnu::always_inline]] static double At(const Four& four, size_t i) {
    return four[i / kWidth][i % kWidth];
  }
  [[gnu::always_inline]] static TwoDoubles Half(const Four& four, size_t half) {
    return TwoDoubles{At(four, 2 * half), At(four, 2 * half + 1)};
  }
  [[gnu::always_inline]] static double Sum(const Four& four) {
    const TwoDoubles two = Half(four, 0) + Half(four, 1);
    return two[0] + two[1];
  }
  [[gnu::always_inline]] static double Least(const Four& four, double other) {
    const auto least = [](TwoDoubles a, TwoDoubles b) { return a < b ? a : b; };
    const TwoDoubles two =
        least(least(Half(four, 0), TwoDoubles{other, other}), Half(four, 1));
    return least(two, TwoDoubles{two[1], two[0]})[0];
  }

  [[gnu::always_inline]] std::span<const Block> blocks() const {
    return {blocks_.data(), size_};
  }

  // Finds the ceiling. Returns a bit for each run that starts below it.
  template <typename ValueOf>
  [[gnu::always_inline]] uint32_t Entrants(const ValueOf& value_of) {
    for (size_t run = 0; run < runs_.size(); ++run) {
      static constexpr std::array kIfSure = {kInfinity,
                                             0.0};  // Saves a branch.
      const std::span<const Option> options = graph_.options(runs_[run]);
      const Option& last = options.back();
      leasts_[run] = options.front().cost + value_of(run);
      ceiling_ =
          std::min(ceiling_, last.cost + kIfSure[last.coin == CoinId::kSure] +
                                 value_of(run));
    }
    uint32_t entrants = 0;
    for (size_t run = runs_.size(); run-- > 0;) {
      entrants =
          2 * entrants + (static_cast<uint32_t>(leasts_[run] <= ceiling_) &
                          static_cast<uint32_t>(leasts_[run] < give_up_cost_));
    }
    return entrants;
  }

  // Adds the run's blocks as far as the ceiling. Returns the next total.
  [[gnu::always_inline]] double Enter(int run, double value) {
    std::span<const Option> options = graph_.options(runs_[run]);
    const size_t rivals = size_;
    for (const BlockOdds* odds = graph_.runs().odds(runs_[run]);; ++odds) {
      Block& block = blocks_[size_++];
      block.odds = odds;
      block.run = run;
      Fill(block.costs, [&](size_t i) {
        return options[std::min(i, options.size() - 1)].cost;
      });
      Fill(block.weights, [&](size_t i) { return odds->first[i]; });
#pragma GCC unroll 2
      for (size_t p = 0; p < kParts; ++p) {
        block.totals[p] = block.costs[p] + value;
        if constexpr (kWithMargins) block.ahead[p] = -kInfinity - Vector{};
      }
      for (size_t rival = 0; rival < rivals; ++rival) {
        Face</*kWinsTies=*/false>(block, blocks_[rival]);
        Face</*kWinsTies=*/true>(blocks_[rival], block);
      }
      if (options.size() <= kBlock) return kInfinity;
      options = options.subspan(kBlock);
      if (options[0].cost + value > ceiling_) return options[0].cost + value;
    }
  }

  template <bool kWinsTies>
  [[gnu::always_inline]] static void Face(Block& block, const Block& rival) {
#pragma GCC unroll 2
    for (size_t p = 0; p < kParts; ++p) {
      const Vector total = block.totals[p];
      Vector unbeaten = 1 - Vector{};
      Vector ahead = -kInfinity - Vector{};
#pragma GCC unroll 4
      for (size_t i = 0; i < kBlock; ++i) {
        const Vector other = At(rival.totals, i) - Vector{};
        const auto behind = kWinsTies ? other < total : other <= total;
        unbeaten = behind ? rival.odds->none[i] - Vector{} : unbeaten;
        ahead = behind ? other : ahead;
      }
      block.weights[p] *= unbeaten;
      if constexpr (kWithMargins)
        block.ahead[p] = ahead > block.ahead[p] ? ahead : block.ahead[p];
    }
  }

  [[gnu::always_inline]] double GivingUp() const {
    if (ceiling_ < give_up_cost_) return 0;
    double chance = 1;
    for (const Block& block : blocks()) {
      double none = 1;
      for (size_t i = 0; i < kBlock && At(block.totals, i) < give_up_cost_; ++i)
        none = block.odds->none[i];
      chance *= none;
    }
    return chance;
  }

  const OptionGraph& graph_;
  std::span<const Run> runs_;
  double give_up_cost_;
  double ceiling_;
  size_t size_ = 0;
  std::array<double, Runs::kMostRuns> leasts_;  // The first total of each.
  std::array<Block, Runs::kMostOptions / kBlock + Runs::kMostRuns> blocks_;
};

RECOURSE_WIDE Backup EvaluateWide(const OptionGraph& graph, VertexId vertex,
                                  double give_up_cost, const double* values) {
  return Heat<FourDoubles, false>(graph, vertex, give_up_cost).Evaluate(values);
}

RECOURSE_WIDE Race::Step WeighWide(const OptionGraph& graph, VertexId vertex,
                                   double give_up_cost,
                                   const Race::Terms& terms) {
  return Heat<FourDoubles, true>(graph, vertex, give_up_cost).Weigh(terms);
}

}  // namespace

Race::Width Race::Widest() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return Width::kFour;
#endif
  return Width::kTwo;
}

Backup Race::Evaluate(VertexId vertex, const double* values) const {
  return width_ == Width::kFour
             ? EvaluateWide(graph_, vertex, give_up_cost_, values)
             : Heat<TwoDoubles, false>(graph_, vertex, give_up_cost_)
                   .Evaluate(values);
}

Race::Step Race::Weigh(VertexId vertex, const Terms& terms) const {
  return width_ == Width::kFour
             ? WeighWide(graph_, vertex, give_up_cost_, terms)
             : Heat<TwoDoubles, true>(graph_, vertex, give_up_cost_)
                   .Weigh(terms);
}

}  // namespace recourse
