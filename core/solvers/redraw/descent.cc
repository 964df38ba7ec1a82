#include "core/solvers/redraw/descent.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "core/base/status.h"
#include "core/solvers/redraw/chain.h"
#include "core/solvers/redraw/rows.h"
#include "core/solvers/redraw/sweeper.h"
#include "core/solvers/redraw/warm_up.h"

namespace recourse {
namespace {

// The share of a value that may be rounding in the solution of a chain.
constexpr double kChainRounding = 1e-13;

class Descent {
 public:
  Descent(const Target& target, std::span<const VertexId> order,
          double tolerance, const Values& values)
      : graph_(target.layout->graph()),
        order_(order),
        tolerance_(tolerance),
        rows_(target, order, values),
        sweeper_(rows_, tolerance),
        window_(ChooseWindow()),
        budget_(kBaseBudget + kBudgetPerOption *
                                  static_cast<int64_t>(graph_.option_count())) {
  }

  absl::StatusOr<bool> Run(bool needs_proof, const Progress& progress) {
    if (rows_.size() > kLeastWindow) {
      RECOURSE_RETURN_IF_ERROR(WarmUp(rows_,
                                      static_cast<uint32_t>(std::min<size_t>(
                                          window_ * 3 / 2, rows_.size())),
                                      tolerance_, progress.Stage(0, 0.8)));
    }
    while (true) {
      RECOURSE_RETURN_IF_ERROR(SweepUntilClean(progress.Stage(0.8, 1)));
      if (work() > budget_) return false;
      if (!needs_proof) return true;
      const std::optional<bool> improved =
          ImprovePolicy(BelowRounding(), budget_ - work());
      if (!improved.has_value()) return false;
      if (!*improved) return true;
    }
  }

  void CopyTo(Values& values) const {
    for (uint32_t row = 0; row < rows_.size(); ++row) {
      values[order_[row]] = rows_.value(row);
    }
  }

 private:
  // Work is counted in terms and options looked at.
  static constexpr int64_t kBaseBudget = 1'000'000'000;
  static constexpr int64_t kBudgetPerOption = 2'000;
  static constexpr int64_t kWorkBetweenReports = 1'000'000;
  static constexpr int kRoundsBeforeSolving = 192;
  static constexpr int kMostWidenings = 64;
  static constexpr size_t kLeastWindow = 256;
  static constexpr uint32_t kNotInChain = UINT32_MAX;

  int64_t work() const { return sweeper_.work() + chain_work_; }

  // A change near the destination is passed on to everything behind it, so
  // sweeps work on a window that moves outwards as its near end comes to rest.
  // It must be many arcs deep, or it polishes values that are soon undone.
  size_t ChooseWindow() const {
    constexpr size_t kArcsDeep = 14;
    size_t span = 0;
    size_t arcs = 1;
    for (uint32_t row = 0; row < rows_.size(); row += 16) {
      if (graph_.predecessors(order_[row]).empty()) continue;
      for (const uint32_t head : rows_.heads(row)) {
        if (head >= rows_.size()) continue;
        span += std::max(head, row) - std::min(head, row);
        ++arcs;
      }
    }
    return std::max(kLeastWindow, kArcsDeep * span / arcs);
  }

  // Long arcs can tie the near end to values beyond the window, so it widens
  // with the rounds that gain no ground.
  size_t Widened(int rounds) const {
    return window_ + window_ * std::min(rounds, kMostWidenings) / 8;
  }

  absl::Status SweepUntilClean(const Progress& progress) {
    const size_t size = rows_.size();
    // Since the near end last gained ground: the positions swept, and when a
    // linear solve was last tried.
    size_t reached = 0;
    size_t stalled_begin = 0;
    size_t stalled_end = 0;
    int rounds = 0;
    int64_t work_before = work();
    int patience = kRoundsBeforeSolving;
    for (size_t begin = sweeper_.FirstDirty();
         begin < size && work() <= budget_; begin = sweeper_.FirstDirty()) {
      if (begin >= reached + window_ / 4) {
        reached = stalled_begin = stalled_end = begin;
        rounds = 0;
        work_before = work();
      }
      const size_t end = std::min(size, begin + Widened(rounds));
      stalled_begin = std::min(stalled_begin, begin);
      stalled_end = std::max(stalled_end, end);
      sweeper_.Round(end);
      if (++rounds >= patience) {
        std::vector<uint32_t> stalled(stalled_end - stalled_begin);
        std::iota(stalled.begin(), stalled.end(), stalled_begin);
        if (!IteratePolicy(stalled, work() - work_before)) patience *= 2;
        rounds = 0;
        work_before = work();
      }
      if (work() < next_report_) continue;
      next_report_ = work() + kWorkBetweenReports;
      RECOURSE_RETURN_IF_ERROR(progress.Report(static_cast<double>(reached) /
                                               static_cast<double>(size)));
    }
    return absl::OkStatus();
  }

  // The rows for which a sweep proves nothing. One that nothing leads to is on
  // no cycle, and so cannot creep.
  std::vector<uint32_t> BelowRounding() const {
    std::vector<uint32_t> rows;
    for (uint32_t row = 0; row < rows_.size(); ++row) {
      if (sweeper_.IsBelowRounding(row) &&
          !graph_.predecessors(order_[row]).empty()) {
        rows.push_back(row);
      }
    }
    return rows;
  }

  // Policy iteration on some rows, for about as much work as the sweeps took.
  // Returns false if that did not pay for one step.
  bool IteratePolicy(std::span<const uint32_t> rows, int64_t budget) {
    const int64_t limit = work() + budget + 10'000;
    std::optional<bool> improved = ImprovePolicy(rows, limit - work());
    if (!improved.has_value()) return false;
    while (improved.value_or(false)) {
      improved = ImprovePolicy(rows, limit - work());
    }
    return true;
  }

  // Gives the rows the cost of their present best choices, with all other
  // values held. Returns whether that lowered any, or nothing if over budget.
  std::optional<bool> ImprovePolicy(std::span<const uint32_t> rows,
                                    int64_t budget) {
    if (rows.empty()) return false;
    if (budget < std::ssize(rows)) return std::nullopt;
    int64_t left = budget;
    const auto costs = SolveChain(ChainOf(rows), left);
    chain_work_ += budget - left;
    if (!costs) return std::nullopt;
    bool improved = false;
    for (size_t i = 0; i < rows.size(); ++i) {
      improved |= (*costs)[i] < (1 - kChainRounding) * rows_.value(rows[i]);
    }
    if (!improved) return false;
    for (size_t i = 0; i < rows.size(); ++i) {
      if ((*costs)[i] < rows_.value(rows[i])) {
        sweeper_.Lower(rows[i], (*costs)[i]);
        sweeper_.MarkDirty(rows[i]);
      }
    }
    return true;
  }

  std::vector<ChainState> ChainOf(std::span<const uint32_t> rows) {
    chain_indices_.resize(rows_.position_count(), kNotInChain);
    for (uint32_t i = 0; i < rows.size(); ++i) chain_indices_[rows[i]] = i;
    std::vector<ChainState> chain;
    chain.reserve(rows.size());
    for (const uint32_t row : rows) {
      rows_.Rank(row);
      chain.push_back(StateOf(row));
    }
    for (const uint32_t row : rows) chain_indices_[row] = kNotInChain;
    return chain;
  }

  ChainState StateOf(uint32_t row) const {
    ChainState state = {.cost = rows_.cost(row),
                        .exit = rows_.giving_up(row),
                        .if_trapped = rows_.value(row)};
    const std::span<const uint32_t> heads = rows_.heads(row);
    const std::span<const double> weights = rows_.weights(row);
    for (size_t i = 0; i < heads.size(); ++i) {
      if (weights[i] == 0) continue;
      if (chain_indices_[heads[i]] != kNotInChain) {
        state.moves.push_back({chain_indices_[heads[i]], weights[i]});
      } else {
        state.exit += weights[i];
        state.cost += weights[i] * rows_.value(heads[i]);
      }
    }
    return state;
  }

  const OptionGraph& graph_;
  std::span<const VertexId> order_;
  double tolerance_;
  Rows rows_;
  Sweeper sweeper_;
  size_t window_;
  int64_t budget_;
  std::vector<uint32_t> chain_indices_;
  int64_t chain_work_ = 0;
  int64_t next_report_ = 0;
};

}  // namespace

absl::StatusOr<bool> Descend(const Target& target,
                             std::span<const VertexId> order,
                             const DescentOptions& options,
                             const Progress& progress, Values& values) {
  Descent descent(target, order, options.tolerance, values);
  absl::StatusOr<bool> proved = descent.Run(options.needs_proof, progress);
  descent.CopyTo(values);
  return proved;
}

}  // namespace recourse
