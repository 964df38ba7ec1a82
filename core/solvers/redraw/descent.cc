#include "core/solvers/redraw/descent.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/base/status.h"
#include "core/solvers/redraw/chain.h"

namespace recourse {
namespace {

// As shares of a value: a change that may be rounding in one expectation, and
// one that may be rounding in the solution of a chain.
constexpr double kRounding = 2e-15;
constexpr double kChainRounding = 1e-13;

// The positions in the order whose equations may no longer hold.
class DirtySet {
 public:
  explicit DirtySet(size_t size) : words_(size / 64 + 1), size_(size) {}

  void Add(size_t position) {
    words_[position / 64] |= uint64_t{1} << (position % 64);
  }
  void Remove(size_t position) {
    words_[position / 64] &= ~(uint64_t{1} << (position % 64));
  }
  // The first member from `position` on, or at least `end` if it is none
  // before.
  size_t Next(size_t position, size_t end) const {
    size_t word = position / 64;
    uint64_t bits = words_[word] & (UINT64_MAX << (position % 64));
    while (bits == 0) {
      if (++word * 64 >= end) return size_;
      bits = words_[word];
    }
    return word * 64 + std::countr_zero(bits);
  }

 private:
  std::vector<uint64_t> words_;
  size_t size_;
};

class Descent {
 public:
  Descent(const Target& target, std::span<const VertexId> order,
          double tolerance, Values& values)
      : graph_(target.layout->graph()),
        order_(order),
        values_(values),
        expectation_(graph_, target.give_up_cost),
        states_(graph_.size()),
        dirty_(order.size()),
        budget_(kBaseBudget + kBudgetPerOption *
                                  static_cast<int64_t>(graph_.option_count())) {
    for (uint32_t position = 0; position < order.size(); ++position) {
      const VertexId vertex = order[position];
      double cheapest = target.give_up_cost;
      for (const Option& option : graph_.options(vertex)) {
        if (values[option.head] == kInfinity) continue;
        cheapest = std::min(cheapest, option.cost);
      }
      states_[vertex] = {kInfinity, tolerance * cheapest, position};
      dirty_.Add(position);
    }
    window_ = ChooseWindow();
  }

  absl::StatusOr<bool> Run(bool needs_proof, const Progress& progress) && {
    while (true) {
      RECOURSE_RETURN_IF_ERROR(SweepUntilClean(progress));
      if (work_ > budget_) return false;
      if (!needs_proof) return true;
      const std::optional<bool> improved =
          ImprovePolicy(BelowRounding(), budget_ - work_);
      if (!improved.has_value()) return false;
      if (!*improved) return true;
    }
  }

 private:
  // Work is counted in options looked at.
  static constexpr int64_t kBaseBudget = 1'000'000'000;
  static constexpr int64_t kBudgetPerOption = 2'000;
  static constexpr int64_t kWorkBetweenReports = 1'000'000;
  static constexpr int kSweepsBeforeSolving = 64;

  struct State {
    double ceiling = -kInfinity;  // So that other vertices are never dirtied.
    double slack = 0;             // ε c.
    uint32_t position = UINT32_MAX;
  };

  // A change near the destination is passed on to everything behind it, so
  // sweeps work on a window that moves outwards as its near end comes to rest.
  // It must be many arcs deep, or it polishes values that are soon undone.
  size_t ChooseWindow() const {
    constexpr size_t kArcsDeep = 30;
    size_t span = 0;
    size_t arcs = 1;
    for (size_t position = 0; position < order_.size(); position += 16) {
      for (const Predecessor& before : graph_.predecessors(order_[position])) {
        const size_t other = states_[before.tail].position;
        if (other == UINT32_MAX) continue;
        span += std::max(other, position) - std::min(other, position);
        ++arcs;
      }
    }
    return std::max<size_t>(256, kArcsDeep * span / arcs);
  }

  absl::Status SweepUntilClean(const Progress& progress) {
    const size_t size = order_.size();
    // Since the near end last gained ground: the positions swept, and when a
    // linear solve was last tried.
    size_t reached = 0;
    size_t stalled_begin = 0;
    size_t stalled_end = 0;
    int sweeps = 0;
    int64_t work_before = work_;
    int patience = kSweepsBeforeSolving;
    while ((lowest_ = dirty_.Next(lowest_, size)) < size && work_ <= budget_) {
      const size_t end = std::min(size, lowest_ + window_);
      if (lowest_ >= reached + window_ / 4) {
        reached = stalled_begin = lowest_;
        stalled_end = end;
        sweeps = 0;
        work_before = work_;
      }
      stalled_begin = std::min(stalled_begin, lowest_);
      stalled_end = std::max(stalled_end, end);
      Sweep(end);
      if (++sweeps >= patience) {
        const auto stalled =
            order_.subspan(stalled_begin, stalled_end - stalled_begin);
        if (!IteratePolicy(stalled, work_ - work_before)) patience *= 2;
        sweeps = 0;
        work_before = work_;
      }
      if (work_ < next_report_) continue;
      next_report_ = work_ + kWorkBetweenReports;
      RECOURSE_RETURN_IF_ERROR(progress.Report(static_cast<double>(reached) /
                                               static_cast<double>(size)));
    }
    return absl::OkStatus();
  }

  void Sweep(size_t end) {
    for (size_t position = lowest_; position < end;
         position = dirty_.Next(position + 1, end)) {
      dirty_.Remove(position);
      const VertexId vertex = order_[position];
      const Backup backup = expectation_.Evaluate(vertex, values_);
      work_ += 1 + std::ssize(graph_.options(vertex));
      State& state = states_[vertex];
      state.ceiling = backup.ceiling;
      if (values_[vertex] - backup.value >
          std::max(state.slack, kRounding * backup.value)) {
        Lower(vertex, backup.value);
      }
    }
  }

  void Lower(VertexId vertex, double value) {
    values_[vertex] = value;
    for (const Predecessor& before : graph_.predecessors(vertex)) {
      const State& state = states_[before.tail];
      if (before.cheapest + value < state.ceiling) MarkDirty(state.position);
    }
  }

  void MarkDirty(size_t position) {
    dirty_.Add(position);
    lowest_ = std::min(lowest_, position);
  }

  // The vertices for which a sweep proves nothing. One that nothing leads to
  // is on no cycle, and so cannot creep.
  std::vector<VertexId> BelowRounding() const {
    std::vector<VertexId> vertices;
    for (const VertexId vertex : order_) {
      if (states_[vertex].slack < 4 * kRounding * values_[vertex] &&
          !graph_.predecessors(vertex).empty()) {
        vertices.push_back(vertex);
      }
    }
    return vertices;
  }

  // Policy iteration on some vertices, for about as much work as the sweeps
  // took. Returns false if that did not pay for one step.
  bool IteratePolicy(std::span<const VertexId> vertices, int64_t budget) {
    const int64_t limit = work_ + budget + 10'000;
    std::optional<bool> improved = ImprovePolicy(vertices, limit - work_);
    if (!improved.has_value()) return false;
    while (improved.value_or(false)) {
      improved = ImprovePolicy(vertices, limit - work_);
    }
    return true;
  }

  // Gives the vertices the cost of their present best choices, with all other
  // values held. Returns whether that lowered any, or nothing if over budget.
  std::optional<bool> ImprovePolicy(std::span<const VertexId> vertices,
                                    int64_t budget) {
    if (vertices.empty()) return false;
    if (budget < std::ssize(vertices)) return std::nullopt;
    int64_t left = budget;
    const auto costs = SolveChain(ChainOf(vertices), left);
    work_ += budget - left;
    if (!costs) return std::nullopt;
    bool improved = false;
    for (size_t i = 0; i < vertices.size(); ++i) {
      improved |= (*costs)[i] < (1 - kChainRounding) * values_[vertices[i]];
    }
    if (!improved) return false;
    for (size_t i = 0; i < vertices.size(); ++i) {
      if ((*costs)[i] < values_[vertices[i]]) {
        Lower(vertices[i], (*costs)[i]);
        MarkDirty(states_[vertices[i]].position);
      }
    }
    return true;
  }

  std::vector<ChainState> ChainOf(std::span<const VertexId> vertices) {
    chain_indices_.resize(graph_.size(), UINT32_MAX);
    for (uint32_t i = 0; i < vertices.size(); ++i) {
      chain_indices_[vertices[i]] = i;
    }
    std::vector<ChainState> chain(vertices.size());
    for (size_t i = 0; i < vertices.size(); ++i) {
      ChainState& state = chain[i];
      state.if_trapped = values_[vertices[i]];
      for (const auto& [head, cost, probability] :
           expectation_.Branches(vertices[i], values_)) {
        state.cost += probability * cost;
        if (head != kNo<VertexId> && chain_indices_[head] != UINT32_MAX) {
          state.moves.push_back({chain_indices_[head], probability});
          continue;
        }
        state.exit += probability;
        if (head != kNo<VertexId>) state.cost += probability * values_[head];
      }
    }
    for (const VertexId vertex : vertices) chain_indices_[vertex] = UINT32_MAX;
    return chain;
  }

  const OptionGraph& graph_;
  std::span<const VertexId> order_;
  Values& values_;
  Expectation expectation_;
  IdVector<VertexId, State> states_;
  IdVector<VertexId, uint32_t> chain_indices_;
  DirtySet dirty_;
  size_t lowest_ = 0;  // No position before it is dirty.
  size_t window_ = 0;
  int64_t budget_;
  int64_t work_ = 0;
  int64_t next_report_ = 0;
};

}  // namespace

absl::StatusOr<bool> Descend(const Target& target,
                             std::span<const VertexId> order,
                             const DescentOptions& options,
                             const Progress& progress, Values& values) {
  return Descent(target, order, options.tolerance, values)
      .Run(options.needs_proof, progress);
}

}  // namespace recourse
