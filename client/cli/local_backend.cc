#include <algorithm>
#include <list>
#include <thread>
#include <utility>

#include "client/cli/backend.h"
#include "core/base/status.h"
#include "core/network/schedule.h"

namespace recourse::cli {
namespace {

class Local final : public Backend {
 public:
  explicit Local(std::shared_ptr<const Network> network)
      : solver_(std::move(network)) {}

  const std::string& cost_unit() const override {
    return solver_.network()->cost_unit();
  }

  Units units() const override {
    const Schedule* schedule = solver_.network()->schedule();
    return {cost_unit(), schedule != nullptr ? schedule->zone_name() : ""};
  }

  absl::StatusOr<std::shared_ptr<const Network>> GetNetwork() override {
    return solver_.network();
  }

  absl::StatusOr<Solved> Solve(const SolveQuery& query,
                               const Progress& progress) override {
    const Network& network = *solver_.network();
    if (!query.origin.empty()) {
      RECOURSE_RETURN_IF_ERROR(
          InField("origin", network.GetNode(query.origin).status()));
    }
    RECOURSE_ASSIGN_OR_RETURN(const Solution* solution,
                              Find(query.spec, progress));
    Solved solved;
    RECOURSE_ASSIGN_OR_RETURN(
        solved.report, MakeReport(solver_, *solution, query.origin, progress,
                                  query.confidence));
    if (!query.include_table) return solved;
    const std::span<const double> values = solved.report.values;
    for (const NodeId node : Ids<NodeId>(0, values.size())) {
      solved.table.emplace_back(network.id(node), values[Index(node)]);
    }
    return solved;
  }

  absl::StatusOr<Flows> GetFlows(const PolicySpec& spec,
                                 const Demand& demand) override {
    RECOURSE_ASSIGN_OR_RETURN(const Solution* solution, Find(spec, {}));
    return ComputeFlows(*solution->policy, demand);
  }

  absl::StatusOr<std::vector<SweepCurve>> Sweep(
      const SweepQuery& query) override {
    return SweepWaitingCost(solver_, query);
  }

  absl::StatusOr<std::vector<MatrixColumn>> GetMatrix(
      const MatrixQuery& query) override {
    return ComputeMatrix(
        solver_, query,
        {static_cast<int>(std::thread::hardware_concurrency())});
  }

  absl::StatusOr<HopAnswer> NextHop(const PolicySpec& spec,
                                    const HopRequest& request) override {
    PolicySpec aimed = spec;
    RECOURSE_ASSIGN_OR_RETURN(aimed.destination, DestinationOf(request));
    RECOURSE_ASSIGN_OR_RETURN(const Solution* solution, Find(aimed, {}));
    return AnswerHop(*solution->policy, request);
  }

  absl::StatusOr<std::vector<HopAnswer>> NextHops(
      const PolicySpec& spec, std::span<const HopRequest> requests) override {
    std::vector<HopAnswer> answers;
    for (const HopRequest& request : requests) {
      RECOURSE_ASSIGN_OR_RETURN(answers.emplace_back(), NextHop(spec, request));
    }
    return answers;
  }

 private:
  static constexpr size_t kCacheBytes = size_t{1} << 30;

  struct Cached {
    PolicySpec spec;
    Solution solution;
  };

  // The result is valid until the next call.
  absl::StatusOr<const Solution*> Find(const PolicySpec& spec,
                                       const Progress& progress) {
    const auto found = std::ranges::find(cache_, spec, &Cached::spec);
    if (found != cache_.end()) {
      cache_.splice(cache_.begin(), cache_, found);
      return &found->solution;
    }
    RECOURSE_ASSIGN_OR_RETURN(Solution solution, solver_.Solve(spec, progress));
    bytes_ += solution.policy->ByteSize();
    while (bytes_ > kCacheBytes && !cache_.empty()) {
      bytes_ -= cache_.back().solution.policy->ByteSize();
      cache_.pop_back();
    }
    cache_.push_front({spec, std::move(solution)});
    return &cache_.front().solution;
  }

  Solver solver_;
  std::list<Cached> cache_;  // The latest used first.
  size_t bytes_ = 0;
};

}  // namespace

std::unique_ptr<Backend> LocalBackend(std::shared_ptr<const Network> network) {
  return std::make_unique<Local>(std::move(network));
}

}  // namespace recourse::cli
