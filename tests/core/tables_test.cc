// Tables as people save them.
#include <gmock/gmock.h>

#include "absl/strings/str_replace.h"
#include "core/formats/import.h"
#include "core/formats/table/times.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

absl::StatusOr<BuiltNetwork> Import(const std::string& text,
                                    const ImportOptions& options = {}) {
  return ImportNetwork(StringSource(text), "arcs.csv", options);
}

std::string TableErrorOf(const std::string& text,
                         const ImportOptions& options = {}) {
  return Import(text, options).status().ToString();
}

constexpr const char* kClean =
    "id,from,to,cost,probability\n"
    "12,Århus,7,1234.5,0.3\n"
    "12,Århus,7,2,0.7\n"
    "b,7,Århus,0.25,1\n";

TEST(ArcLists, GiveTheSameNetworkHoweverTheyAreSaved) {
  const std::string clean = JsonOf(*ParseNetwork(kClean));
  EXPECT_THAT(
      clean, HasSubstr(R"("costs": [1234.5, 2], "probabilities": [0.3, 0.7])"));
  std::string wide = "\xFF\xFE";
  const std::string legacy = absl::StrReplaceAll(kClean, {{"Å", "\xC5"}});
  for (const char byte : legacy) wide += {byte, '\0'};
  for (const std::string& text : std::vector<std::string>{
           legacy, wide, std::string("\xEF\xBB\xBF") + kClean,
           absl::StrReplaceAll(kClean, {{"\n", "\r"}}),
           absl::StrReplaceAll(kClean, {{",", "\t"}, {"\n", "\r\n"}}),
           absl::StrReplaceAll(kClean, {{",", ";"}, {".", ","}}),
           absl::StrReplaceAll(kClean,
                               {{",", ";"}, {"1234.5", "1.234,5"}, {".", ","}}),
           absl::StrReplaceAll(
               kClean, {{",", " | "}, {"12,", "12.0|"}, {"0.3", "30%"}}),
           absl::StrReplaceAll(
               kClean, {{"1234.5", "\"1,234.5\""}, {"Århus", "\"Århus\""}}),
           absl::StrReplaceAll(kClean, {{"id,from,to,cost",
                                         " ID ,Source Node,TO_NODE_ID,Cost"}}),
           absl::StrReplaceAll(kClean, {{"\n", ",\n,,,,,\n\n"}}),
           std::string("sep=,\nRoads, 2014\n\n") + kClean}) {
    EXPECT_EQ(JsonOf(*ParseNetwork(text)), clean) << text;
  }
}

TEST(ArcLists, AQuotedFieldMayHoldAnything) {
  const auto network =
      ParseNetwork("from,to,cost\n\"a,\"\"1\"\"\nb\",東京,1\n");
  EXPECT_EQ(network->id(NodeId{0}), "a,\"1\"\nb");
}

TEST(ArcLists, TakeUnitsFromHeadersAndFlags) {
  const auto by_header =
      ParseNetwork("from;to;Length (km);speed_mph\na;b;1,609344;60\n");
  EXPECT_EQ(by_header->cost_unit(), "s");
  EXPECT_THAT(by_header->costs(ArcId{0}), ElementsAre(60));
  EXPECT_EQ(ParseNetwork("from,to,FreeFlowTime (hr)\na,b,0.5\n")->cost_unit(),
            "h");
  const BuiltNetwork named =
      Must(Import("von,nach,weg,tempo\na,b,100,10\n",
                  {.table = {.columns = {{"from", "von"},
                                         {"to", "NACH"},
                                         {"length", "weg"},
                                         {"speed", "tempo"}},
                             .units = {{"speed", "m/s"}}}}));
  EXPECT_THAT(named.network->costs(ArcId{0}), ElementsAre(10));
  EXPECT_THAT(named.notes, ElementsAre(HasSubstr("lengths were taken as m")));
}

TEST(ArcLists, ErrorsNameThePlaceAndTheRemedy) {
  EXPECT_THAT(TableErrorOf("von,nach,cost\na,b,1\n"),
              HasSubstr("--column from=NAME"));
  EXPECT_THAT(TableErrorOf("from,to,cost\n"), HasSubstr("no arcs"));
  EXPECT_THAT(TableErrorOf("from;to;cost\na;b;1,234\n"),
              HasSubstr("--decimal"));
  EXPECT_THAT(TableErrorOf("from,to,cost\na,b,1\na,b,1,5\n"),
              HasSubstr("line 3: found 4 fields"));
  EXPECT_THAT(TableErrorOf("id,from,to,cost\nx,a,b,1\nx,a,b,2\n"),
              HasSubstr("on line 2 too"));
  EXPECT_THAT(TableErrorOf(kClean, {.table = {.columns = {{"form", "id"}}}}),
              HasSubstr("\"from\""));
}

TEST(ArcLists, BadRowsCanBeSkippedAndAreCounted) {
  const std::string text = "from,to,cost\na,b,1\nb,c,slow\n\"c,d,1\nd,e,4\n";
  EXPECT_THAT(TableErrorOf(text), HasSubstr("line 3: column \"cost\""));
  const BuiltNetwork built =
      Must(Import(text, {.table = {.skip_bad_rows = true}}));
  EXPECT_EQ(built.network->arc_count(), 2);
  EXPECT_THAT(built.warnings,
              ElementsAre(HasSubstr("2 bad rows, the first at line 3")));
}

TEST(Cells, NoTextBecomesAFormula) {
  EXPECT_EQ(CsvText("=1+1"), "'=1+1");
  EXPECT_EQ(CsvText(" @cmd"), "' @cmd");
  EXPECT_EQ(CsvText("-2+3"), "'-2+3");
  EXPECT_EQ(CsvText("a;=1"), "\"a;=1\"");
  EXPECT_EQ(CsvText("-12"), "-12");
}

TEST(Times, HaveManySpellings) {
  constexpr int64_t kExpected = 1408994400;  // 2014-08-25 19:20.
  for (const char* text :
       {"2014-08-25T19:20:00", "2014-08-25 19:20", "2014/8/25 19:20:00.000",
        "20140825T192000", "20140825192000", "25.08.2014 19:20",
        "25/08/2014 19:20", "8/25/14 7:20 PM", "25-Aug-14 19:20",
        "Mon, 25 Aug 2014 19:20:00 GMT", "August 25th, 2014 7:20 p.m.",
        "Mon Aug 25 19:20:00 2014", "2014-08-25T19:20:00+02:00",
        "2014-08-25 19:20 CEST", "2014-08-25 19:20:00-0500",
        "2014年8月25日 19:20", "1408994400", "1408994400000"}) {
    const absl::StatusOr<Moment> moment = ReadTime(text, {});
    ASSERT_TRUE(moment.ok()) << text;
    EXPECT_EQ(moment->seconds, kExpected) << text;
  }
  TimeOptions local;
  ASSERT_TRUE(absl::LoadTimeZone("Europe/Copenhagen", &local.zone.emplace()));
  EXPECT_EQ(Must(ReadTime("2014-08-25T17:20Z", local)).seconds, kExpected);
  for (const char* text :
       {"", "soon", "2014-02-30", "2014-08-25 25:00", "2014-08"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(ReadTime(text, {}).status())) << text;
  }
  EXPECT_THAT(ReadTime("03/04/2014", {}).status().ToString(),
              HasSubstr("--date-order"));
  EXPECT_EQ(Must(ReadTime("03/04/2014", {DateOrder::kDayFirst})).seconds,
            Must(ReadTime("2014-04-03", {})).seconds);
}

}  // namespace
}  // namespace recourse::test
