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
      EXPECT_EQ(ReadAll(store->ReadNetwork(name)), expected.file);
      std::set<std::string> pins;
      for (const auto& pin : Must(store->ListPins(name))) pins.insert(pin.key);
      EXPECT_EQ(pins, expected.pins);
    }
  }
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
