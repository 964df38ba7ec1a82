// GMNS, DIMACS, SUMO and OpenStreetMap, and positions on them.
#include <gmock/gmock.h>

#include <map>

#include "absl/strings/str_replace.h"
#include "core/evaluation/statistics.h"
#include "core/formats/import.h"
#include "core/formats/osm/car_rules.h"
#include "core/network/summary.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

std::vector<std::string> ArcsOf(const Network& network) {
  std::vector<std::string> ids;
  for (const ArcId arc : network.arcs()) ids.emplace_back(network.id(arc));
  return ids;
}

std::vector<std::string> TurnsOf(const Network& network) {
  std::vector<std::string> turns;
  for (const auto& [first, second] : network.forbidden_turns()) {
    turns.push_back(std::string(network.id(first)) + " " +
                    std::string(network.id(second)));
  }
  return turns;
}

double CostOf(const Network& network, std::string_view arc) {
  return network.costs(Must(network.GetArc(arc)))[0];
}

TEST(Gmns, HasUnitsUsesAndMovements) {
  const TempFolder folder;
  folder.Write("config.csv", "short_length,long_length,speed\nfoot,mile,mph\n");
  folder.Write("node.csv",
               "node_id,x_coord,y_coord\n1,0,0\n2,1,0\n3,2,0\n4,1,1\n");
  folder.Write("movement.csv",
               "mvmt_id,node_id,ib_link_id,ob_link_id\n1,2,a,b\n");
  folder.Write("link.csv",
               "link_id,from_node_id,to_node_id,directed,length,free_speed,"
               "allowed_uses\n"
               "a,1,2,1,1,60,auto\nb,2,3,0,2,,\nc,2,4,TRUE,1,60,walk\n");
  const auto network = Must(ImportNetworkFile(folder.Path(""))).network;
  EXPECT_EQ(CostOf(*network, "a"), 60);
  EXPECT_EQ(CostOf(*network, "b"), 120);
  EXPECT_TRUE(network->undirected(network->FindArc("b")));
  EXPECT_EQ(CostOf(*network, "c"), kInfinity);
  EXPECT_THAT(TurnsOf(*network), ElementsAre("a c"));
  EXPECT_EQ(CostOf(*Must(ImportNetworkFile(folder.Path("link.csv"),
                                           {.vehicle = "walk"}))
                        .network,
                   "c"),
            60);
}

TEST(Dimacs, HasCoordinatesAndACount) {
  const TempFolder folder;
  const std::string arcs = "c two arcs\np sp 3 2\na 1 2 7\n";
  folder.Write("ny.co", "p aux sp co 3\nv 2 -73530767 41085396\n");
  const auto network =
      Must(ImportNetworkFile(folder.Write("ny.gr", arcs + "a 1 2 9\n")))
          .network;
  EXPECT_EQ(network->node_count(), 3);
  EXPECT_THAT(ArcsOf(*network), ElementsAre("1-2", "1-2#2"));
  EXPECT_EQ(network->position(network->FindNode("2"))->x, -73.530767);
  EXPECT_THAT(ImportNetwork(StringSource(arcs), "").status().ToString(),
              HasSubstr("cut short"));
  EXPECT_THAT(
      ImportNetwork(StringSource(arcs + "a 1 4 1"), "").status().ToString(),
      HasSubstr("line 4: node 4"));
}

TEST(Sumo, AllowsOnlyItsConnections) {
  const std::string net = R"(<?xml version="1.0"?><!-- <osm> --><net>
    <edge id=":j" function="internal"><lane speed="1" length="1"/></edge>
    <edge id="in" from="a" to="j">
      <lane allow="pedestrian" speed="50" length="100"/><lane speed="10" length="100"/></edge>
    <edge id="on" from="j" to="b"><lane speed="10" length="50"/></edge>
    <edge id="off" from="j" to="c"><lane speed="10" length="50"/></edge>
    <edge id="path" from="j" to="c"><lane disallow="passenger" speed="10" length="5"/></edge>
    <junction id="j" x="1" y="2"/><junction id=":j_0" type="internal" x="1" y="2"/>
    <connection from="in" to="on" fromLane="1" toLane="0"/>
    <connection from="in" to="off" fromLane="0" toLane="0"/>)";
  const auto network = ParseNetwork(net + "</net>");
  EXPECT_EQ(network->node_count(), 4);
  EXPECT_EQ(CostOf(*network, "in"), 10);
  EXPECT_EQ(CostOf(*network, "path"), kInfinity);
  EXPECT_THAT(TurnsOf(*network), ElementsAre("in off"));
  EXPECT_THAT(ImportNetwork(StringSource(net), "").status().ToString(),
              HasSubstr("line 10"));
}

using TagList = std::map<std::string, std::string>;

Tags TagsOf(const TagList& tags) {
  return [&tags](const std::string& key) {
    return tags.contains(key) ? std::string_view(tags.at(key)) : "";
  };
}

TEST(CarRules, GiveEachWayItsDirections) {
  for (auto [tags, forward, backward] :
       std::vector<std::tuple<TagList, bool, bool>>{
           {{}, true, true},
           {{{"oneway", "yes"}}, true, false},
           {{{"oneway", "-1"}}, false, true},
           {{{"oneway", "reversible"}}, false, false},
           {{{"oneway:bicycle", "yes"}}, true, true},
           {{{"junction", "roundabout"}}, true, false},
           {{{"highway", "motorway"}}, true, false},
           {{{"highway", "motorway"}, {"oneway", "no"}}, true, true},
           {{{"highway", "footway"}}, false, false},
           {{{"area", "yes"}}, false, false},
           {{{"access", "private"}}, false, false},
           {{{"access", "destination"}}, true, true},
           {{{"access", "no"}, {"motorcar", "yes"}}, true, true},
           {{{"access", "yes"}, {"motor_vehicle", "agricultural;forestry"}},
            false,
            false},
           {{{"vehicle:backward", "no"}}, true, false}}) {
    tags.emplace("highway", "residential");
    const WayRules rules = RulesOfWay(TagsOf(tags));
    EXPECT_EQ(std::pair(rules.forward > 0, rules.backward > 0),
              std::pair(forward, backward))
        << testing::PrintToString(tags);
  }
}

TEST(CarRules, ReadMaxspeed) {
  for (const auto& [value, kmh] :
       std::map<std::string, double>{{"50", 50},
                                     {"50 km/h", 50},
                                     {"30 mph", 48.28},
                                     {"30mph", 48.28},
                                     {"10 knots", 18.52},
                                     {"none", 130},
                                     {"walk", 7},
                                     {"DE:urban", 50},
                                     {"AT:rural", 100},
                                     {"DE:zone30", 30},
                                     {"DE:zone:20", 20},
                                     {"GB:nsl_single", 96.56},
                                     {"70;50", 50},
                                     {"100|80", 80},
                                     {"signals", 0},
                                     {"0", 0},
                                     {"", 0}}) {
    EXPECT_NEAR(ParseMaxspeed(value).value_or(0), kmh, 0.01) << value;
  }
}

TEST(CarRules, KnowWhichBarriersStopACar) {
  EXPECT_TRUE(BlocksCars(TagsOf({{"barrier", "bollard"}})));
  EXPECT_TRUE(BlocksCars(TagsOf({{"barrier", "gate"}, {"access", "private"}})));
  EXPECT_FALSE(
      BlocksCars(TagsOf({{"barrier", "bollard"}, {"motorcar", "yes"}})));
  EXPECT_FALSE(BlocksCars(TagsOf({{"barrier", "toll_booth"}})));
}

// Way 10 runs east through the shape point 2. Way 11 leaves it northwards at 3,
// and names a node that is not there. The ways come before their nodes.
//
//            -5
//             |
//   1 -- 2 -- 3 -- 4
constexpr const char* kMap = R"(<osm version="0.6">
  <way id="11"><nd ref="3"/><nd ref="-5"/><nd ref="99"/>
    <tag k="highway" v="service"/></way>
  <way id="10"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/>
    <tag k="highway" v="primary"/><tag k="maxspeed" v="36"/></way>
  <node id="4" lon="10.003" lat="60"/><node id="1" lon="10" lat="60"/>
  <node id="2" lon="10.001" lat="60"/><node id="3" lon="10.002" lat="60"/>
  <node id="-5" lon="10.002" lat="60.001"/>
  MORE</osm>)";

BuiltNetwork MapWith(const std::string& more) {
  const std::string text = absl::StrReplaceAll(kMap, {{"MORE", more}});
  return Must(ImportNetwork(StringSource(text), "map"));
}

std::string Restriction(const std::string& kind, int from,
                        const std::string& via, int to) {
  return R"(<relation id="1"><tag k="type" v="restriction"/><tag k="restriction" v=")" +
         kind + R"("/><member type="way" role="from" ref=")" +
         std::to_string(from) + R"("/><member role="via" ref="3" type=")" +
         via + R"("/><member type="way" role="to" ref=")" + std::to_string(to) +
         R"("/></relation>)";
}

TEST(OpenStreetMap, JoinsShapePointsAndCutsAtMissingNodes) {
  const BuiltNetwork built = MapWith("");
  const Network& network = *built.network;
  EXPECT_THAT(ArcsOf(network), ElementsAre("10:1-3", "10:3-1", "10:3-4",
                                           "10:4-3", "11:3--5", "11:-5-3"));
  EXPECT_NEAR(CostOf(network, "10:1-3"), 11.12, 0.01);
  EXPECT_EQ(network.details(ArcId{1})->way_id, "10");
  EXPECT_EQ(network.Geometry(ArcId{1})[1].x, 10.001);
  EXPECT_THAT(SummaryOf(built),
              Contains("ways cut at nodes that the file lacks: 1"));
  EXPECT_THAT(SummaryOf(built),
              Contains("strongly connected: 4 nodes (100.0%)"));
  EXPECT_EQ(JsonOf(*ParseNetwork(JsonOf(network))), JsonOf(network));
}

TEST(OpenStreetMap, IdsOutliveChangesElsewhere) {
  const std::vector<std::string> newer = ArcsOf(*MapWith(R"(
    <node id="6" lon="10.004" lat="60"/>
    <way id="3"><nd ref="4"/><nd ref="6"/><tag k="highway" v="primary"/></way>)")
                                                     .network);
  EXPECT_THAT(newer, testing::IsSupersetOf(ArcsOf(*MapWith("").network)));
}

TEST(OpenStreetMap, RestrictsTurns) {
  const auto turns = [](const std::string& kind, int from, int to) {
    return TurnsOf(*MapWith(Restriction(kind, from, "node", to)).network);
  };
  EXPECT_THAT(turns("no_left_turn", 11, 10),
              UnorderedElementsAre("11:-5-3 10:3-1", "11:-5-3 10:3-4"));
  EXPECT_THAT(turns("no_u_turn", 10, 10),
              UnorderedElementsAre("10:1-3 10:3-1", "10:4-3 10:3-4"));
  EXPECT_THAT(turns("only_straight_on", 10, 10),
              UnorderedElementsAre("10:1-3 10:3-1", "10:1-3 11:3--5",
                                   "10:4-3 10:3-4", "10:4-3 11:3--5"));
  EXPECT_THAT(MapWith(Restriction("no_u_turn", 10, "way", 11)).warnings,
              ElementsAre(HasSubstr("1 turn restriction through ways")));
}

TEST(Positions, PickTheNearestNodeOrTheArcUnderAHeading) {
  const auto policy =
      SolvePolicy(MapWith(Restriction("no_u_turn", 10, "node", 10)).network,
                  {"9.9999, 60.0001"});
  EXPECT_EQ(policy->spec().destination, "1");
  const HopAnswer near =
      Must(AnswerHop(*policy, {.at = "10.0019,60.0001", .geometry = true}));
  EXPECT_EQ(near.at, "3");
  EXPECT_EQ(near.step.arc, "10:3-1");
  EXPECT_EQ(near.step.geometry.size(), 3);
  const HopAnswer east =
      Must(AnswerHop(*policy, {.at = "10.0003,60", .heading = 80}));
  EXPECT_EQ(east.came_by, "10:1-3");
  EXPECT_NE(east.step.arc, "10:3-1");
  EXPECT_EQ(
      Must(AnswerHop(*policy, {.at = "10.0003,60", .heading = 270})).action,
      Action::kArrived);
  EXPECT_THAT(AnswerHop(*policy, {.at = "60,10"}).status().ToString(),
              HasSubstr("longitude"));
}

struct PublicMap {
  const char* path;
  size_t nodes;
  size_t arcs;
};

// The counts are of the files' own rows and elements. Those of OpenStreetMap
// are of the stretches between junctions, counted apart from this code.
TEST(PublicMaps, ImportAndAreDrivenWithinTheirRules) {
  if (!DataPath("osm")) GTEST_SKIP() << "the public data is absent";
  for (const PublicMap& map : std::vector<PublicMap>{
           {"aarhus/links.csv", 136, 449},
           {"aarhus/raw-links.csv", 136, 449},
           {"england/E2_edge_table.csv", 73, 156},
           {"dimacs/rome99.gr", 3353, 8870},
           {"gmns/Cambridge_Multimodal_Network", 1693, 2963},
           {"gmns/Lima", 2232, 6095},
           {"gmns/Path4GMNS_ASU", 998, 1836},
           {"sumo/wildau.net.xml.gz", 646, 1426},
           {"osm/Helsinki.osm.pbf", 922, 1540},
           {"osm/baltimore.osm.pbf", 5469, 13683},
           {"osm/bautzen.osm", 52, 87},
           {"osm/krems.osm.gz", 791, 1700},
           {"osm/liechtenstein-latest.osm.pbf", 3430, 7623}}) {
    SCOPED_TRACE(map.path);
    const auto network =
        Must(ImportNetworkFile(DataPath(map.path).value(),
                               {.spread = {{1, 3}, {0.7, 0.3}}}))
            .network;
    EXPECT_EQ(network->node_count(), map.nodes);
    EXPECT_EQ(network->arc_count(), map.arcs);
    std::vector<NodeId> origins = LargestComponent(*network);
    const auto policy = SolvePolicy(
        network, {std::string(network->id(origins[origins.size() / 2]))});
    const size_t connected = origins.size();
    const std::vector<double> values = Must(policy->EvaluateAll({})).values;
    std::erase_if(
        origins, [&](NodeId node) { return values[Index(node)] == kInfinity; });
    EXPECT_GT(origins.size(), connected * 9 / 10);
    origins.resize(std::min<size_t>(origins.size(), 300));
    // It fails on a wrong way or a forbidden turn.
    EXPECT_EQ(Summarize(Must(Simulate(*network, policy->spec(),
                                      AdvisorOf(*policy), {origins})))
                  .arrived,
              origins.size());
  }
}

}  // namespace
}  // namespace recourse::test
