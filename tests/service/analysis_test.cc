// `flows`, `waiting` and `sweep`, in the process and through a server.
#include <gmock/gmock.h>

#include "tests/service/programs.h"
#include "tests/support/cases.h"

namespace recourse::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Analysis : public testing::Test {
 protected:
  // Gives what the command prints, which must be the same in both places.
  Outcome Both(const std::string& command, const std::string& network,
               const Arguments& flags) {
    server_.Upload("net", network);
    Outcome local =
        Cli(Arguments{command, folder_.Write("net.json", network)} + flags);
    const Outcome remote =
        Cli(Arguments{command, "net"} + flags + server_.flag());
    EXPECT_EQ(local.code, remote.code);
    EXPECT_EQ(local.out, remote.out);
    return local;
  }

  Server server_;
  TempFolder folder_;
};

TEST_F(Analysis, FlowsSumADemandFile) {
  const std::string demand = folder_.Write(
      "demand.csv", "\xEF\xBB\xBFOrigin;Trips\r\n1;2,5\r\n3;1\r\n");
  const json flows = json::parse(
      Both("flows", CaseNamed("provan-figure-3").network,
           {"--model", "redraw", "--to", "4", "--demand", demand, "--json"})
          .out);
  EXPECT_NEAR(flows["total_cost"], 2.5 * 9 + 8, 1e-12);
  EXPECT_LT(flows["median"], flows["percentile_90"]);
}

TEST_F(Analysis, FlowsKeepAnIdFromBeingAFormula) {
  const std::string network =
      R"({"arcs": [{"id": "=1,2", "from": "a", "to": "b", "costs": [3]}]})";
  EXPECT_THAT(Both("flows", network, {"--from", "a", "--to", "b", "--csv"}).out,
              HasSubstr("uses,\"'=1,2\",3,1\n"));
  const Outcome stranded = Both("flows", network, {"--from", "b", "--to", "a"});
  EXPECT_EQ(stranded.code, 1);
  EXPECT_THAT(stranded.err, HasSubstr("not sure to arrive"));
}

TEST_F(Analysis, WaitingAndSweepGiveTheColoursOfFigure2) {
  const std::string& network = CaseNamed("psaraftis-figure-2-state-1").network;
  const json states = json::parse(
      Both("waiting", network, {"--to", "j", "--json"}).out)["states"];
  EXPECT_EQ(states[0]["colour"], "green");
  EXPECT_EQ(states[0]["to"], "j");
  EXPECT_EQ(states[1]["colour"], "red");
  EXPECT_EQ(states[2]["colour"], "red");
  const json last = json::parse(Both("sweep", network, {"--to", "j", "--json"})
                                    .out)["curves"][3]["pieces"];
  EXPECT_EQ(last[0]["colour"], "red");
  EXPECT_NEAR(last[0]["to"], 3.6, 1e-12);
  EXPECT_EQ(last[1]["intercept"], 10);
}

TEST_F(Analysis, AnAnswerRanksItsAlternatives) {
  const json answer =
      json::parse(Both("next", CaseNamed("psaraftis-figure-2-state-1").network,
                       {"--to", "j", "--at", "i", "--state", "2",
                        "--alternatives", "--json"})
                      .out);
  EXPECT_EQ(answer["alternatives"][0]["action"], "wait");
  EXPECT_EQ(answer["alternatives"][1]["arc"], "i-j");
  EXPECT_EQ(answer["alternatives"][1]["expected_cost"], 10);
}

}  // namespace
}  // namespace recourse::test
