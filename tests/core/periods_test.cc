#include <gmock/gmock.h>

#include "absl/strings/str_replace.h"
#include "core/evaluation/statistics.h"
#include "core/history/fit.h"
#include "core/history/instant.h"
#include "core/live/live_arcs.h"
#include "tests/core/driving.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

// By the motorway it is 40 minutes, unless its bridge is entered in the rush.
constexpr std::string_view kCommute =
    R"({"cost_unit": "min", "time_zone": "Europe/Copenhagen",
  "periods": [{"id": "rush", "hours": "7-9"}],
  "arcs": [
    {"id": "motorway", "from": "home", "to": "ramp", "costs": [30]},
    {"id": "bridge", "from": "ramp", "to": "work", "costs": [10],
     "periods": [{"period": "rush", "costs": [50, 70]}]},
    {"id": "lane", "from": "home", "to": "village", "costs": [5]},
    {"id": "road", "from": "village", "to": "work", "costs": [45]}]})";

double InCopenhagen(std::string_view time) {
  return Must(ReadInstant(time, "Europe/Copenhagen"));
}

std::string CommuteError(const std::string& from, const std::string& to) {
  try {
    ParseNetwork(absl::StrReplaceAll(std::string(kCommute), {{from, to}}));
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "";
}

TEST(Periods, ATripPlansForTheRushAheadAndForItsEnd) {
  for (const Model model : {Model::kPersistent, Model::kRedraw}) {
    const auto policy = SolvePolicy(ParseNetwork(kCommute),
                                    {.destination = "work", .model = model});
    for (const auto& [time, arc] : {std::pair{"06:29:59", "motorway"},
                                    {"06:30", "lane"},
                                    {"08:29:59", "lane"},
                                    {"08:30", "motorway"},
                                    {"08:59", "motorway"},
                                    {"14:00", "motorway"}}) {
      // The clocks go forward on the second day, and back on the third.
      for (const std::string day :
           {"2026-03-28 ", "2026-03-29 ", "2026-10-25 "}) {
        const HopAnswer answer = Must(AnswerHop(
            *policy, {.at = "home", .time = InCopenhagen(day + time)}));
        EXPECT_EQ(answer.step.arc, arc) << day << time;
        EXPECT_EQ(answer.expected_cost, answer.step.arc == "lane" ? 50 : 40);
      }
    }
  }
}

TEST(Periods, ATripCarriesItsClockAcrossAChangeOfTheClocks) {
  const auto network = ParseNetwork(
      absl::StrReplaceAll(std::string(kCommute), {{"7-9", "3-4"}}));
  Van van(SolvePolicy(
      network,
      {.destination = "work", .departure = InCopenhagen("2026-03-29 01:40")}));
  EXPECT_EQ(van.Ask({.at = "home"}).step.arc,
            "lane");  // In 30 minutes it is 03:10.
  EXPECT_EQ(van.Ask({.at = "ramp"}).expected_cost, 60);
}

TEST(Periods, FollowTheLocalClockWhereItSkipsOrRepeatsAnHour) {
  const Schedule schedule =
      Must(Schedule::Make("Europe/Copenhagen", {{"night", "", "2:30-3:30"}}));
  const auto minutes_in = [&](std::string_view day) {
    const auto midnight = static_cast<int64_t>(InCopenhagen(day));
    std::vector<int64_t> minutes;
    for (const auto& change :
         schedule.ChangesIn(midnight, midnight + kSecondsInADay / 2))
      minutes.push_back((change.instant - midnight) / 60);
    return minutes;
  };
  EXPECT_THAT(minutes_in("2026-03-28"), testing::ElementsAre(150, 210));
  EXPECT_THAT(minutes_in("2026-03-29"), testing::ElementsAre(120, 150));
  EXPECT_THAT(minutes_in("2026-10-25"),
              testing::ElementsAre(150, 180, 210, 270));
  EXPECT_THAT(minutes_in("2090-03-26"), testing::ElementsAre(120, 150));
  EXPECT_THAT(
      ReadInstant("2026-03-29 02:30", "Europe/Copenhagen").status().ToString(),
      HasSubstr("skip"));
  EXPECT_THAT(
      ReadInstant("2026-10-25 02:30", "Europe/Copenhagen").status().ToString(),
      HasSubstr("twice"));
  EXPECT_EQ(InCopenhagen("2026-10-25T02:30+01:00") -
                InCopenhagen("2026-10-25T02:30+02:00"),
            3600);
}

TEST(Periods, AVehicleWaitsForARoadThatIsClosedAtNight) {
  const auto network = ParseNetwork(R"({"cost_unit": "min", "time_zone": "UTC",
    "periods": [{"id": "night", "hours": "22-6"}], "nodes": [{"id": "s", "wait_cost": 10}],
    "arcs": [{"from": "s", "to": "t", "costs": [20], "periods": [{"period": "night", "costs": ["Infinity"]}]}]})");
  const auto policy = SolvePolicy(
      network, {.destination = "t",
                .departure = Must(ReadInstant("2026-01-05 23:00", ""))});
  const TripResult trip =
      Must(Simulate(*network, policy->spec(), AdvisorOf(*policy),
                    {{network->FindNode("s")}}))[0];
  EXPECT_EQ(trip.cost, 7 * 60 + 20);
  EXPECT_EQ(policy->values()[Index(network->FindNode("s"))], trip.cost);
}

TEST(Periods, TripsAreOnTimeAsOftenAsPredicted) {
  const auto network = ParseNetwork(kCommute);
  const auto policy =
      SolvePolicy(network, {.destination = "work",
                            .deadline = 60,
                            .departure = InCopenhagen("2026-01-05 08:10:07")});
  const NodeId ramp = network->FindNode("ramp");
  EXPECT_EQ(Must(policy->Evaluate(ramp, {})).on_time, 0.5);
  const FleetStatistics fleet = Summarize(Must(Simulate(
      *network, policy->spec(), AdvisorOf(*policy), {std::vector(400, ramp)})));
  EXPECT_NEAR(fleet.on_time->mean, 0.5, 0.1);
}

TEST(Periods, AMissingTableIsNotMadeByAQuickAnswer) {
  const auto policy =
      SolvePolicy(ParseNetwork(kCommute), {.destination = "work"});
  const HopRequest request = {.at = "home",
                              .time = InCopenhagen("2026-01-05 06:45")};
  EXPECT_FALSE(AnswerHopQuickly(*policy, request).has_value());
  Must(AnswerHop(*policy, request));
  EXPECT_TRUE(AnswerHopQuickly(*policy, request).has_value());
}

TEST(Periods, SurviveARoundTripAndLiveUpdates) {
  const auto network = ParseNetwork(JsonOf(*ParseNetwork(kCommute)));
  EXPECT_EQ(JsonOf(*network), JsonOf(*ParseNetwork(kCommute)));
  const auto rush_after = [&](const ArcUpdate& update) {
    const auto live =
        ParseNetwork(JsonOf(*LiveArcs(network).With({update}).At(0)));
    const auto rush = Network::InPeriod(live, PeriodId{0});
    const std::span<const double> costs = rush->costs(live->FindArc("bridge"));
    return std::vector(costs.begin(), costs.end());
  };
  using enum ArcUpdate::Kind;
  EXPECT_THAT(rush_after({"road", kClose}), testing::ElementsAre(50, 70));
  EXPECT_THAT(rush_after({"bridge", kClose}), testing::ElementsAre(kInfinity));
  EXPECT_THAT(rush_after({"bridge", kOutcomes, {{8, 9}}}),
              testing::ElementsAre(8, 9));
  EXPECT_THAT(rush_after({"bridge", kReading, {}, 20, -900}),
              testing::ElementsAre(35, 45));
}

TEST(Periods, FaultsAreNamed) {
  EXPECT_THAT(
      Resolve({.destination = "work", .latest = 1e99}, *ParseNetwork(kCommute))
          .status()
          .ToString(),
      HasSubstr("latest: expected at most 31 days"));
  EXPECT_THAT(CommuteError("Europe/Copenhagen", "Europe/Aarhus"),
              HasSubstr("time_zone: expected a zone"));
  EXPECT_THAT(CommuteError("Europe/Copenhagen", "localtime"),
              HasSubstr("time_zone: expected a zone"));
  EXPECT_THAT(CommuteError("\"Europe/Copenhagen\"", "null"),
              HasSubstr("need a \"time_zone\""));
  EXPECT_THAT(CommuteError("7-9", "7-25"),
              HasSubstr("period \"rush\": expected hours"));
  EXPECT_THAT(
      CommuteError("\"7-9\"}",
                   R"("7-9"}, {"id": "b", "days": "tue", "hours": "8-10"})"),
      HasSubstr("overlap on Tuesday at 08:00"));
  EXPECT_THAT(CommuteError("\"period\": \"rush\"", "\"period\": \"rsuh\""),
              HasSubstr("did you mean \"rush\""));
  EXPECT_THAT(CommuteError("[50, 70]", "[50, -7]"),
              HasSubstr("arc \"bridge\": period \"rush\": -7 is not a time"));
  EXPECT_THAT(CommuteError("\"min\"", "\"EUR\""),
              HasSubstr("costs that are times"));
}

TEST(Periods, AreFittedInOneRun) {
  const auto network = ParseNetwork(
      R"({"cost_unit": "s", "arcs": [{"from": "a", "to": "b", "costs": [60]}]})");
  Fitter fitter(
      network,
      {.schedule = Must(Schedule::Make(
           "UTC", {{"am", "mon-fri", "7-9"}, {"pm", "mon-fri", "15-18"}}))});
  const Window weekend = [] {
    Window days;
    Must(days.SetDays("weekend"));
    return days;
  }();
  for (int64_t time = 0; time < 14 * kSecondsInADay; time += 900) {
    const int64_t hour = weekend.Contains(time) ? 0 : time / 3600 % 24;
    Must(fitter.Add({time, ArcId{0},
                     hour >= 7 && hour < 9     ? 200.0
                     : hour >= 15 && hour < 18 ? 100.0
                                               : 50.0}));
  }
  const auto fitted = Must(std::move(fitter).Finish()).built.network;
  EXPECT_THAT(fitted->costs(ArcId{0}), testing::ElementsAre(50));
  EXPECT_THAT(fitted->OutcomesIn(ArcId{0}, PeriodId{0})->costs,
              testing::ElementsAre(200));
  EXPECT_THAT(fitted->OutcomesIn(ArcId{0}, PeriodId{1})->costs,
              testing::ElementsAre(100));
}

}  // namespace
}  // namespace recourse::test
