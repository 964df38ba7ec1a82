#include <gmock/gmock.h>

#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using nlohmann::json;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class Commands : public testing::Test {
 protected:
  static void ExpectFailure(const Arguments& arguments, int code,
                            const std::string& cause) {
    const Outcome outcome = Cli(arguments);
    EXPECT_EQ(outcome.code, code) << cause;
    EXPECT_EQ(outcome.out, "");
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }

  TempFolder folder_;
  std::string file_ = folder_.Write("fork.json", kFork);
};

TEST_F(Commands, EachHasHelpWithAnExample) {
  EXPECT_THAT(Cli({"--version"}).out, ContainsRegex("^recourse [0-9]+\\."));
  std::istringstream help(Cli({"--help"}).out);
  std::string line;
  while (std::getline(help, line) && line != "Commands:") {
  }
  int commands = 0;
  for (; std::getline(help, line) && !line.empty(); ++commands) {
    const std::string name = line.substr(2, line.find(' ', 2) - 2);
    const Outcome outcome = Cli({name, "--help"});
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.out, HasSubstr("Examples:\n  recourse " + name));
  }
  EXPECT_GE(commands, 13);
}

TEST_F(Commands, AWrongCallExitsWithTwo) {
  ExpectFailure({}, 2, "Usage");
  ExpectFailure({"slove"}, 2, "did you mean \"solve\"");
  ExpectFailure({"solve", file_}, 2, "--to");
  ExpectFailure({"solve", file_, "--too", "t"}, 2, "did you mean \"--to\"");
  const Arguments solve = {"solve", file_, "--to", "t"};
  ExpectFailure(solve + Arguments{"--model", "redrew"}, 2, "\"redraw\"");
  ExpectFailure(solve + Arguments{"--seed", "x"}, 2, "--seed");
  ExpectFailure(solve + Arguments{"--give-up-cost", "3m"}, 2, "1.5min");
  ExpectFailure(solve + Arguments{"--spread", "1:0.5"}, 2, "--spread");
  ExpectFailure({"next", file_, "--at", "s"}, 2, "--to");
}

TEST_F(Commands, AFailureExitsWithOneAndNamesTheCause) {
  ExpectFailure({"solve", "absent.json", "--to", "t"}, 1, "absent.json");
  ExpectFailure({"solve", "city", "--to", "t"}, 1, "--server");
  ExpectFailure({"solve", file_, "--to", "x"}, 1, "\"x\"");
  ExpectFailure({"solve", file_, "--to", "t", "--from", "y"}, 1, "\"y\"");
  ExpectFailure({"import", file_, "-o", "/dev/full"}, 1, "No space");
}

TEST_F(Commands, SolveShowsTheSaving) {
  const Outcome outcome = Cli({"solve", file_, "--to", "t", "--from", "s"});
  EXPECT_THAT(outcome.out, ContainsRegex("expected cost +3.5 min"));
  EXPECT_THAT(outcome.out, ContainsRegex("saving +30.00%"));
  EXPECT_EQ(CliJson({"solve", file_, "--to", "t"})["values"],
            json({{"s", 3.5}, {"a", 4}, {"t", 0}}));
}

TEST_F(Commands, AnInfiniteValueIsAResultWithAWarning) {
  const Outcome outcome =
      Cli({"solve", file_, "--to", "s", "--from", "t", "--json"});
  EXPECT_EQ(outcome.code, 0);
  EXPECT_EQ(json::parse(outcome.out)["expected_cost"], "Infinity");
  EXPECT_THAT(outcome.err, HasSubstr("--give-up-cost"));
}

TEST_F(Commands, CostsAreConvertedToTheNetworksUnit) {
  const auto solve = [&](const std::string& file) {
    return Cli({"solve", file, "--to", "s", "--from", "t", "--give-up-cost",
                "0.5h", "--json"});
  };
  EXPECT_EQ(json::parse(solve(file_).out)["expected_cost"], 30);
  const std::string arcs =
      R"("arcs": [{"from": "s", "to": "t", "costs": [1]}]})";
  const Outcome unstated = solve(folder_.Write("a.json", "{" + arcs));
  EXPECT_EQ(json::parse(unstated.out)["expected_cost"], 1800);
  EXPECT_THAT(unstated.err, HasSubstr("seconds are assumed"));
  EXPECT_THAT(
      solve(folder_.Write("b.json", R"({"cost_unit": "€", )" + arcs)).err,
      HasSubstr("not a time"));
}

TEST_F(Commands, NextCarriesATripOnFromItsToken) {
  const json first =
      CliJson({"next", file_, "--to", "t", "--at", "s", "--cost", "s-t=540s",
               "--cost", "s-a=2", "--route-ahead", "5"});
  EXPECT_EQ(first["arc"], "s-a");
  EXPECT_EQ(first["route_ahead"].size(), 2);
  EXPECT_FALSE(first.contains("off_model"));
  EXPECT_EQ(
      CliJson({"next", file_, "--at", "a", "--token", first["token"]})["to"],
      "t");
}

TEST_F(Commands, SimulateIsSeededAndTraces) {
  const Arguments simulate = {"simulate", file_, "--to", "t", "--from", "s"};
  const json fleet = CliJson(simulate);
  EXPECT_EQ(fleet, CliJson(simulate));
  EXPECT_NE(fleet, CliJson(simulate + Arguments{"--seed", "1"}));
  EXPECT_EQ(fleet["predicted_cost"], 3.5);
  EXPECT_NEAR(fleet["saving"], 0.3, 0.03);
  EXPECT_EQ(fleet["fixed_route"]["percentile_90"], 9);
  const json traces = CliJson(simulate + Arguments{"--trace"})["traces"];
  ASSERT_EQ(traces.size(), 1000);
  EXPECT_EQ(traces[0]["steps"].back()["action"], "arrived");
}

TEST_F(Commands, CompareDrivesEveryMethodThroughTheSameWorlds) {
  const Server server;
  server.Upload("links", Cli({"generate", "failures"}).out);
  const json methods =
      CliJson(Arguments{"compare", "links", "--from", "0", "--to", "24"} +
              server.flag())["methods"];
  ASSERT_EQ(methods.size(), 8);
  EXPECT_EQ(methods[0]["saving"], 0);
  EXPECT_EQ(methods[6]["method"], "exact");
  EXPECT_GT(methods[6]["saving"], 0);
  EXPECT_EQ(methods[7]["method"], "full information");
  for (const json& method : methods) {
    EXPECT_EQ(method["arrived"], 200);
    EXPECT_GE(method["mean_cost"], methods[7]["mean_cost"]);
  }
  const Outcome limited =
      Cli(Arguments{"compare", "links", "--from", "0", "--to", "24", "--budget",
                    "1000", "--trips", "5"} +
          server.flag());
  EXPECT_EQ(limited.code, 0);
  EXPECT_THAT(limited.out,
              HasSubstr("exact: the method \"exact\" cannot finish"));
}

TEST_F(Commands, AMapAndALogBecomeAServedPolicy) {
  const std::string map = folder_.Write(
      "links.csv",
      "id,from,to,seconds\n=high,s,t,60\nlow,s,t,60\nback,t,s,60\n");
  folder_.Write("nodes.csv", "id,lon,lat\ns,10.1,56.1\nt,10.2,56.1\n");
  std::string log = "time,=high,low\n";
  for (int day = 1; day <= 28; ++day) {
    log += "2014-08-" + std::to_string(day) +
           (day % 2 == 0 ? " 7:00,60,120\n" : " 7:00,120,60\n");
  }
  const std::string history = folder_.Write("log.csv", log);
  const std::string fitted = folder_.Path("fitted.json");
  const Outcome fit = Cli({"fit", map, history, "--hours", "6-8", "-o", fitted,
                           "--report", folder_.Path("arcs.csv")});
  ASSERT_EQ(fit.code, 0) << fit.err;
  EXPECT_THAT(fit.err, HasSubstr("fitted on 56 readings of 2 arcs"));
  EXPECT_THAT(folder_.Read("arcs.csv"), HasSubstr("\n'=high,28,60,90\n"));
  ExpectFailure({"fit", map, history, "--hours", "8-9"}, 1, "no reading");

  const Server server;
  ASSERT_EQ(Cli(Arguments{"upload", "town", fitted} + server.flag()).code, 0);
  const Arguments trip = {history, "--from", "10.1,56.11", "--to",
                          "10.19,56.1"};
  const json local = CliJson(Arguments{"replay", fitted} + trip);
  EXPECT_EQ(local, CliJson(Arguments{"replay", "town"} + trip + server.flag()));
  EXPECT_EQ(local["methods"][1]["mean_cost"], 60);
  EXPECT_NEAR(local["methods"][1]["saving"], 1.0 / 3, 0.02);
  EXPECT_EQ(local["use"], "--model persistent --method auto");
  const json answer =
      CliJson(Arguments{"next", "town", "--to", "t", "--at", "10.15,56.1",
                        "--heading", "270", "--geometry"} +
              server.flag());
  EXPECT_EQ(answer["came_by"], "back");
  EXPECT_EQ(answer["geometry"], json::parse("[[10.1, 56.1], [10.2, 56.1]]"));
}

TEST_F(Commands, GeneratedNetworksSolve) {
  for (const std::string kind : {"city", "grid", "random", "failures"}) {
    const std::string file = folder_.Path(kind + ".json.gz");
    ASSERT_EQ(Cli({"generate", kind, "-o", file}).code, 0);
    EXPECT_EQ(Cli({"import", file}).out, Cli({"generate", kind}).out);
    EXPECT_EQ(CliJson({"solve", file, "--to", "24", "--from", "0", "--model",
                       "redraw"})["exact"],
              true);
  }
}

TEST_F(Commands, IdsCannotSteerATerminal) {
  const std::string file = folder_.Write(
      "odd.json",
      R"({"arcs": [{"from": "\u001b[2J", "to": "東京", "costs": [1]}]})");
  const std::string table = Cli({"solve", file, "--to", "東京"}).out;
  EXPECT_THAT(table, Not(HasSubstr("\x1b")));
  EXPECT_THAT(table, HasSubstr("\\x1b[2J      1\n東京         0\n"));
}

TEST_F(Commands, ManageAServersNetworksAndPolicies) {
  Server server;
  const Arguments at = server.flag();
  EXPECT_EQ(Cli(Arguments{"health"} + at).out, "serving\n");
  const json first = CliJson(Arguments{"upload", "my fork", file_} + at);
  EXPECT_EQ(CliJson(Arguments{"upload", "my fork", file_} + at)["version"], 2);
  ExpectFailure(Arguments{"delete", "my fork", "--etag", first["etag"]} + at, 1,
                "has changed");
  EXPECT_THAT(Cli(Arguments{"list"} + at).out,
              ContainsRegex("my fork +2 +3 +3"));
  EXPECT_EQ(CliJson(Arguments{"show", "my fork"} + at)["cost_unit"], "min");
  EXPECT_EQ(Cli(Arguments{"download", "my fork"} + at).out,
            Cli({"import", file_}).out);

  const json pinned = CliJson(Arguments{"pin", "my fork", "--to", "t"} + at);
  const Arguments policy = Arguments{"my fork", pinned["id"]} + at;
  EXPECT_EQ(pinned["state"], "ready");
  EXPECT_EQ(CliJson(Arguments{"list", "my fork"} + at)["policies"][0], pinned);
  EXPECT_EQ(CliJson(Arguments{"show"} + policy), pinned);
  EXPECT_EQ(json::parse(Cli(Arguments{"download"} + policy).out)["values"]["s"],
            3.5);
  EXPECT_EQ(Cli(Arguments{"delete"} + policy).code, 0);
  ExpectFailure(Arguments{"show"} + policy, 1, "has no policy");

  EXPECT_EQ(Cli(Arguments{"delete", "my fork"} + at).code, 0);
  ExpectFailure(Arguments{"show", "my fork"} + at, 1, "no network \"my fork\"");
  EXPECT_EQ(server.Stop(), 0);
  ExpectFailure(Arguments{"health"} + at, 1, server.address());
}

}  // namespace
}  // namespace recourse::test
