#include <gmock/gmock.h>

#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

class Replicated : public testing::Test {
 protected:
  static std::string Advice(const Server& server) {
    return Must(server.client().NextHop("fork", {}, {"t", "s", {{"s-t", 1}}}))
        .step.arc;
  }

  const std::vector<ArcUpdate> closure_ = {{"s-t", ArcUpdate::Kind::kClose}};
  Postgres postgres_;
  const std::string url_ = postgres_.NewDatabase();
  std::array<Server, 3> replicas_ = {Server({}, url_), Server({}, url_),
                                     Server({}, url_)};
};

TEST_F(Replicated, ShareNetworksUpdatesVersionsAndPins) {
  auto& [a, b, c] = replicas_;
  a.Upload("fork", kFork);
  EXPECT_EQ(Advice(b), "s-t");
  const std::string pin = Must(b.client().Pin("fork", {"a"})).id;
  Eventually("c has the pin",
             [&] { return replicas_[2].Metric("recourse_pins") == 1; });
  // The second is a repeat of the first, by another way.
  for (const Server* server : {&b, &c})
    EXPECT_EQ(
        Must(server->client().Update("fork", closure_, {.request_id = "once"}))
            .network.version,
        2);
  Eventually("a has the closure",
             [&] { return Advice(replicas_[0]) == "s-a"; });
  Must(a.client().RollBack("fork", 1));
  Must(c.client().DeletePolicy("fork", pin));
  Eventually("b has both", [&] {
    return Advice(replicas_[1]) == "s-t" &&
           replicas_[1].Metric("recourse_pins") == 0;
  });
  Must(b.client().DeleteNetwork("fork"));
  Eventually("a has lost it",
             [&] { return replicas_[0].Metric("recourse_networks") == 0; });
}

TEST_F(Replicated, RouteWithoutTheDatabaseAndCatchUpAfterwards) {
  auto& [a, b, c] = replicas_;
  a.Upload("fork", kFork);
  EXPECT_EQ(Advice(b), "s-t");
  kill(b.id(), SIGSTOP);
  postgres_.Stop();
  Eventually("a notices",
             [&] { return replicas_[0].Metric("recourse_store_up") == 0; });
  EXPECT_EQ(Advice(a), "s-t");
  const Client writer(a.address(), {.patience = absl::ZeroDuration()});
  Must(writer.Solve("fork", {{"a"}}));
  EXPECT_THAT(a.Fetch("/readyz"), HasSubstr(" 200 "));
  for (const absl::Status& refusal :
       {writer.Update("fork", closure_).status(),
        writer.Upload("new", FileOf(kFork)).status(),
        writer.Pin("fork", {"t"}).status(), writer.DeleteNetwork("fork")}) {
    EXPECT_TRUE(absl::IsUnavailable(refusal));
    EXPECT_THAT(refusal.ToString(), HasSubstr("the database is unavailable"));
  }
  postgres_.Start();
  Must(writer.Update("fork", closure_));
  kill(b.id(), SIGCONT);
  Eventually("b has caught up", [&] { return Advice(replicas_[1]) == "s-a"; });
  EXPECT_THAT(a.Log(), testing::Not(HasSubstr(Postgres::kPassword)));
}

TEST_F(Replicated, BehindTheProxyEachTableIsSolvedOnce) {
  const Proxy proxy(replicas_);
  Must(Client(proxy.address()).Upload("city", FileOf(CityJson(10))));
  std::vector<HopRequest> hops;
  for (int node = 1; node <= 90; ++node)
    hops.push_back({std::to_string(node), "0"});
  for (int round = 0; round < 2; ++round) {
    const Client client(proxy.address());
    const auto answers = Must(client.NextHops("city", {}, hops));
    const auto stream = client.OpenStream();
    for (size_t i = 0; i < hops.size(); ++i) {
      const HopAnswer first = Must(answers[i]);
      EXPECT_EQ(Must(client.NextHop("city", {}, hops[i])).step.arc,
                first.step.arc);
      Must(stream->NextHop("city", {},
                           {.at = first.step.to,
                            .came_by = first.step.arc,
                            .token = first.token}));
      Must(client.Solve("city", {{hops[i].destination}}));
    }
  }
  double solves = 0;
  for (const Server& replica : replicas_) {
    EXPECT_GT(replica.Metric("recourse_solves_total"), 10);
    solves += replica.Metric("recourse_solves_total");
  }
  EXPECT_EQ(solves, 90);
}

TEST_F(Replicated, NoErrorShowsThePassword) {
  const std::string tail = url_.substr(url_.find("@/"));
  for (const std::string password :
       {"wrong-secret", "bad%secret", "a@secret", "a/secret"}) {
    const Outcome outcome = RunProgram(
        "recourse-server",
        {"--store",
         std::string("postgresql://recourse:").append(password).append(tail)});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("password"),
                                            testing::Not(HasSubstr("secret"))));
  }
}

}  // namespace
}  // namespace recourse::test
