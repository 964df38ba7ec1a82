#include <gmock/gmock.h>

#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

// All that an operator can see of a server's data.
std::string AllStoredIn(const Server& server) {
  std::string all = Cli(Arguments{"list", "--json"} + server.flag()).out;
  for (const NetworkInfo& network : Must(server.client().ListNetworks())) {
    all += Cli(Arguments{"versions", network.id, "--json"} + server.flag()).out;
    all +=
        Cli(Arguments{"download", network.id, "-o", "-"} + server.flag()).out;
    for (const PolicyInfo& policy :
         Must(server.client().ListPolicies(network.id)))
      all += policy.id;
  }
  return all;
}

Outcome Copy(const std::string& verb, const std::string& file,
             const std::string& store) {
  return RunProgram("recourse-server", {verb, file, "--store", store});
}

TEST(Backup, MovesEverythingFromOneStoreToTheOtherAndBack) {
  const TempFolder folder;
  const Server first({}, folder.Path("first.db"));
  first.Upload("city", CityJson(5));
  first.Upload("fork", kFork);
  const ArcUpdate closure = {"s-t", ArcUpdate::Kind::kClose};
  Must(first.client().Update("fork", {&closure, 1}, {.request_id = "once"}));
  Must(first.client().Pin("fork", {"t"}));
  const std::string stored = AllStoredIn(first);
  EXPECT_THAT(stored, HasSubstr("Infinity"));

  Postgres postgres;
  const Server second({}, postgres.NewDatabase());
  EXPECT_EQ(Copy("backup", folder.Path("one"), first.store()).out,
            "Backed up 2 networks.\n");
  EXPECT_EQ(Copy("restore", folder.Path("one"), second.store()).out,
            "Restored 2 networks.\n");
  Eventually("the running replica has them",
             [&] { return AllStoredIn(second) == stored; });
  EXPECT_THAT(Copy("restore", folder.Path("one"), second.store()).err,
              HasSubstr("empty one"));
  EXPECT_THAT(Copy("backup", folder.Path("one"), second.store()).err,
              HasSubstr("exists"));

  EXPECT_EQ(Copy("backup", folder.Path("two"), second.store()).code, 0);
  EXPECT_EQ(Copy("restore", folder.Path("two"), folder.Path("third.db")).code,
            0);
  const Server third({}, folder.Path("third.db"));
  EXPECT_EQ(AllStoredIn(third), stored);
  EXPECT_EQ(
      Must(third.client().Update("fork", {&closure, 1}, {.request_id = "once"}))
          .network.version,
      2);
  EXPECT_EQ(Must(third.client().RollBack("fork", 1)).version, 3);
}

TEST(Backup, OfAStoreThatIsNotThereFails) {
  const TempFolder folder;
  EXPECT_EQ(Copy("backup", folder.Path("copy"), folder.Path("typo.db")).code,
            1);
  EXPECT_EQ(Copy("restore", folder.Path("typo"), folder.Path("store.db")).code,
            1);
  EXPECT_TRUE(std::filesystem::is_empty(folder.Path("")));
}

}  // namespace
}  // namespace recourse::test
