// The cases, by the commands that their fields are named after.
#include "tests/support/cases.h"

#include <gtest/gtest.h>

#include "tests/service/programs.h"

namespace recourse::test {
namespace {

using nlohmann::json;

Arguments FlagsOf(const json& query) {
  Arguments flags;
  for (const auto& [key, value] : query.items()) {
    std::string flag = "--" + key;
    std::ranges::replace(flag, '_', '-');
    flags.push_back(flag);
    flags.push_back(value.is_string() ? value.get<std::string>()
                                      : value.dump());
  }
  return flags;
}

void ExpectFields(const json& actual, const json& expected) {
  for (const auto& [key, value] : expected.items()) {
    SCOPED_TRACE(key);
    if (value.is_object()) {
      ExpectFields(actual.at(key), value);
    } else if (value.is_number()) {
      EXPECT_PRED2(Agrees, NumberOf(actual.at(key)), NumberOf(value));
    } else {
      EXPECT_EQ(actual.at(key), value);
    }
  }
}

TEST(Cases, GiveTheSameRightAnswersInTheProcessAndThroughAServer) {
  const Server server;
  const TempFolder folder;
  for (const Case& c : AllCases()) {
    if (c.expect.contains("error")) continue;
    SCOPED_TRACE(c.name);
    const std::string file = folder.Write("network.json", c.network);
    ASSERT_EQ(Cli(Arguments{"upload", c.name, file} + server.flag()).code, 0);
    json local = CliJson(Arguments{"solve", file} + FlagsOf(c.query));
    json remote =
        CliJson(Arguments{"solve", c.name} + FlagsOf(c.query) + server.flag());
    ExpectFields(local, c.expect);
    EXPECT_TRUE(local["exact"] == true || c.query.contains("method"));
    EXPECT_EQ(local.erase("solve_seconds") + remote.erase("solve_seconds"), 2);
    EXPECT_EQ(local, remote);
  }
}

TEST(Cases, FailWhereTheyShouldInTheProcessAndThroughAServer) {
  const Server server;
  const TempFolder folder;
  for (const Case& c : AllCases()) {
    if (!c.expect.contains("error")) continue;
    SCOPED_TRACE(c.name);
    server.Upload(c.name, c.network);
    const Outcome local =
        Cli(Arguments{"solve", folder.Write("network.json", c.network)} +
            FlagsOf(c.query));
    const Outcome remote =
        Cli(Arguments{"solve", c.name} + FlagsOf(c.query) + server.flag());
    EXPECT_EQ(local.code, 1);
    EXPECT_EQ(remote.code, 1);
    EXPECT_NE(local.err.find(c.expect.at("error")), std::string::npos);
    EXPECT_EQ(local.err, remote.err);
  }
}

TEST(Cases, AreDrivenThroughAServerAtTheirValues) {
  const Server server;
  int driven = 0;
  for (const Case& c : SupportedCases()) {
    if (c.name == "rare-good-outcome") continue;  // Two million hops a trip.
    SCOPED_TRACE(c.name);
    server.Upload(c.name, c.network);
    // The limit is for the fixed route beside it, and for infinite values.
    const json fleet = CliJson(
        Arguments{"simulate", c.name, "--trips", "300", "--max-steps", "3000"} +
        FlagsOf(c.query) + server.flag());
    const double predicted = NumberOf(fleet["predicted_cost"]);
    if (predicted == kInfinity) continue;
    EXPECT_EQ(fleet["arrived"].get<int>() + fleet["gave_up"].get<int>(), 300);
    EXPECT_NEAR(fleet["mean_cost"], predicted,
                4.5 * NumberOf(fleet["standard_error"]) + 1e-6);
    ++driven;
  }
  EXPECT_GE(driven, 50);
}

}  // namespace
}  // namespace recourse::test
