#include "server/store/store.h"

#include <gmock/gmock.h>

#include <map>

#include "core/base/random.h"
#include "server/store/sqlite.h"
#include "tests/service/programs.h"
#include "tests/service/samples.h"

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

TEST(Store, MatchesAModelAcrossReopens) {
  struct Expected {
    int64_t version = 0;
    std::string file;
    std::set<std::string> pins;
  };
  const TempFolder folder;
  std::unique_ptr<Store> store;
  std::map<std::string, Expected> model;
  Random random(1);
  for (int step = 0; step < 300; ++step) {
    if (step % 25 == 0) {
      store.reset();
      store = Must(OpenSqliteStore(folder.Path("store.db")));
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
      EXPECT_EQ(Must(store->GetNetwork(name)).version, expected.version);
      EXPECT_EQ(ReadAll(store->ReadFile(name, expected.version)),
                expected.file);
      std::set<std::string> pins;
      for (const auto& pin : Must(store->ListPins(name))) pins.insert(pin.key);
      EXPECT_EQ(pins, expected.pins);
    }
  }
}

TEST(Store, KeepsEachVersionsUpdatesAcrossRollbacksAndReopens) {
  using Held = std::map<std::pair<std::string, int64_t>, std::string>;
  const TempFolder folder;
  std::unique_ptr<Store> store;
  std::vector<std::pair<std::string, Held>> model(
      1);  // The file and updates, by version.
  Random random(1);
  for (int step = 0; step < 300; ++step) {
    if (step % 40 == 0) {
      store.reset();
      store = Must(OpenSqliteStore(folder.Path("store.db"), 5));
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
      Must(store->PutUpdates("n", batch, {}, absl::OkStatus(), {}));
    }
    const auto kept = Must(store->ListVersions("n"));
    ASSERT_EQ(kept.back().version, step + 1);
    EXPECT_LE(kept.size(), 9);
    for (const StoredVersion& version : kept) {
      Held found;
      for (const auto& [arc, kind, update] :
           Must(store->ListUpdates("n", version.version)))
        found[{arc, kind}] += update;
      ASSERT_EQ(std::pair(ReadAll(store->ReadFile("n", version.file)), found),
                model[version.version])
          << "step " << step;
    }
  }
  store.reset();
  EXPECT_LT(Must(Must(Sqlite::Open(folder.Path("store.db")))
                     .Number("SELECT count(*) FROM updates")),
            9 * 10);
}

TEST(Store, LeavesAFileThatItCannotReadAsItIs) {
  const TempFolder folder;
  folder.Write("text", std::string(5000, 'x'));
  Must(Must(Sqlite::Open(folder.Path("foreign"))).Script("CREATE TABLE t (a)"));
  Must(OpenSqliteStore(folder.Path("later")));
  Must(Must(Sqlite::Open(folder.Path("later")))
           .Script("PRAGMA user_version=99"));
  for (const auto& [name, cause] : {std::pair{"text", "not a database"},
                                    {"foreign", "another program"},
                                    {"later", "format version 99"}}) {
    const std::string before = folder.Read(name);
    EXPECT_THAT(OpenSqliteStore(folder.Path(name)).status().ToString(),
                HasSubstr(cause));
    EXPECT_EQ(folder.Read(name), before);
  }
}

TEST(Store, ADamagedNetworkDoesNotStopTheOthers) {
  Server server;
  server.Upload("bad", kFork);
  server.Upload("good", kFork);
  server.Stop();
  Must(Must(Sqlite::Open(server.store()))
           .Script("UPDATE chunks SET bytes = substr(bytes, 1, 60) WHERE "
                   "network = 'bad'"));
  server.Start();
  const Client client = server.client();
  const HopRequest request = {.destination = "t", .at = "s"};
  EXPECT_TRUE(client.NextHop("good", {}, request).ok());
  EXPECT_TRUE(absl::IsDataLoss(client.NextHop("bad", {}, request).status()));
  EXPECT_FALSE(Must(client.GetNetwork("bad")).damage.ok());
  server.Upload("bad", kFork);
  EXPECT_TRUE(client.NextHop("bad", {}, request).ok());
}

}  // namespace
}  // namespace recourse::test
