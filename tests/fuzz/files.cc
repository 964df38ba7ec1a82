// The readers of files, and of the small languages in flags.
#include "tests/support/files.h"

#include "core/formats/import.h"
#include "core/history/fit.h"
#include "core/live/update_table.h"
#include "core/network/units.h"
#include "proto/names.h"
#include "server/access/bearers.h"
#include "tests/fuzz/targets.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

constexpr uint64_t kMostUnpacked = 1 << 20;

ImportOptions SmallImport() {
  return {.text = {.max_bytes = kMostUnpacked},
          .limits = {.nodes = 10'000, .arcs = 10'000}};
}

void FuzzNetwork(std::string_view bytes) {
  const auto built = ImportNetwork(StringSource(bytes), "file", SmallImport());
  if (built.ok()) CheckRoundTrip(*built->network);
}

// A form feed parts the files that lie side by side.
auto FuzzFolder(const std::vector<std::string>& names) {
  return [names](std::string_view bytes) {
    static const TempFolder folder;
    for (const std::string& name : names) {
      const size_t end = std::min(bytes.find('\f'), bytes.size());
      std::filesystem::remove(folder.Path(name));
      if (end > 0) folder.Write(name, bytes.substr(0, end));
      bytes.remove_prefix(std::min(end + 1, bytes.size()));
    }
    const auto built = ImportNetworkFile(folder.Path(names[0]), SmallImport());
    if (built.ok()) CheckRoundTrip(*built->network);
  };
}

void FuzzHistory(std::string_view bytes) {
  static const TempFolder folder;
  static const auto network = ParseNetwork(R"({"cost_unit": "s", "arcs": [
      {"id": "a", "from": "s", "to": "t", "costs": [9], "length": 100},
      {"id": "b", "from": "s", "to": "u", "costs": [5]}]})");
  const std::string path = folder.Write("log.csv", bytes);
  Fitter fitter(network, {.model = bytes.size() % 2 == 0 ? Model::kRedraw
                                                         : Model::kScenarios});
  if (!ReadHistory({&path, 1}, *network, {.text = {.max_bytes = kMostUnpacked}},
                   [&](const Reading& reading) { return fitter.Add(reading); })
           .ok())
    return;
  const auto fitted = std::move(fitter).Finish();
  if (fitted.ok()) CheckRoundTrip(*fitted->built.network);
}

void FuzzUpdatesAndFlags(std::string_view text) {
  TextReader reader(StringSource(text), {.max_bytes = kMostUnpacked});
  ReadUpdateTable(reader, {}, DateOrder::kUnknown, "s").IgnoreError();
  static Bearers bearers;
  if (!text.starts_with('\x1F')) bearers.Load(text).IgnoreError();
  ParseSpread(text).IgnoreError();
  ParseCost(text).IgnoreError();
  ParsePolicyName(text).IgnoreError();
  ReadInstant(text, DateOrder::kDayFirst).IgnoreError();
  ReadLifetime(text).IgnoreError();
  Window().SetHours(text).IgnoreError();
  Window().SetDays(text).IgnoreError();
}

}  // namespace

void CheckRoundTrip(const Network& network) {
  const std::string written = JsonOf(network);
  if (JsonOf(*ParseNetwork(written)) != written)
    throw std::logic_error("it reads back as another network: " + written);
}

std::vector<FuzzTarget> FileTargets() {
  return {
      {"json",
       FuzzNetwork,
       {kFork,
        R"({"format_version": 1, "fading": {"weight": 0.5, "half_life": 60}, // Note.
"nodes": [{"id": "p", "x": 1, "y": 2, "through": false, "wait_cost": 1,
  "states": {"probabilities": [0.75, 0.25], "transitions": [[0.9, 0.1], [0.3, 0.7]]}}],
"arcs": [{"id": "f", "from": "p", "to": "i", "costs": [20, "Infinity"], "road_class": "\u00e9"},
  {"id": "l", "from": "i", "to": 7, "costs": [4, 9], "probabilities": [0.8, 0.2], "undirected": true},
  {"from": 7, "to": "m", "costs": [3, 12], "length": 5, "way_id": "w", "geometry": [[0, 0], [1, 1]],
   "given": [{"arc": "l", "rows": [[0.9, 0.1], [0.2, 0.8]]}]},], "forbidden_turns": [["l", "l"]]})",
        kRushHour,
        R"({"scenarios": [{"id": "a", "probability": 0.4, "failed": ["x"]}, {"id": "b", "probability": 0.6}],
"arcs": [{"id": "x", "from": 1, "to": 2, "costs": [1, 2]}]})"}},
      {"csv",
       FuzzFolder({"link.csv", "node.csv", "config.csv", "movement.csv"}),
       {"from,to,cost,probability\na,b,1,0.5\na,b,3,50%\n\"b\",c,1:30,\n",
        "\xEF\xBB\xBFsep=;\r\nFrom;To;Length (km);Speed "
        "(km/h)\r\n1;2;1.234,5;50\r\n\fid,lon,lat\n1,0,0\n2,1,1\n",
        "link_id,from_node_id,to_node_id,directed,length,free_speed,allowed_"
        "uses,geometry\n"
        "1,a,b,1,2,30,auto,\"LINESTRING (0 0, 1 1)\"\n2,b,a,0,1,20,walk,\n"
        "\fnode_id,x_coord,y_coord\na,0,0\nb,1,1\n\flong_length,speed\nmile,"
        "mph\n"
        "\fmvmt_id,node_id,ib_link_id,ob_link_id\n1,b,1,2\n"}},
      {"tntp",
       FuzzFolder({"a_net.tntp", "a_node.tntp", "a_flow.tntp"}),
       {"<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> "
        "2\n<NUMBER OF LINKS> 2\n"
        "<END OF METADATA>\n~ init_node term_node capacity length "
        "free_flow_time b power speed toll link_type ;\n"
        "1 2 100 1 2.5 0.15 4 0 0 1 ;\n2 3 100 1 1 0.15 4 0 0 1 ;\n\fnode x y "
        ";\n1 0 0 ;\n2 1 0 ;\n3 1 1 ;\n"}},
      {"dimacs",
       FuzzFolder({"a.gr", "a.co"}),
       {"c A note.\np sp 3 2\na 1 2 5\na 2 3 -1\n\fp aux sp co 3\nv 1 "
        "-73530767 41085396\nv 2 0 0\nv 3 1 1\n"}},
      {"sumo",
       FuzzNetwork,
       {R"(<?xml version="1.0"?><net><edge id=":j" function="internal"><lane id=":j_0"/></edge>
<edge id="a" from="1" to="2" type="road"><lane id="a_0" index="0" speed="10" length="50" allow="passenger" shape="0,0 1,1,2"/></edge>
<edge id="b" from="2" to="1"><lane id="b_0" index="0" speed="5" length="50" disallow="bus"/></edge>
<junction id="1" type="priority" x="0" y="0"/><junction id="2" x="1" y="1"/>
<connection from="a" to="b" fromLane="0" toLane="0"/></net>)"}},
      {"osm",
       FuzzNetwork,
       {R"(<osm version="0.6"><node id="1" lat="56" lon="10"/><node id="2" lat="56.001" lon="10"><tag k="barrier" v="gate"/></node>
<node id="3" lat="56.002" lon="10"/><way id="4"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="maxspeed" v="30 mph"/></way>
<way id="5"><nd ref="2"/><nd ref="3"/><tag k="highway" v="service"/><tag k="oneway" v="-1"/><tag k="access" v="yes"/></way>
<relation id="6"><member type="way" ref="5" role="from"/><member type="node" ref="2" role="via"/><member type="way" ref="4" role="to"/>
<tag k="type" v="restriction"/><tag k="restriction" v="only_left_turn"/></relation></osm>)"}},
      {"history",
       FuzzHistory,
       {"arc,time,travel_time\na,2014-02-13T11:30:00Z,12\nb,2014-02-14 "
        "11:35,1:05\nb,2014-02-13 11:30,7\n",
        "date;hour;arc;speed (km/h)\n13/02/2014;7:30 PM;a;42,5\n",
        "time,a,b\n1392291000,4,closed\n1392291300,,6\n"}},
      {"updates",
       FuzzUpdatesAndFlags,
       {"arc,cost,probability,expires\na,5,.5,2030-01-01T00:00+01:00\na,9,.5,",
        "arc,action,reading,time,lifetime\na,close,,,10min\nb,,7,1392291000,\n",
        "1:0.6,1.5:0.3,Infinity:0.1", "1.5min", "6:30-9,22-2", "mon-fri,sun",
        "13 Feb 2014 7:30 pm", "networks/a/policies/0123456789abcdef",
        "vans vehicle 0123456789abcdef north,south # Note.\n"}},
  };
}

}  // namespace recourse::test
