#include "core/policy/token.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <zlib.h>

#include "absl/strings/escaping.h"
#include "core/base/status.h"
#include "core/evaluation/simulate.h"
#include "core/network/generators/generators.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;

// `body` with the checksum that makes it a token.
std::string Sealed(std::string body) {
  const uLong sum =
      crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size());
  for (int i = 0; i < 4; ++i) body += static_cast<char>(sum >> (8 * i));
  return body;
}

class Token : public testing::Test {
 protected:
  Token() {
    Trip trip = {.destination = Node("t"),
                 .at = Node("a"),
                 .came_by = Arc("s-a"),
                 .advised = Arc("a-t"),
                 .trouble_spots = {Node("s")},
                 .belief = {0.25, 0.75},
                 .visits = {{Node("a"), 300}},
                 .guarded = true};
    trip.seen.Set(Arc("s-t"), kInfinity);
    trip.seen.Set(Arc("s-a"), 47.3);
    token_ = EncodeToken(trip, *network_);
  }

  NodeId Node(std::string_view id) const { return network_->FindNode(id); }
  ArcId Arc(std::string_view id) const { return network_->FindArc(id); }

  void ExpectTheTrip(std::string_view token) const {
    const Trip trip = Must(DecodeToken(token, *network_));
    EXPECT_EQ(Must(DestinationInToken(token)), "t");
    EXPECT_EQ(trip.destination, Node("t"));
    EXPECT_EQ(trip.at, Node("a"));
    EXPECT_EQ(trip.came_by, Arc("s-a"));
    EXPECT_EQ(trip.advised, Arc("a-t"));
    EXPECT_EQ(trip.seen.Find(Arc("s-a")), 47.3);
    EXPECT_EQ(trip.seen.Find(Arc("s-t")), kInfinity);
    EXPECT_EQ(trip.seen.OldestFirst().at(0).arc, Arc("s-t"));
    EXPECT_THAT(trip.trouble_spots, ElementsAre(Node("s")));
    EXPECT_THAT(trip.belief, ElementsAre(0.25, 0.75));
    EXPECT_THAT(trip.visits, ElementsAre(Pair(Node("a"), 300)));
    EXPECT_TRUE(trip.guarded);
  }

  std::shared_ptr<const Network> network_ = ParseNetwork(R"({
    "nodes": [{"id": "a", "wait_cost": 1,
               "states": {"transitions": [[0.5, 0.5], [0.1, 0.9]]}}],
    "arcs": [{"from": "s", "to": "a", "costs": [1]},
             {"from": "a", "to": "t", "costs": [1, 30]},
             {"from": "s", "to": "t", "costs": [5]}]})");
  std::string token_;
};

TEST_F(Token, HoldsTheWholeTrip) { ExpectTheTrip(token_); }

// Vehicles hold tokens across upgrades, so these bytes must never be changed.
TEST_F(Token, OfVersionOneStillOpens) {
  ExpectTheTrip(absl::HexStringToBytes(
      "0101740101610203732d610303612d740403732d74ffe0030403732d61c08e99"
      "b5e6cc99b36605017306bfa00306bfd003070161ac0208cee9dee0"));
}

TEST_F(Token, HoldsInANetworkThatIsNumberedOtherwise) {
  network_ = ParseNetwork(R"({"arcs": [
    {"from": "x", "to": "t", "costs": [1]},
    {"from": "s", "to": "t", "costs": [1]},
    {"from": "a", "to": "t", "costs": [1]},
    {"from": "s", "to": "a", "costs": [1]}]})");
  ExpectTheTrip(token_);
}

TEST_F(Token, ForgetsWhatANewVersionLacks) {
  network_ = ParseNetwork(R"({"arcs": [{"from": "s", "to": "t", "costs": [1]},
    {"id": "new", "from": "s", "to": "t", "costs": [7]}]})");
  const HopAnswer answer = Must(
      AnswerHop(*SolvePolicy(network_, {"t"}), {.at = "s", .token = token_}));
  EXPECT_EQ(answer.step.arc, "new");
}

TEST_F(Token, IsRefusedWhenCutShortOrWithABitFlipped) {
  for (size_t size = 0; size < token_.size(); ++size) {
    EXPECT_FALSE(DecodeToken(token_.substr(0, size), *network_).ok()) << size;
  }
  for (size_t bit = 0; bit < 8 * token_.size(); ++bit) {
    std::string damaged = token_;
    damaged[bit / 8] ^= static_cast<char>(1 << bit % 8);
    EXPECT_EQ(FieldOf(DecodeToken(damaged, *network_).status()), "token");
    EXPECT_FALSE(DestinationInToken(damaged).ok());
  }
}

TEST_F(Token, WithAGoodChecksumOnBadContentIsRefusedOrHarmless) {
  const std::string body = token_.substr(0, token_.size() - 4);
  const auto policy = SolvePolicy(network_, {"t"});
  int refused = 0;
  for (size_t bit = 0; bit < 8 * body.size(); ++bit) {
    std::string flipped = body;
    flipped[bit / 8] ^= static_cast<char>(1 << bit % 8);
    for (const std::string& bad : {flipped, body.substr(0, bit / 8)}) {
      const auto answer = AnswerHop(
          *policy, {.at = "a", .costs = {{"a-t", 1}}, .token = Sealed(bad)});
      if (answer.ok()) {
        EXPECT_EQ(answer->step.arc, "a-t");
      } else {
        EXPECT_EQ(FieldOf(answer.status()), "token");
        ++refused;
      }
    }
  }
  EXPECT_GT(refused, 100);
}

TEST_F(Token, OfALaterVersionSaysSo) {
  EXPECT_THAT(MessageOf(DecodeToken(Sealed("\x02"), *network_).status()),
              HasSubstr("later release"));
}

TEST_F(Token, StaysSmallOnALongTrip) {
  network_ = Must(GenerateGrid(
      {.width = 600, .height = 3, .spread = Must(ParseSpread("1:0.5,3:0.5"))}));
  const auto policy = SolvePolicy(network_, {"1799"});
  size_t largest = 0;
  const Advisor measuring = [&](std::span<const HopRequest> requests) {
    largest = std::max(largest, requests[0].token.size());
    return AdvisorOf(*policy)(requests);
  };
  const auto trips = Must(
      Simulate(*network_, policy->spec(), measuring, {.origins = {NodeId{0}}}));
  EXPECT_GE(trips[0].steps, 600);
  EXPECT_LT(largest, 1000);
}

}  // namespace
}  // namespace recourse::test
