#include "server/store/store.h"

#include <gmock/gmock.h>

#include <map>

#include "core/base/random.h"
#include "server/store/database.h"
#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

std::string ReadAll(const ByteSource& source) {
  std::string bytes;
  for (std::string_view piece; !(piece = Must(source())).empty();) {
    bytes += piece;
  }
  return bytes;
}

// Gives the first cell, if there is one.
int64_t RunSql(const std::string& store, const std::string& sql) {
  const auto db = Must(OpenDatabase(store, Database::Access::kWrite));
  std::vector<Database::Row> rows;
  Must(db->Transaction(Database::Access::kWrite, [&] {
    rows = Must(db->Query(sql));
    return absl::OkStatus();
  }));
  return rows.empty() ? 0 : rows[0][0].number;
}

TEST(Store, MatchesAModelAcrossReopens) {
  struct Expected {
    int64_t version = 0;
    std::string file;
    std::set<std::string> pins;
  };
  const TempFolder folder;
  const std::string location = NewStore(folder);
  std::unique_ptr<Store> store;
  std::map<std::string, Expected> model;
  Random random(1);
  for (int step = 0; step < 300; ++step) {
    if (step % 25 == 0) {
      store.reset();
      store = Must(OpenStore(location));
    }
    const std::string id = "n'; --" + std::to_string(random.Below(4));
    const std::string key = std::to_string(random.Below(3));
    const size_t operation = random.Below(5);
    if (operation < 2) {
      const std::string tail(random.Below(9000) + 1, '\0');
      Must(store->PutNetwork(id, {key, tail}, {}));
      ++model[id].version;
      model[id].file = key + tail;
    } else if (operation == 2) {
      EXPECT_EQ(store->DeleteNetwork(id, {}).ok(), model.erase(id) == 1);
    } else if (model.contains(id) && operation == 3) {
      Must(store->PutPin(id, {key, "spec"}, {}));
      model[id].pins.insert(key);
    } else if (model.contains(id)) {
      Must(store->DeletePins(id, "policy", {key}, absl::OkStatus(), {}));
      model[id].pins.erase(key);
    }
    ASSERT_EQ(Must(store->ListNetworks()).size(), model.size());
    for (const auto& [name, expected] : model) {
      const Snapshot stored = Must(store->Read(name, nullptr));
      EXPECT_EQ(stored.head.network.version, expected.version);
      EXPECT_EQ(ReadAll(store->ReadFile(name, stored.head.network.file)),
                expected.file);
      std::set<std::string> pins;
      for (const auto& pin : stored.pins) pins.insert(pin.key);
      EXPECT_EQ(pins, expected.pins);
    }
  }
}

TEST(Store, KeepsEachVersionsUpdatesAcrossRollbacksAndReopens) {
  using Held = std::map<std::pair<std::string, int64_t>, std::string>;
  const TempFolder folder;
  const std::string location = NewStore(folder);
  std::unique_ptr<Store> store;
  std::vector<std::pair<std::string, Held>> model(
      1);  // The file and updates, by version.
  std::vector<StoredNetwork> stored(1);
  Random random(1);
  for (int step = 0; step < 300; ++step) {
    if (step % 40 == 0) {
      store.reset();
      store = Must(OpenStore(location, 5));
    }
    auto& [file, held] = model.emplace_back(model.back());
    if (step == 0 || random.Chance(0.1)) {
      Must(store->PutNetwork("n", {file = std::to_string(step)}, {}));
      std::erase_if(held,
                    [](const auto& one) { return one.first.second == 0; });
    } else if (random.Chance(0.2)) {
      const auto kept = Must(store->ListVersions("n"));
      const int64_t version = kept[random.Below(kept.size())].version;
      Must(store->RollBack("n", version, {}));
      model.back() = model[version];
    } else {
      std::vector<StoredUpdate> batch(random.Below(6));
      for (StoredUpdate& one : batch) {
        one = {std::to_string(random.Below(3)),
               static_cast<int64_t>(random.Below(3)),
               random.Chance(0.3) ? "" : std::to_string(random.Next())};
        held[{one.arc, one.kind}] = one.update;
        if (one.update.empty()) held.erase({one.arc, one.kind});
      }
      Must(store->PutUpdates(stored.back(), batch, absl::OkStatus(), {}));
    }
    const auto kept = Must(store->ListVersions("n"));
    ASSERT_EQ(kept.back().version, step + 1);
    EXPECT_LE(kept.size(), 9);
    stored.push_back(Must(store->Read("n", nullptr)).head.network);
    for (const StoredVersion& version : kept)
      ASSERT_EQ(ReadAll(store->ReadFile("n", version.file)),
                model[version.version].first);
    // A replica catches up from any earlier version.
    for (int known = std::max(0, step - 8); known <= step; ++known) {
      const Snapshot now = Must(store->Read("n", &stored[known]));
      Held found = now.changed_arcs ? model[known].second : Held();
      std::erase_if(found, [&](const auto& one) {
        return std::ranges::count(*now.changed_arcs, one.first.first) > 0;
      });
      for (const auto& [arc, kind, update] : Must(now.updates))
        found[{arc, kind}] += update;
      ASSERT_EQ(found, model.back().second) << "step " << step;
    }
  }
  EXPECT_EQ(store->PutUpdates(stored[1], {}, absl::OkStatus(), {}).status(),
            Outdated());
  store.reset();
  EXPECT_LT(RunSql(location, "SELECT count(*) FROM updates"), 9 * 10);
}

TEST(Store, LeavesWhatItCannotReadAsItIs) {
  const TempFolder folder;
  const std::string later = NewStore(folder);
  Must(OpenStore(later));
  RunSql(later, later.starts_with('/') ? "PRAGMA user_version = 99"
                                       : "UPDATE format SET version = 99");
  EXPECT_THAT(OpenStore(later).status().ToString(),
              HasSubstr("format version 99"));
  folder.Write("text", std::string(5000, 'x'));
  RunSql(folder.Path("foreign"), "CREATE TABLE t (a)");
  for (const auto& [name, cause] :
       {std::pair{"text", "not a database"}, {"foreign", "another program"}}) {
    const std::string before = folder.Read(name);
    EXPECT_THAT(OpenStore(folder.Path(name)).status().ToString(),
                HasSubstr(cause));
    EXPECT_EQ(folder.Read(name), before);
  }
}

TEST(Store, ADamagedNetworkDoesNotStopTheOthers) {
  Server server;
  for (const char* name : {"file", "record", "update", "good"}) {
    server.Upload(name, kFork);
    const ArcUpdate closure = {"s-t", ArcUpdate::Kind::kClose};
    Must(server.client().Update(name, {&closure, 1}));
  }
  server.Stop();
  for (const char* damage :
       {"UPDATE chunks SET bytes = substr(bytes, 1, 60) WHERE network = 'file'",
        "UPDATE networks SET version = 1 WHERE id = 'record'",
        "DELETE FROM updates WHERE network = 'update'"})
    RunSql(server.store(), damage);
  server.Start();
  const Client client = server.client();
  const HopRequest request = {.destination = "t", .at = "s"};
  EXPECT_EQ(Must(client.NextHop("good", {}, request)).step.arc, "s-a");
  EXPECT_EQ(server.Metric("recourse_damaged_networks"), 3);
  for (const char* name : {"file", "record", "update"}) {
    EXPECT_TRUE(absl::IsDataLoss(client.NextHop(name, {}, request).status()))
        << name;
    EXPECT_FALSE(Must(client.GetNetwork(name)).damage.ok());
  }
  server.Upload("file", kFork);
  Must(client.RollBack("record", 2));
  Must(client.RollBack("update", 1));
  for (const char* name : {"file", "record"})
    EXPECT_EQ(Must(client.NextHop(name, {}, request)).step.arc, "s-a");
  EXPECT_TRUE(client.NextHop("update", {}, request).ok());
}

}  // namespace
}  // namespace recourse::test
