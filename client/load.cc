#include "client/load.h"

#include <sys/prctl.h>

#include <chrono>
#include <cmath>
#include <future>
#include <numeric>
#include <thread>

#include "core/base/status.h"
#include "core/evaluation/simulate.h"
#include "core/network/summary.h"

namespace recourse {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr size_t kBuckets = 2500;
constexpr double kBucketWidth = 1.01;

struct Run {
  const Client& client;
  const std::string& name;
  const Network& network;
  const LoadOptions& options;
  std::vector<NodeId> origins;
  std::vector<PolicySpec> specs;
  Clock::time_point start;
};

class Caller {
 public:
  Caller(const Run& run, int index)
      : run_(run), options_(run.options), index_(index) {
    result_.latencies.resize(kBuckets);
  }

  absl::StatusOr<LoadResult> Drive() && {
    // Or each sleep would be 50 µs too long, and that would count as latency.
    prctl(PR_SET_TIMERSLACK, 1);
    Random random = Random(options_.spec.seed).Fork(index_);
    while (!over_) {
      const PolicySpec& spec = run_.specs[random.Below(run_.specs.size())];
      SimulationOptions fleet = {.seed = random.Next(), .max_steps = 10'000};
      fleet.origins.resize(options_.batch == 1 ? 16 : 20'000);
      for (NodeId& origin : fleet.origins)
        origin = run_.origins[random.Below(run_.origins.size())];
      const auto trips = Simulate(run_.network, spec,
                                  std::bind_front(&Caller::Ask, this), fleet);
      if (!over_) RECOURSE_RETURN_IF_ERROR(trips.status());
    }
    result_.seconds = Now();
    for (; options_.rate > 0 && Due() < options_.seconds; ++result_.unsent)
      Record(result_.seconds - Due());
    return std::move(result_);
  }

 private:
  double Now() const { return Seconds(Clock::now() - run_.start).count(); }
  double Due() const {
    if (options_.rate == 0) return Now();
    return static_cast<double>(
               (result_.calls + result_.unsent) * options_.callers + index_) /
           options_.rate;
  }

  void Record(double seconds) {
    const double bucket = std::ceil(std::log(std::max(1.0, 1e6 * seconds)) /
                                    std::log(kBucketWidth));
    ++result_.latencies[std::min(static_cast<size_t>(bucket), kBuckets - 1)];
  }

  absl::StatusOr<std::vector<absl::StatusOr<HopAnswer>>> Call(
      std::span<const HopRequest> requests) const {
    if (options_.batch > 1)
      return run_.client.NextHops(run_.name, options_.spec, requests);
    return std::vector{
        run_.client.NextHop(run_.name, options_.spec, requests[0])};
  }

  absl::StatusOr<std::vector<HopAnswer>> Ask(
      std::span<const HopRequest> requests) {
    std::vector<HopAnswer> answers;
    while (answers.size() < requests.size()) {
      const double due = Due();
      over_ = std::max(due, Now()) >= options_.seconds;
      if (over_) return absl::CancelledError();
      std::this_thread::sleep_until(run_.start + Seconds(due));
      const size_t count =
          std::min<size_t>(options_.batch, requests.size() - answers.size());
      RECOURSE_ASSIGN_OR_RETURN(auto results,
                                Call(requests.subspan(answers.size(), count)));
      Record(Now() - due);
      ++result_.calls;
      for (absl::StatusOr<HopAnswer>& result : results) {
        RECOURSE_ASSIGN_OR_RETURN(answers.emplace_back(), std::move(result));
        ++result_.decisions;
        if (answers.back().action == Action::kArrived) ++result_.arrivals;
        if (answers.back().stale) ++result_.stale;
      }
    }
    return answers;
  }

  const Run& run_;
  const LoadOptions& options_;
  int index_;
  bool over_ = false;
  LoadResult result_;
};

}  // namespace

double LoadResult::Percentile(double percent) const {
  double left = percent / 100 * static_cast<double>(calls + unsent);
  size_t bucket = 0;
  while ((left -= static_cast<double>(latencies[bucket])) > 0 &&
         bucket + 1 < latencies.size())
    ++bucket;
  return 1e-6 * std::pow(kBucketWidth, bucket);
}

absl::StatusOr<LoadResult> RunLoad(const Client& client,
                                   const std::string& name,
                                   const Network& network,
                                   const LoadOptions& options) {
  Run run = {client, name, network, options, LargestComponent(network)};
  const bool given = !options.spec.destination.empty();
  if (run.origins.size() == 1) {
    if (!given)
      return Invalid("no two nodes can reach each other; name a destination");
    std::ranges::copy(network.nodes(), std::back_inserter(run.origins));
  }
  Random random(options.spec.seed);
  for (int i = 0; i < (given ? 1 : options.destinations); ++i) {
    PolicySpec spec = options.spec;
    if (!given)
      spec.destination =
          network.id(run.origins[random.Below(run.origins.size())]);
    RECOURSE_ASSIGN_OR_RETURN(run.specs.emplace_back(), Resolve(spec, network));
    RECOURSE_RETURN_IF_ERROR(
        client.NextHop(name, spec, {spec.destination, spec.destination})
            .status());
  }
  run.start = Clock::now();
  std::vector<std::future<absl::StatusOr<LoadResult>>> callers;
  for (int i = 0; i < options.callers; ++i) {
    callers.push_back(std::async(std::launch::async,
                                 [&run, i] { return Caller(run, i).Drive(); }));
  }
  LoadResult total = {.seconds = options.seconds,
                      .latencies = std::vector<int64_t>(kBuckets)};
  for (auto& caller : callers) {
    RECOURSE_ASSIGN_OR_RETURN(const LoadResult one, caller.get());
    total.seconds = std::max(total.seconds, one.seconds);
    for (const auto count :
         {&LoadResult::calls, &LoadResult::decisions, &LoadResult::arrivals,
          &LoadResult::stale, &LoadResult::unsent}) {
      total.*count += one.*count;
    }
    std::ranges::transform(total.latencies, one.latencies,
                           total.latencies.begin(), std::plus());
  }
  return total;
}

}  // namespace recourse
