// Deadlines, windows and periods, in the process and through a server.
#include <gmock/gmock.h>

#include <sstream>

#include "tests/service/programs.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

constexpr std::string_view kRush =
    R"({"cost_unit": "min", "time_zone": "Europe/Copenhagen",
  "periods": [{"id": "rush", "days": "mon-fri", "hours": "7-9"}],
  "arcs": [
    {"id": "motorway", "from": "home", "to": "ramp", "costs": [30]},
    {"id": "bridge", "from": "ramp", "to": "work", "costs": [10, 30], "probabilities": [0.8, 0.2],
     "periods": [{"period": "rush", "costs": [50, 70]}]},
    {"id": "lane", "from": "home", "to": "village", "costs": [5]},
    {"id": "road", "from": "village", "to": "work", "costs": [43]}]})";

class KeepingTime : public testing::Test {
 protected:
  KeepingTime() { server_.Upload("rush", kRush); }

  // Both ways must give the same.
  json Both(const std::string& command, const Arguments& flags) {
    const Arguments common =
        Arguments{"--to", "work", "--model", "redraw"} + flags;
    json local = CliJson(Arguments{command, file_} + common);
    json remote = CliJson(Arguments{command, "rush"} + common + server_.flag());
    EXPECT_EQ(local.erase("solve_seconds"), remote.erase("solve_seconds"));
    EXPECT_EQ(local, remote);
    return local;
  }

  Server server_;
  TempFolder folder_;
  std::string file_ = folder_.Write("rush.json", kRush);
};

TEST_F(KeepingTime, SolveTakesADeadlineAWindowAndADeparture) {
  const json sure = Both("solve", {"--from", "home", "--deadline", "0.8h",
                                   "--depart", "2026-01-05 12:00"});
  EXPECT_EQ(sure["on_time_probability"], 1);
  EXPECT_EQ(sure["fixed_route_on_time_probability"], 0.8);
  EXPECT_EQ(sure["expected_cost"], 48);
  EXPECT_EQ(
      Both("solve", {"--deadline", "20"})["on_time_probabilities"]["ramp"],
      0.8);
  const json window =
      Both("solve", {"--from", "home", "--earliest", "45", "--latest", "47",
                     "--early-penalty", "2", "--late-penalty", "3"});
  EXPECT_EQ(window["expected_cost"], 51);
  EXPECT_EQ(Both("solve", {"--from", "home", "--depart",
                           "2026-01-05 06:40"})["expected_cost"],
            48);
  EXPECT_EQ(Both("solve", {"--from", "home", "--depart",
                           "2026-01-04 06:40"})["expected_cost"],
            44);
}

TEST_F(KeepingTime, LeaveByGivesTheTimeToLeave) {
  const json noon =
      Both("leave-by", {"--from", "home", "--arrive-by", "2026-07-06 12:00"});
  EXPECT_EQ(noon["least_budget"], 48);
  EXPECT_EQ(noon["leave_by"], "2026-07-06T11:12:00+02:00");
  EXPECT_EQ(noon["fixed_route_least_budget"], 60);
  EXPECT_EQ(
      Both("leave-by", {"--from", "home", "--arrive-by", "2026-07-06 12:00",
                        "--confidence", "80%"})["least_budget"],
      40);
  EXPECT_EQ(
      Both("leave-by", {"--from", "home", "--arrive-by", "2026-07-06 08:30",
                        "--confidence", "80%"})["least_budget"],
      48);
}

TEST_F(KeepingTime, SimulatedTripsAreOnTimeAsPredicted) {
  const json fleet = Both(
      "simulate", {"--from", "home", "--deadline", "45", "--trips", "400"});
  EXPECT_EQ(fleet["on_time_probability"], 0.8);
  EXPECT_NEAR(fleet["on_time_share"], 0.8, 0.08);
}

TEST_F(KeepingTime, DriveCarriesEachTripsClockAndDeadline) {
  const std::string lines =
      R"({"trip": 1, "at": "home", "time": "2026-01-05 06:00", "deadline": 45}
    {"trip": 2, "at": "home", "time": "2026-01-05T05:45:00Z"}
    {"trip": 1, "at": "ramp", "paid": 62}
    {"trip": 2, "at": "work", "elapsed": 60}
    {"trip": 3, "at": "home", "time": "2026-03-29 02:30"})";
  const Arguments flags = {"--to", "work", "--deadline", "1h"};
  const Outcome local = Cli(Arguments{"drive", file_} + flags, lines);
  EXPECT_EQ(Cli(Arguments{"drive", "rush"} + flags + server_.flag(), lines).out,
            local.out);
  std::vector<json> answers;
  std::istringstream text(local.out);
  for (std::string line; std::getline(text, line);)
    answers.push_back(json::parse(line));
  ASSERT_EQ(answers.size(), 5);
  EXPECT_EQ(answers[0]["on_time_probability"], 0.8);
  EXPECT_EQ(answers[1]["arc"], "lane");
  EXPECT_EQ(answers[2]["expected_cost"], 60);
  EXPECT_EQ(answers[2]["on_time_probability"], 0);
  EXPECT_EQ(answers[3]["on_time_probability"], 1);
  EXPECT_THAT(answers[4]["error"],
              HasSubstr("time: the clocks of Europe/Copenhagen skip"));
}

TEST_F(KeepingTime, PeriodsAndPinsOutliveAnUpdateAndARestart) {
  const Arguments policy = {"--to", "work",     "--deadline",
                            "2h",   "--depart", "2026-01-05 06:40"};
  const json pinned =
      CliJson(Arguments{"pin", "rush"} + policy + server_.flag());
  ASSERT_EQ(
      Cli(Arguments{"update", "rush", "--close", "road"} + server_.flag()).code,
      0);
  server_.Stop();
  server_.Start();
  EXPECT_EQ(CliJson(Arguments{"show", "rush", pinned["id"]} +
                    server_.flag())["deadline"],
            120);
  EXPECT_EQ(CliJson(Arguments{"solve", "rush", "--from", "home"} + policy +
                    server_.flag())["expected_cost"],
            90);
}

TEST_F(KeepingTime, LookUpsTakeWhatHasElapsed) {
  const std::vector<double> elapsed = {0, 15, 35};
  const LookedUp answers = Must(server_.client().LookUp(
      "rush", {.destination = "work", .deadline = 40},
      {.at = {"ramp", "ramp", "ramp"}, .elapsed = elapsed}));
  EXPECT_THAT(answers.on_time, testing::ElementsAre(1, 0.8, 0));
}

TEST_F(KeepingTime, FitLearnsPeriodsAndReplayCountsTripsOnTime) {
  std::string log = "arc,time,cost\n";
  for (const char* row :
       {"motorway,2026-01-05 0:00,30\n", "lane,2026-01-05 0:00,5\n",
        "road,2026-01-05 0:00,43\n"})
    log += row;
  for (int day = 5; day < 10; ++day) {
    for (int hour = 0; hour < 24; ++hour)
      log += fmt::format("bridge,2026-01-{:02} {}:00,{}\n", day, hour,
                         hour / 2 == 8 ? 99 : 10);
  }
  const std::string history = folder_.Write("log.csv", log);
  const std::string fitted = folder_.Path("fitted.json");
  ASSERT_EQ(Cli({"fit", file_, history, "--period", "pm=mon-fri 16-18",
                 "--enough-readings", "1", "-o", fitted})
                .code,
            0);
  EXPECT_EQ(json::parse(folder_.Read("fitted.json"))["arcs"][1]["periods"],
            json::parse(R"([{"period": "pm", "costs": [99]}])"));
  const json budget =
      CliJson({"replay", fitted, history, "--from", "home", "--to", "work",
               "--budgets", "1", "--trips", "30"})["budgets"][0];
  EXPECT_EQ(budget["policy"]["actual"], 1);
}

TEST_F(KeepingTime, AViewShowsTheChance) {
  const Outcome page = Cli({"view", file_, "--from", "home", "--to", "work",
                            "--deadline", "45", "--trips", "20", "-o", "-"});
  EXPECT_THAT(page.out, HasSubstr("\"on_time_probability\": 0.8"));
}

}  // namespace
}  // namespace recourse::test
