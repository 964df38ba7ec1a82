#include "server/policy_cache.h"

#include <gtest/gtest.h>

#include <future>
#include <semaphore>

#include "tests/support/samples.h"

namespace recourse::test {
namespace {

VersionHandle City(PolicyCache& cache) {
  auto version = std::make_shared<NetworkVersion>(NetworkVersion::Parts{
      .live = LiveArcs(Must(GenerateCity({.size = 30})))});
  cache.Serve(version);
  return version;
}

PolicySpec To(int node) { return {std::to_string(node), Model::kRedraw}; }

std::future<SolutionOr> Request(PolicyCache& cache,
                                const VersionHandle& version, int node,
                                bool gone = false) {
  const auto promise = std::make_shared<std::promise<SolutionOr>>();
  cache.Acquire(
      version, To(node), PolicyCache::Age::kCurrent,
      {.gone = [gone] { return gone; }},
      [promise](const Served& result) { promise->set_value(result.solution); });
  return promise->get_future();
}

TEST(PolicyCache, SolvesOnceForAllWhoAskTogether) {
  PolicyCache cache({.threads = 4});
  const VersionHandle city = City(cache);
  std::vector<std::future<SolutionOr>> results(100);
  for (auto& result : results) result = Request(cache, city, 5);
  std::set<std::shared_ptr<const Solution>> solutions;
  for (auto& result : results) solutions.insert(Must(result.get()));
  EXPECT_EQ(solutions.size(), 1);
}

TEST(PolicyCache, EvictsWhatIsNotUsedButNoPin) {
  const size_t bytes =
      SolvePolicy(Must(GenerateCity({.size = 30})), To(0))->ByteSize();
  PolicyCache cache({.max_bytes = bytes * 15 / 4});
  const VersionHandle city = City(cache);
  cache.Pin(city, To(0));
  for (const int node : {0, 1, 2, 1, 3}) Must(Request(cache, city, node).get());
  std::set<std::string> kept;
  for (const PolicyStatus& status : cache.List(*city, "", 100)) {
    kept.insert(status.spec.destination);
  }
  EXPECT_EQ(kept, (std::set<std::string>{"0", "1", "3"}));
}

TEST(PolicyCache, AnswersFromStaleTablesAndRepairsTheBusiestFirst) {
  PolicyCache cache({.threads = 1});
  const VersionHandle city = City(cache);
  for (const int node : {0, 1, 2}) Must(Request(cache, city, node).get());
  // These hold up the one thread and its two spares.
  std::counting_semaphore<3> held(0);
  std::counting_semaphore<3> released(0);
  std::vector<std::jthread> holders;
  for (const char* group : {"a", "b", "c"}) {
    holders.emplace_back([&, group] {
      Must(cache.Run({group, group}, [&](const Progress&) {
        held.release();
        released.acquire();
        return absl::OkStatus();
      }));
    });
    held.acquire();
  }
  NetworkVersion::Parts parts = city->parts();
  parts.live =
      parts.live->With({{.arc = "0-1", .kind = ArcUpdate::Kind::kClose}});
  ++parts.generation;
  const auto closed = std::make_shared<NetworkVersion>(parts);
  cache.Serve(closed);
  for (const int node : {0, 1, 1, 2})
    EXPECT_TRUE(cache.Peek(*closed, To(node), PolicyCache::Age::kAny)
                    ->IsStale(*closed));
  EXPECT_FALSE(cache.Peek(*closed, To(1), PolicyCache::Age::kCurrent));
  cache.Pin(closed, To(3));
  released.release();
  // The pin is solved after one repair, which must be that of the busiest.
  while (!cache.Find(*closed, PolicyId(To(3)))->result)
    std::this_thread::yield();
  EXPECT_TRUE(cache.Peek(*closed, To(1), PolicyCache::Age::kCurrent));
  for (const int node : {0, 2}) {
    while (!cache.Peek(*closed, To(node), PolicyCache::Age::kCurrent))
      std::this_thread::yield();
  }
  released.release(2);
}

TEST(PolicyCache, StopsASolveAtItsTimeLimit) {
  PolicyCache cache({.solve_timeout = std::chrono::seconds(-1)});
  EXPECT_TRUE(
      absl::IsDeadlineExceeded(Request(cache, City(cache), 0).get().status()));
}

TEST(PolicyCache, DropsASolveThatNobodyWaitsFor) {
  PolicyCache cache({.patience = {}});
  const VersionHandle city = City(cache);
  EXPECT_TRUE(
      absl::IsCancelled(Request(cache, city, 0, /*gone=*/true).get().status()));
  EXPECT_TRUE(cache.List(*city, "", 100).empty());
  EXPECT_TRUE(Request(cache, city, 0).get().ok());
}

}  // namespace
}  // namespace recourse::test
