// Two replicas in one process, with all their threads at work.
#include <gtest/gtest.h>

#include <future>

#include "core/base/random.h"
#include "proto/convert.h"
#include "server/router.h"
#include "tests/service/postgres.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

struct Replica {
  explicit Replica(const std::string& url) : store(Must(OpenStore(url, 4))) {
    Must(catalog.Load());
  }

  Router::ResponseOr Ask(int destination) {
    const v1::NextHopRequest request = ToProto(
        "city", {.model = Model::kRedraw}, {std::to_string(destination), "0"});
    if (auto now = router.AnswerNow(request)) return *now;
    const auto answer = std::make_shared<std::promise<Router::ResponseOr>>();
    router.Answer(request, caller, [answer](Router::ResponseOr got) {
      answer->set_value(std::move(got));
    });
    return answer->get_future().get();
  }

  std::string State() {
    const VersionHandle version = Must(catalog.Get("city"));
    std::string state = JsonOf(*version->solver().network());
    for (const PolicyStatus& policy : cache.List(*version, "", 100))
      state += policy.pinned ? policy.id : "";
    return state + std::to_string(version->stored().version);
  }

  const Caller caller;
  std::unique_ptr<Store> store;
  PolicyCache cache{{.max_bytes = 20'000, .threads = 2}};
  Catalog catalog{*store, cache};
  Router router{catalog, cache, 2};
};

void WriteAtRandom(Catalog& catalog, const std::shared_ptr<const Network>& city,
                   Random random) {
  for (int step = 0; step < 40; ++step) {
    const size_t kind = random.Below(10);
    if (kind == 0) {
      Must(catalog.Put("city", city, {}));
    } else if (kind == 1) {
      const absl::Status status =
          catalog
              .RollBack("city", Must(catalog.Versions("city")).front().version,
                        {})
              .status();
      EXPECT_TRUE(status.ok() || absl::IsNotFound(status)) << status;
    } else if (kind == 2) {
      const std::string id =
          Must(catalog.Pin("city", {std::to_string(random.Below(4))}, {}));
      if (random.Chance(0.5)) catalog.Unpin("city", id, {}).IgnoreError();
    } else {
      const ArcId arc = IdAt<ArcId>(random.Below(12));
      Must(catalog.Update(
          "city",
          {{{.arc = std::string(city->id(arc)),
             .kind = kind == 3 ? ArcUpdate::Kind::kReset
                               : ArcUpdate::Kind::kOutcomes,
             .outcomes = {{1.0 + static_cast<double>(random.Below(90))}}}}},
          {}));
    }
  }
}

TEST(Replicas, AgreeAfterWritingAtOnceWhileVehiclesAsk) {
  Postgres postgres;
  const std::string url = postgres.NewDatabase();
  const auto city = Must(GenerateCity({.size = 8}));
  std::array<Replica, 2> replicas = {Replica(url), Replica(url)};
  Must(replicas[0].catalog.Put("city", city, {}));
  {
    std::vector<std::jthread> vehicles;
    std::vector<std::future<void>> writers;
    for (int seed = 0; Replica & replica : replicas) {
      EXPECT_TRUE(replica.Ask(1).ok());
      writers.push_back(std::async(std::launch::async, WriteAtRandom,
                                   std::ref(replica.catalog), city,
                                   Random(++seed)));
      vehicles.emplace_back([&replica](const std::stop_token& stop) {
        for (int i = 0; !stop.stop_requested(); ++i) {
          EXPECT_EQ(Must(replica.Ask(1 + i % 20)).action(), v1::ACTION_GO);
          EXPECT_LE(replica.cache.GetStatistics().pins, 8);
        }
      });
    }
    for (auto& writer : writers) writer.get();
  }
  Replica late(url);
  for (Replica& replica : replicas)
    Eventually("the replicas agree",
               [&] { return replica.State() == late.State(); });
}

}  // namespace
}  // namespace recourse::test
