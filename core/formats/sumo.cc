#include "core/formats/sumo.h"

#include <expat.h>

#include <algorithm>
#include <memory>
#include <set>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/atlas.h"

namespace recourse {
namespace {

class Element {
 public:
  explicit Element(const char** attributes) : attributes_(attributes) {}

  std::string Text(std::string_view name) const {
    for (const char** at = attributes_; *at != nullptr; at += 2) {
      if (at[0] == name) return at[1];
    }
    return "";
  }

  absl::StatusOr<double> Number(std::string_view name) const {
    if (const auto number = ParseNumber(Trim(Text(name)))) return *number;
    return Invalid("{}: expected a number, found {}", name, Quote(Text(name)));
  }

  // Heights are dropped.
  std::vector<Point> Shape() const {
    std::vector<Point> points;
    const std::string shape = Text("shape");
    for (const std::string_view position : Split(shape, ' ')) {
      const size_t end = position.find(',', position.find(',') + 1);
      if (const auto point = ParsePoint(position.substr(0, end))) {
        points.push_back(*point);
      }
    }
    if (points.size() == 1) points.clear();
    return points;
  }

 private:
  const char** attributes_;
};

class Net {
 public:
  explicit Net(const Importer& importer) : importer_(importer) {}

  absl::Status Start(std::string_view name, const Element& element) {
    if (name == "edge") StartEdge(element);
    if (name == "lane" && in_edge_) return AddLane(element);
    if (name == "junction") return AddJunction(element);
    if (name == "connection") {
      connections_.push_back({element.Text("from"), element.Text("to"),
                              element.Text("fromLane"),
                              element.Text("toLane")});
      if (!Permits(element)) connections_.pop_back();
    }
    return absl::OkStatus();
  }

  absl::Status Finish() {
    NetworkBuilder& builder = importer_.builder;
    RECOURSE_RETURN_IF_ERROR(builder.SetCostUnit("s"));
    builder.Note("positions are the net's own, in metres");
    absl::flat_hash_map<std::string, std::vector<const ArcSpec*>> leaving;
    for (const ArcSpec& arc : arcs_) {
      RECOURSE_RETURN_IF_ERROR(builder.AddArc(arc));
      if (arc.costs[0] < kInfinity) {
        leaving[arc.from].push_back(&arc);
      } else {
        builder.Tally(
            "arcs closed, as they are not for this vehicle (see --vehicle)");
      }
    }
    std::set<std::pair<std::string, std::string>> allowed;
    for (const auto& [from, to, from_lane, to_lane] : connections_) {
      if (!closed_lanes_.contains({from, from_lane}) &&
          !closed_lanes_.contains({to, to_lane})) {
        allowed.emplace(from, to);
      }
    }
    for (const ArcSpec& arc : arcs_) {
      if (arc.costs[0] == kInfinity) continue;
      for (const ArcSpec* next : leaving[arc.to]) {
        if (!allowed.contains({arc.id, next->id})) {
          builder.AddForbiddenTurn(arc.id, next->id);
        }
      }
      RECOURSE_RETURN_IF_ERROR(builder.CheckLimits());
    }
    return absl::OkStatus();
  }

 private:
  struct Connection {
    std::string from;
    std::string to;
    std::string from_lane;
    std::string to_lane;
  };

  bool Permits(const Element& element) const {
    const ImportOptions& options = importer_.options;
    const std::string allow = element.Text("allow");
    return options.vehicle == "all" ||
           ((allow.empty() || Allows(allow, options)) &&
            !Allows(element.Text("disallow"), options));
  }

  void StartEdge(const Element& edge) {
    const std::string function = edge.Text("function");
    in_edge_ = function.empty() || function == "normal";
    lanes_ = 0;
    if (!in_edge_) {
      importer_.builder.Tally(
          "edges skipped, as they are within a junction or a district");
      return;
    }
    arcs_.push_back({.id = edge.Text("id"),
                     .from = edge.Text("from"),
                     .to = edge.Text("to"),
                     .costs = {kInfinity},
                     .road_class = edge.Text("type"),
                     .details = {.geometry = edge.Shape()}});
  }

  absl::Status AddLane(const Element& lane) {
    ArcSpec& arc = arcs_.back();
    RECOURSE_ASSIGN_OR_RETURN(const double length, lane.Number("length"));
    RECOURSE_ASSIGN_OR_RETURN(const double speed, lane.Number("speed"));
    arc.details.length = length;
    if (Permits(lane) && speed > 0) {
      arc.costs[0] = std::min(arc.costs[0], RoundDigits(length / speed, 9));
    } else {
      closed_lanes_.emplace(arc.id, std::to_string(lanes_));
    }
    ++lanes_;
    return absl::OkStatus();
  }

  absl::Status AddJunction(const Element& junction) {
    if (junction.Text("type") == "internal") return absl::OkStatus();
    NodeSpec node = {.id = junction.Text("id")};
    RECOURSE_ASSIGN_OR_RETURN(node.x, junction.Number("x"));
    RECOURSE_ASSIGN_OR_RETURN(node.y, junction.Number("y"));
    return importer_.builder.AddNode(std::move(node));
  }

  const Importer& importer_;
  std::vector<ArcSpec> arcs_;
  std::vector<Connection> connections_;
  std::set<std::pair<std::string, std::string>> closed_lanes_;
  bool in_edge_ = false;
  int lanes_ = 0;
};

}  // namespace

absl::Status ReadSumo(TextReader& reader, const Importer& importer) {
  struct State {
    Net net;
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser;
    size_t deepest;
    size_t depth = 0;
    absl::Status status;
  } state = {Net(importer),
             {XML_ParserCreate("UTF-8"), XML_ParserFree},
             importer.builder.limits().nesting};
  XML_Parser parser = state.parser.get();
  if (parser == nullptr) return Exhausted("no memory for the XML parser");
  XML_SetUserData(parser, &state);
  XML_SetStartElementHandler(
      parser, [](void* data, const char* name, const char** attributes) {
        State& self = *static_cast<State*>(data);
        if (++self.depth > self.deepest) {
          self.status.Update(Invalid(
              "the XML is nested more than {} deep (the limit max-nesting)",
              self.deepest));
        }
        self.status.Update(self.net.Start(name, Element(attributes)));
        if (!self.status.ok()) XML_StopParser(self.parser.get(), XML_FALSE);
      });
  XML_SetEndElementHandler(parser, [](void* data, const char* /*name*/) {
    --static_cast<State*>(data)->depth;
  });
  // XML may not start with white space.
  while (!reader.AtEnd() && reader.Peek() != '<') reader.Take();
  const int64_t lines_before = reader.line() - 1;
  for (bool last = false; !last;) {
    std::string piece;
    while (piece.size() < 65536 && !reader.AtEnd()) piece += reader.Take();
    last = reader.AtEnd();
    if (XML_Parse(parser, piece.data(), static_cast<int>(piece.size()),
                  last ? 1 : 0) == XML_STATUS_OK) {
      continue;
    }
    state.status.Update(Invalid("not valid XML: {}",
                                XML_ErrorString(XML_GetErrorCode(parser))));
    return reader.Finish(AtLine(
        lines_before + static_cast<int64_t>(XML_GetCurrentLineNumber(parser)),
        state.status));
  }
  return reader.Finish(state.net.Finish());
}

}  // namespace recourse
