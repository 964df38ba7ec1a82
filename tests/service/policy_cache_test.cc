#include "server/policy_cache.h"

#include <gtest/gtest.h>

#include <future>

#include "tests/service/samples.h"

namespace recourse::test {
namespace {

VersionHandle City() {
  auto version = std::make_shared<NetworkVersion>();
  version->solver = std::make_unique<Solver>(Must(GenerateCity({.size = 30})));
  return version;
}

PolicySpec To(int node) { return {std::to_string(node), Model::kRedraw}; }

std::future<SolutionOr> Request(PolicyCache& cache,
                                const VersionHandle& version, int node,
                                bool gone = false) {
  const auto promise = std::make_shared<std::promise<SolutionOr>>();
  cache.Acquire(
      version, To(node), [gone] { return gone; },
      [promise](const SolutionOr& result) { promise->set_value(result); });
  return promise->get_future();
}

TEST(PolicyCache, SolvesOnceForAllWhoAskTogether) {
  PolicyCache cache({.threads = 4});
  const VersionHandle city = City();
  std::vector<std::future<SolutionOr>> results(100);
  for (auto& result : results) result = Request(cache, city, 5);
  std::set<std::shared_ptr<const Solution>> solutions;
  for (auto& result : results) solutions.insert(Must(result.get()));
  EXPECT_EQ(solutions.size(), 1);
}

TEST(PolicyCache, EvictsTheLeastRecentlyUsedButNoPin) {
  const VersionHandle city = City();
  const size_t bytes = Must(city->solver->Solve(To(0))).policy->ByteSize();
  PolicyCache cache({.max_bytes = bytes * 7 / 2});
  cache.Pin(city, To(0));
  for (const int node : {0, 1, 2, 1, 3}) Must(Request(cache, city, node).get());
  std::set<std::string> kept;
  for (const PolicyStatus& status : cache.List(*city, "", 100)) {
    kept.insert(status.spec.destination);
  }
  EXPECT_EQ(kept, (std::set<std::string>{"0", "1", "3"}));
}

TEST(PolicyCache, StopsASolveAtItsTimeLimit) {
  PolicyCache cache({.solve_timeout = std::chrono::seconds(-1)});
  EXPECT_TRUE(
      absl::IsDeadlineExceeded(Request(cache, City(), 0).get().status()));
}

TEST(PolicyCache, DropsASolveThatNobodyWaitsFor) {
  PolicyCache cache({.patience = {}});
  const VersionHandle city = City();
  EXPECT_TRUE(
      absl::IsCancelled(Request(cache, city, 0, /*gone=*/true).get().status()));
  EXPECT_TRUE(cache.List(*city, "", 100).empty());
  EXPECT_TRUE(Request(cache, city, 0).get().ok());
}

}  // namespace
}  // namespace recourse::test
