// Kills, a full disk, and a damaged file.
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <future>

#include "absl/time/clock.h"
#include "core/base/random.h"
#include "core/formats/import.h"
#include "tests/service/programs.h"
#include "tests/support/networks.h"
#include "tests/trials/trial.h"

namespace recourse::test {
namespace {

// What a server should hold: a path of arcs, which each have one cost.
struct Road {
  int64_t version = 0;
  std::vector<double> costs;

  bool operator==(const Road&) const = default;
};

absl::StatusOr<Road> RoadIn(const Client& client) {
  RECOURSE_ASSIGN_OR_RETURN(const NetworkInfo info, client.GetNetwork("road"));
  RECOURSE_ASSIGN_OR_RETURN(ByteSource file, client.Download("road"));
  const auto network = Must(ImportNetwork(std::move(file), "road")).network;
  Road road = {info.version};
  for (const ArcId arc : network->arcs())
    road.costs.push_back(network->costs(arc)[0]);
  return road;
}

// These change `road` whether or not they succeed.
absl::Status UploadRoad(const Client& client, Random& random, size_t arcs,
                        Road& road) {
  road = {road.version + 1};
  std::string file = "from,to,cost\n";
  for (size_t arc = 0; arc < arcs; ++arc)
    file += fmt::format("{},{},{}\n", arc, arc + 1,
                        road.costs.emplace_back(random.Below(1'000'000'000)));
  return client.Upload("road", FileOf(file)).status();
}

absl::Status UpdateRoad(const Client& client, Random& random, Road& road) {
  ++road.version;
  std::vector<ArcUpdate> updates;
  for (int i = 0; i < 500; ++i) {
    const size_t arc = random.Below(road.costs.size());
    road.costs[arc] = static_cast<double>(random.Below(1000));
    updates.push_back({fmt::format("{}-{}", arc, arc + 1),
                       ArcUpdate::Kind::kOutcomes,
                       {{road.costs[arc]}}});
  }
  return client.Update("road", updates).status();
}

Client Impatient(const Server& server) {
  return Client(server.address(), {.connect_timeout = absl::Seconds(1),
                                   .patience = absl::ZeroDuration()});
}

void KillDuringWrites(const std::string& store) {
  Server server({}, store);
  Random random(1);
  Road acknowledged;
  Must(UploadRoad(server.client(), random, 1000, acknowledged));
  const int kills = IsLong() ? 200 : 10;
  int landed = 0;
  for (int kill = 0; kill < kills; ++kill) {
    const double share = 0.001 * static_cast<double>(random.Below(3000));
    std::atomic<bool> wrote = false;
    const Client client = Impatient(server);
    Must(server.client().CheckHealth());
    const absl::Time start = absl::Now();
    auto writer = std::async(std::launch::async, [&] {
      for (Road next = acknowledged;; acknowledged = next) {
        const absl::Status status =
            random.Chance(0.4)
                ? UploadRoad(client, random, 500 + random.Below(3000), next)
                : UpdateRoad(client, random, next);
        wrote = true;
        wrote.notify_one();
        if (!status.ok()) return std::pair(status, next);
      }
    });
    // The first write sets the pace, so that kills fall in every phase of one.
    wrote.wait(false);
    absl::SleepFor(share * (absl::Now() - start));
    EXPECT_EQ(server.Stop(SIGKILL), -SIGKILL);
    const auto [status, under_way] = writer.get();
    EXPECT_TRUE(absl::IsUnavailable(status)) << status;
    server.Start();
    const Road found = Must(RoadIn(server.client()));
    ASSERT_TRUE(found == acknowledged || found == under_way) << "kill " << kill;
    landed += found == under_way ? 1 : 0;
    acknowledged = found;
  }
  Figure("{} kills in {} writes; {} fell between a commit and its answer",
         kills, acknowledged.version, landed);
}

TEST(Trial, KillsOnSqlite) { KillDuringWrites(TempFolder().Path("store.db")); }

TEST(Trial, KillsOnPostgres) { KillDuringWrites(Postgres().NewDatabase()); }

// A limit on the size of files stands in for the disk, which takes no
// privilege.
TEST(Trial, FullDisk) {
  const TempFolder folder;
  Server server({}, folder.Path("store.db"));
  const Client client = Impatient(server);
  Random random(1);
  Road acknowledged;
  Must(UploadRoad(server.client(), random, 2000, acknowledged));
  rlimit size = {std::filesystem::file_size(server.store()) + 100'000,
                 RLIM_INFINITY};
  ASSERT_EQ(prlimit(server.id(), RLIMIT_FSIZE, &size, nullptr), 0);
  for (int refused = 0; refused < 6;) {
    Road next = acknowledged;
    const absl::Status status = refused % 2 == 1
                                    ? UploadRoad(client, random, 20'000, next)
                                    : UpdateRoad(client, random, next);
    if (status.ok()) acknowledged = next;
    if (status.ok()) continue;
    ++refused;
    EXPECT_THAT(status.ToString(), testing::ContainsRegex("disk"));
    ASSERT_EQ(Must(RoadIn(client)), acknowledged);
    Must(client.NextHop("road", {}, {"9", "0"}));
  }
  size.rlim_cur = RLIM_INFINITY;
  ASSERT_EQ(prlimit(server.id(), RLIMIT_FSIZE, &size, nullptr), 0);
  Must(UpdateRoad(client, random, acknowledged));
  server.Stop(SIGKILL);
  server.Start();
  EXPECT_EQ(Must(RoadIn(server.client())), acknowledged);
}

TEST(Trial, DamagedFile) {
  const TempFolder folder;
  Random random(1);
  Road stored;
  {
    const Server server({}, folder.Path("sound.db"));
    Must(UploadRoad(server.client(), random, 2000, stored));
    for (int i = 0; i < 2; ++i)
      Must(UpdateRoad(server.client(), random, stored));
  }
  std::map<std::string, int> outcomes;
  size_t name_at = 0;
  for (int trial = 0; trial < (IsLong() ? 600 : 30); ++trial) {
    constexpr size_t kPage = 4096;
    std::string bytes = folder.Read("sound.db");
    const size_t at = random.Below(bytes.size() - kPage);
    if (trial < 4) {
      // The first are in the table of networks and in its index.
      name_at = bytes.find("road", name_at + 1);
      bytes.at(name_at) ^= 1;
    } else if (trial % 5 == 0) {
      bytes.resize(at + 1);
    } else if (trial % 5 == 1) {
      bytes.replace(at - at % kPage, kPage, kPage, '\0');
    } else {
      for (int i = 0; i < 8; ++i)
        bytes[random.Below(bytes.size())] ^=
            static_cast<char>(1 << random.Below(8));
    }
    SCOPED_TRACE(trial);
    try {
      const auto found =
          RoadIn(Server({}, folder.Write("damaged.db", bytes)).client());
      EXPECT_TRUE(found.ok() ? *found == stored
                             : absl::IsDataLoss(found.status()))
          << found.status();
      ++outcomes[found.ok() ? "were served right" : "were reported as damaged"];
    } catch (const std::runtime_error& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr("damaged.db"));
      ++outcomes["stopped the start with an error"];
    }
  }
  for (const auto& [outcome, count] : outcomes) Figure("{} {}", count, outcome);
}

}  // namespace
}  // namespace recourse::test
