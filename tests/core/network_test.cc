// The network file, its validation, and the generators.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/base/status.h"
#include "core/formats/import.h"
#include "core/network/generators/generators.h"
#include "tests/reference/random_network.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using ::testing::DoubleEq;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Lt;

std::string RefusalOf(std::string_view text) {
  const absl::Status status =
      ImportNetwork(StringSource(text), "roads.json").status();
  EXPECT_TRUE(absl::IsInvalidArgument(status)) << text;
  return std::string(MessageOf(status));
}

// A file whose line 2 is the arc "e" from a to b, with these further members,
// and whose line 3 holds `rest`.
std::string FileWith(const std::string& members, const std::string& rest = "") {
  return R"({"arcs": [{"id": "d", "from": "s", "to": "a", "costs": [1, 2]},)"
         "\n"
         R"({"id": "e", "from": "a", "to": "b", )" +
         members + "}],\n" + rest + "}";
}

using Rows = std::vector<std::pair<std::string, std::string>>;

TEST(Validation, NamesTheFileTheLineAndTheArc) {
  for (const auto& [members, cause] :
       Rows{{R"("costs": [])", R"("costs" is missing)"},
            {R"("costs": 5)", "expected a list, found 5"},
            {R"("costs": ["soon"])", R"(expected a number, found "soon")"},
            {R"("costs": [NaN])", "expected a number"},
            {R"("costs": ["-Infinity"])", "not a cost"},
            {R"("costs": [1e200])", "not a cost"},
            {R"("cots": [1])", R"(did you mean "costs"?)"},
            {R"("costs": [1], "costs": [2])", "twice"},
            {R"("costs": [1], "undirected": "maybe")", "true or false"},
            {R"("costs": [1, 2], "probabilities": [1])", "2 numbers"},
            {R"("costs": [1, 2], "probabilities": [0.5, 0.48])", "sum to 0.98"},
            {R"("costs": [1, 2], "probabilities": [1.5, -0.5])", "-0.5"}}) {
    const std::string error = RefusalOf(FileWith(members));
    EXPECT_THAT(error, HasSubstr(R"(roads.json: line 2: arc "e": )"));
    EXPECT_THAT(error, HasSubstr(cause));
  }
}

TEST(Validation, NamesTheLineOrIdOfOtherParts) {
  for (const auto& [rest, cause] : Rows{
           {R"("node": [])", R"(line 3: unknown key "node"; did you mean)"},
           {R"("format_version": 2)", "line 3: format_version"},
           {R"("nodes": [{"id": "a"} {"id": "b"}])", "line 3: not valid JSON"},
           {R"("nodes": [{"id": "a"}, {"id": "a"}])", R"("a": duplicate id)"},
           {R"("nodes": [{"id": "a", "x": 1}])", R"(node "a": a position)"},
           {R"("nodes": [{"id": 1.5}])", "a string or a whole number"},
           {R"("nodes": [{"id": "a", "wait_cost": -1}])", "negative"},
           {R"("nodes": [{"id": "a", "states": {}}])", R"("a": states: needs)"},
           {R"("nodes": [{"id": "a", "states": {"probabilities": [1]}}])",
            R"(arc "e": found 2 costs)"},
           {R"("nodes": [{"id": "a",
               "states": {"transitions": [[1, 0], [0, 1]]}}])",
            "no unique stationary"},
           {R"("nodes": [{"id": "a", "states": {"transitions": [[1], [1]]}}])",
            "row 1 has 1 number, expected 2"},
           {R"("scenarios": [{}, {}, {}])", "3 scenarios"},
           {R"("scenarios": [{"id": "x", "failed": ["f"]}, {}])",
            R"(scenario "x": failed: the network has no arc "f")"},
           {R"("forbidden_turns": [["d"]])", "line 3: forbidden turn"},
           {R"("forbidden_turns": [["d", "f"]])", R"(no arc "f")"},
           {R"("forbidden_turns": [["e", "d"]])", "does not end where"}}) {
    EXPECT_THAT(RefusalOf(FileWith(R"("costs": [1, 2])", rest)),
                HasSubstr(cause));
  }
}

TEST(Validation, ChecksWhatJoinsParts) {
  EXPECT_THAT(RefusalOf(FileWith(R"("costs": [1, 2],
                "given": [{"arc": "d", "rows": [[1, 0]]}])")),
              HasSubstr(R"(arc "e": given "d": found 1 row, expected 2)"));
  EXPECT_THAT(
      RefusalOf(FileWith(
          R"("costs": [1, 2], "undirected": true)",
          R"("nodes": [{"id": "b", "states": {"probabilities": [1]}}])")),
      HasSubstr(R"(may not touch node "b")"));
  EXPECT_THAT(RefusalOf(FileWith(R"("costs": [1]},
                {"id": "e", "from": "b", "to": "c", "costs": [1])")),
              HasSubstr(R"(line 3: arc "e": duplicate id)"));
}

TEST(Validation, RefusesWhatIsNotANetwork) {
  for (const auto& [text, cause] :
       Rows{{" \n", "empty"},
            {"{}", R"("arcs" is missing)"},
            {R"({"arcs": []})", "no arcs"},
            {"[1]", "expected an object"},
            {"hello", "unknown format"},
            {R"({"arcs": )" + std::string(100'000, '['), "nested"}}) {
    EXPECT_THAT(RefusalOf(text), HasSubstr(cause));
  }
  const std::string whole = FileWith(R"("costs": [1])");
  for (size_t size = 1; size < whole.size(); ++size) {
    EXPECT_THAT(RefusalOf(whole.substr(0, size)), HasSubstr("line ")) << size;
  }
}

TEST(NetworkJson, ReadsWhatPeopleWrite) {
  const auto network = ParseNetwork(R"(// A comment.
    {"arcs": [{"from": 1, "to": 2.0, "costs": [3, Infinity, "Infinity"],
               "probabilities": [0.333, 0.333, 0.333]},
              {"from": 1, "to": "2", "costs": [4, 5], "id": null},],
     "nodes": [{"id": 2, "states": {"transitions": [[0.9, 0.1], [0.3, 0.7]]}}]})");
  EXPECT_EQ(network->node_count(), 2);
  const ArcId first = Must(network->GetArc("1-2"));
  EXPECT_THAT(network->costs(first), ElementsAre(3, kInfinity, kInfinity));
  EXPECT_THAT(network->probabilities(first), Each(DoubleEq(1.0 / 3)));
  EXPECT_THAT(network->probabilities(Must(network->GetArc("1-2#2"))),
              ElementsAre(0.5, 0.5));
  EXPECT_THAT(network->joint_probabilities(network->FindNode("2")),
              ElementsAre(DoubleEq(0.75), DoubleEq(0.25)));
}

TEST(NetworkJson, WritesEveryPart) {
  const std::string text =
      R"({"format_version": 1, "cost_unit": "min",
"nodes": [
{"id": "å\"\\\u000a", "x": 0.1, "y": -1e-07, "through": false, "wait_cost": 2},
{"id": "b"},
{"id": "c", "states": {"probabilities": [1], "transitions": [[1]]}}],
"arcs": [
{"id": "d", "from": "b", "to": "b", "costs": [-1, 2], "undirected": true},
{"id": "e", "from": "b", "to": "c", "costs": [0.30000000000000004, "Infinity"], )"
      R"("probabilities": [0.25, 0.75], "road_class": "lane", )"
      R"("given": [{"arc": "d", "rows": [[1, 0], [0, 1]]}]}],
"scenarios": [
{"id": "dry", "probability": 0.25},
{"id": "wet", "probability": 0.75, "failed": ["e"]}],
"forbidden_turns": [
["d", "e"]]}
)";
  EXPECT_EQ(JsonOf(*ParseNetwork(text)), text);
}

TEST(NetworkJson, ReadsBackWhatItWrites) {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const std::string text =
        JsonOf(*reference::RandomNetwork(random, {.ties = false}));
    ASSERT_EQ(JsonOf(*ParseNetwork(text)), text);
  }
}

TEST(Spread, MakesOnlyCertainCostsRandom) {
  const std::string text = FileWith(R"("costs": [10])");
  const auto network =
      Must(ImportNetwork(StringSource(text), "",
                         {Must(ParseSpread("1:0.6, 1.5:0.3, inf:0.1"))}))
          .network;
  EXPECT_THAT(network->costs(ArcId{0}), ElementsAre(1, 2));
  EXPECT_THAT(network->costs(ArcId{1}), ElementsAre(10, 15, kInfinity));
  EXPECT_THAT(network->probabilities(ArcId{1}), ElementsAre(0.6, 0.3, 0.1));
  for (const char* bad : {"1", "1:0.5", "-1:1", "1:1,", "1:1:1", "x:1"}) {
    EXPECT_FALSE(ParseSpread(bad).ok()) << bad;
  }
}

template <typename Options>
void ExpectSeeded(
    absl::StatusOr<std::shared_ptr<const Network>> (*generate)(const Options&),
    Options options) {
  const std::string first = JsonOf(*Must(generate(options)));
  EXPECT_EQ(JsonOf(*Must(generate(options))), first);
  EXPECT_EQ(JsonOf(*ParseNetwork(first)), first);
  ++options.seed;
  EXPECT_NE(JsonOf(*Must(generate(options))), first);
}

TEST(Generators, AreSeededAndValid) {
  ExpectSeeded(GenerateGrid, {});
  ExpectSeeded(GenerateCity, {.size = 12});
  ExpectSeeded(GenerateRandom, {.nodes = 50});
  ExpectSeeded(GenerateFailures, {});
  EXPECT_EQ(Must(GenerateGrid({.width = 4, .height = 3}))->arc_count(), 34);
  EXPECT_EQ(DefaultModel(*Must(GenerateFailures({}))), Model::kFailures);
}

TEST(Generators, ConnectEveryPairOfNodes) {
  for (int size = 2; size <= 14; ++size) {
    for (const auto& network :
         {Must(GenerateCity({.size = size, .seed = 7U * size})),
          Must(GenerateRandom({.nodes = size, .degree = 1}))}) {
      for (const NodeId node : network->nodes()) {
        const auto policy =
            SolvePolicy(network, {std::string(network->id(node)),
                                  Model::kPersistent, Method::kFixedRoute});
        ASSERT_THAT(policy->values(), Each(Lt(kInfinity))) << size;
      }
    }
  }
}

TEST(Generators, RefuseImpossibleOptions) {
  EXPECT_FALSE(GenerateGrid({.width = -2, .height = -2}).ok());
  EXPECT_FALSE(GenerateGrid({.width = 100'000, .height = 100'000}).ok());
  EXPECT_FALSE(GenerateCity({.size = 1}).ok());
  EXPECT_FALSE(GenerateRandom({.min_cost = 5, .max_cost = 4}).ok());
  EXPECT_FALSE(GenerateFailures({.nodes = 5, .density = 0}).ok());
}

}  // namespace
}  // namespace recourse::test
