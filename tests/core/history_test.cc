// Reading, fitting and replaying logs of travel times.
#include <gmock/gmock.h>

#include <map>

#include "core/base/random.h"
#include "core/base/status.h"
#include "core/evaluation/replay.h"
#include "core/formats/import.h"
#include "core/history/fit.h"
#include "core/network/probability.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr int64_t kMonday = 1407110400;  // 2014-08-04.
constexpr ArcId kA{0};
constexpr ArcId kB{1};
constexpr ArcId kC{2};

//   s --a--> m --b--> t
//    \-------c------>/
std::shared_ptr<const Network> Roads() {
  return ParseNetwork(
      "id,from,to,seconds,length\na,s,m,10,100\nb,m,t,10,100\n12,s,t,25,250\n");
}

absl::StatusOr<std::string> Read(const std::string& text,
                                 const HistoryOptions& options = {}) {
  const TempFolder folder;
  const auto network = Roads();
  std::string all;
  const auto warnings =
      ReadHistory({{folder.Write("log.csv", text)}}, *network, options,
                  [&](const Reading& reading) {
                    all += fmt::format("{} {} {:g};", network->id(reading.arc),
                                       reading.time - kMonday, reading.cost);
                    return absl::OkStatus();
                  });
  if (!warnings.ok()) return warnings.status();
  return all;
}

TEST(Histories, GiveTheSameReadingsInEveryForm) {
  constexpr const char* kReadings = "a 3600 20;12 3600 50;a 864000 12.5;";
  for (const char* text :
       {"arc,time,cost\na,2014-08-04T01:00,20\n12.0,2014-08-04T01:00,50\nb,"
        "2014-08-04T01:00,NA\n"
        "b,2014-08-04T01:00,0\na,2014-08-14,12.5\n",
        "Link;Date;Time;Speed "
        "(km/h)\na;04/08/2014;1:00;18\n12;04/08/2014;1:00;18\na;14/08/"
        "2014;0:00;28,8\n",
        "time,a,b,12\n41855.0416667,20,,50\n41865,12.5,,\n",
        "timestamp,link_id,travel_time_ms,vehicleCount\n1407114000,a,20000,"
        "1\n1407114000,b,1,0\n"
        "1407114000,12,50000,2\n1407974400,a,12500,1\n"}) {
    EXPECT_EQ(Must(Read(text)), kReadings) << text;
  }
}

TEST(Histories, ASpeedOfZeroIsWhatTheUserSays) {
  const std::string text = "arc,time,speed\na,2014-08-04,0\n";
  EXPECT_THAT(
      Read(text, {.table = {.skip_bad_rows = true}}).status().ToString(),
      HasSubstr("--zero-speed"));
  EXPECT_EQ(Must(Read(text, {.zero_speed = HistoryOptions::Zero::kGap})), "");
  EXPECT_EQ(Must(Read(text, {.zero_speed = HistoryOptions::Zero::kClosure})),
            "a 0 inf;");
}

TEST(Histories, ErrorsNameTheFileAndTheLine) {
  const std::string start = "arc,time,cost\na,2014-08-04,1\n";
  for (const auto& [text, cause] :
       std::vector<std::pair<std::string, std::string>>{
           {"", "log.csv: the file is empty"},
           {"arc,time,cost\n", "no readings"},
           {"road,time,cost\n", "--log-column arc=NAME"},
           {"time,a,x\n", "no arc \"x\""},
           {"arc,time,cost\na,03/04/2014,1\n", "--date-order"},
           {start + "x,2014-08-04,1\n", "line 3: the network has no arc \"x\""},
           {start + "a,2014-08-0\n", "line 3: found 2 fields"},
           {start + "a,2014-08-04,-1\n", "line 3: column \"cost\""}}) {
    EXPECT_THAT(Read(text).status().ToString(), HasSubstr(cause));
  }
  EXPECT_EQ(Must(Read(start + "x,y,z\n", {.table = {.skip_bad_rows = true}})),
            "a 0 1;");
}

TEST(Window, WrapsRoundMidnightAndTheWeek) {
  Window window;
  Must(window.SetHours("22-1:30"));
  Must(window.SetDays("Sun-mon"));
  EXPECT_TRUE(window.Contains(kMonday - 1));
  EXPECT_TRUE(window.Contains(kMonday + 5399));
  EXPECT_FALSE(window.Contains(kMonday + 5400));
  EXPECT_FALSE(window.Contains(kMonday + kSecondsInADay));
  EXPECT_FALSE(window.SetHours("6").ok());
  EXPECT_FALSE(window.SetDays("s").ok());
}

TEST(Spool, SortsMoreThanItHolds) {
  Spool spool(/*most_in_memory=*/7);
  Random random(1);
  std::map<int64_t, size_t> expected;
  for (int i = 0; i < 1000; ++i) {
    const auto time = static_cast<int64_t>(random.Below(300));
    ++expected[time];
    Must(spool.Add({time, kA, 1}));
  }
  for (int pass = 0; pass < 2; ++pass) {
    std::vector<std::pair<const int64_t, size_t>> seen;
    Must(spool.ForEachTime([&](auto readings) {
      seen.emplace_back(readings[0].time, readings.size());
    }));
    EXPECT_THAT(seen, testing::ElementsAreArray(expected));
  }
}

TEST(Sketch, KeepsTheMeanAndARareJam) {
  Random random(1);
  Sketch sketch;
  double sum = 0;
  for (int i = 0; i < 10'000; ++i) {
    const double cost = i % 500 == 0 ? 900 : random.Uniform(40, 80);
    sketch.Add(cost);
    sum += cost;
  }
  const Distribution reduced = sketch.Reduce(4);
  ASSERT_EQ(reduced.costs.size(), 4);
  EXPECT_NEAR(OpenMean(reduced.costs, reduced.probabilities), sum / 10'000,
              1e-4);
  EXPECT_EQ(reduced.costs.back(), 900);
  EXPECT_DOUBLE_EQ(reduced.probabilities.back(), 0.002);
}

// Every five minutes for eight days. On every fourth day, a and b are jammed.
std::vector<Reading> EightDays() {
  std::vector<Reading> readings;
  for (int64_t time = 0; time < 8 * kSecondsInADay; time += 300) {
    const double cost = DayOf(time) % 4 == 3 ? 50 : 8;
    readings.insert(readings.end(),
                    {{kMonday + time, kA, cost}, {kMonday + time, kB, cost}});
  }
  std::ranges::stable_sort(readings, {}, &Reading::arc);
  return readings;
}

BuiltNetwork Fit(const FitOptions& options) {
  Fitter fitter(Roads(), options);
  for (const Reading& reading : EightDays()) Must(fitter.Add(reading));
  return Must(std::move(fitter).Finish()).built;
}

TEST(Fit, AnArcWithNoReadingsLeansOnSimilarOnes) {
  const BuiltNetwork built = Fit({});
  EXPECT_THAT(built.network->costs(kA), ElementsAre(8, 50));
  EXPECT_THAT(built.network->probabilities(kA), ElementsAre(0.75, 0.25));
  EXPECT_THAT(built.network->costs(kC), ElementsAre(20, 125));
  EXPECT_THAT(built.notes,
              Contains(HasSubstr("1, of which 1 have none (\"12\")")));
  EXPECT_GT(Fit({.half_life = 1}).network->probabilities(kA)[1], 0.5);
}

TEST(Fit, LearnsHowArcsVaryTogether) {
  const auto spatial = Fit({.model = Model::kSpatial}).network;
  ASSERT_EQ(spatial->given(kB).size(), 1);
  EXPECT_GT(spatial->given(kB)[0].rows[1][1], 0.95);

  const auto chains = Fit({.model = Model::kRedraw}).network;
  const NodeId node = chains->FindNode("m");
  EXPECT_THAT(chains->costs(kB), ElementsAre(8, 50));
  EXPECT_EQ(chains->wait_cost(node), 300);
  EXPECT_GT(chains->states(node)->transitions[1][1], 0.99);

  const auto days = Fit({.model = Model::kScenarios, .scenarios = 2}).network;
  const size_t jam = days->costs(kA)[0] == 50 ? 0 : 1;
  EXPECT_EQ(days->scenario_probabilities()[jam], 0.25);
  EXPECT_EQ(days->costs(kB)[jam], 50);
  EXPECT_EQ(days->costs(kB)[1 - jam], 8);
}

TEST(Replay, TimeMovesOnAsTheVehicleDrives) {
  // b jams just after the vehicle leaves.
  const auto network = Roads();
  const Replay replay(
      network,
      {{kMonday + 9, kB, 100}, {kMonday, kB, 10}, {kMonday + 11, kB, 1}});
  const std::vector<ReplayedTrip> trips = {
      {NodeId{0}, network->FindNode("t"), kMonday}};
  const auto policy = SolvePolicy(network, {"t"});
  EXPECT_EQ(
      Must(replay.Drive(trips, policy->spec(), AdvisorOf(*policy)))[0].cost,
      110);
  EXPECT_EQ(Must(replay.DriveKnowingTheFuture(trips))[0].cost, 25);
}

}  // namespace
}  // namespace recourse::test
