// `recourse drive`, in the process and through a server.
#include <gmock/gmock.h>

#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Drive : public testing::TestWithParam<bool> {
 protected:
  Drive() {
    if (GetParam()) {
      server_.emplace().Upload("fork", kFork);
      command_ = Arguments{"drive", "fork", "--to", "t"} + server_->flag();
    }
    Restart();
  }

  void Restart() { process_.emplace("recourse", command_); }

  // Each answer must come before the next line is sent.
  json Ask(const std::string& line) {
    process_->Write(line + "\n");
    return json::parse(process_->ReadLine().value());
  }

  TempFolder folder_;
  std::optional<Server> server_;
  Arguments command_ = {"drive", folder_.Write("fork.json", kFork), "--to",
                        "t"};
  std::optional<Process> process_;
};

TEST_P(Drive, AnswersInterleavedTrips) {
  json answer = Ask(R"({"trip": "van", "at": "s", "costs": {"s-t": 9}})");
  EXPECT_EQ(answer.erase("token"), 1);
  EXPECT_EQ(answer, json::parse(R"({"trip": "van", "action": "go", "arc": "s-a",
                                    "to": "a", "expected_cost": 6})"));
  answer = Ask(R"({"trip": 7, "at": "s", "to": "a", "costs": {"s-a": 2.5}})");
  EXPECT_EQ(answer["trip"], 7);
  EXPECT_EQ(answer["off_model"], true);
  EXPECT_EQ(Ask(R"({"trip": "van", "at": "a"})")["to"], "t");
  EXPECT_EQ(Ask(R"({"trip": 7, "at": "a"})")["action"], "arrived");
  // The id is free for another trip, which goes to --to.
  EXPECT_EQ(Ask(R"({"trip": 7, "at": "s", "costs": {"s-t": 1}})")["to"], "t");
  process_->CloseInput();
  EXPECT_EQ(process_->Wait(), 0);
}

TEST_P(Drive, AnswersTheLinesAfterABadOne) {
  for (const auto& [line, cause] :
       std::vector<std::pair<std::string, std::string>>{
           {"{\"trip\": ", "JSON"},
           {"[1]", "an object"},
           {"{\"trip\": \"\xff\"}", "UTF-8"},
           {R"({"at": "s"})", "trip"},
           {R"({"trip": 1})", "at"},
           {R"({"trip": 1, "at": "x"})", "\"x\""},
           {R"({"trip": 1, "at": "s", "to": "y"})", "\"y\""},
           {R"({"trip": 1, "at": "s", "cost": {}})", "did you mean \"costs\""},
           {R"({"trip": 1, "at": "s", "costs": {"z": 1}})", "\"z\""},
           {R"({"trip": 1, "at": "s", "costs": {"s-t": "slow"}})", "\"slow\""},
           {R"({"trip": 1, "at": "s", "costs": {"s-t": 1, "s-t": 2}})",
            "twice"},
           {R"({"trip": 1, "at": "s", "state": 0.5})", "state"},
           {R"({"trip": 1, "at": "s", "token": "AAAAAAAA"})", "token"}}) {
    EXPECT_THAT(Ask(line).value("error", ""), HasSubstr(cause)) << line;
  }
  EXPECT_EQ(Ask("\r\n"
                R"({"trip": 1, "at": "a"})")["action"],
            "go");
}

TEST_P(Drive, ATokenCarriesAClosureToAnotherProcess) {
  const json first =
      Ask(R"({"trip": 1, "at": "s", "costs": {"s-t": "Infinity"}})");
  Restart();
  EXPECT_EQ(Ask(R"({"trip": 2, "at": "s"})")["arc"], "s-t");
  const json line = {{"trip", 1}, {"at", "s"}, {"token", first["token"]}};
  EXPECT_EQ(Ask(line.dump())["arc"], "s-a");
}

TEST_P(Drive, GoesOnWhenTheServerRestarts) {
  Ask(R"({"trip": 1, "at": "s", "costs": {"s-t": "Infinity"}})");
  if (server_) {
    EXPECT_EQ(server_->Stop(), 0);
    server_->Start();
  }
  EXPECT_EQ(Ask(R"({"trip": 1, "at": "s"})")["arc"], "s-a");
}

INSTANTIATE_TEST_SUITE_P(, Drive, testing::Bool(), [](const auto& remote) {
  return remote.param ? "Remote" : "Local";
});

}  // namespace
}  // namespace recourse::test
