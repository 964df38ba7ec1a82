// The part of an OpenStreetMap file that cars use.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/formats/osm/car_rules.h"
#include "core/network/network_builder.h"

namespace recourse {

struct OsmExtract {
  struct Node {
    std::optional<Point> position;  // Nothing where the file lacks the node.
    int uses = 0;                   // By the ways here.
    bool blocked = false;
  };
  struct Way {
    int64_t id;
    std::vector<int64_t> nodes;
    std::string highway;
    WayRules rules;
  };
  struct Restriction {
    std::string kind;
    std::vector<int64_t> from;
    std::vector<int64_t> to;
    std::optional<int64_t> via_node;
    bool via_way = false;
  };

  absl::flat_hash_map<int64_t, Node> nodes;
  std::vector<Way> ways;
  std::vector<Restriction> restrictions;
};

// Makes an arc of each stretch of a way between junctions, in each direction
// that is allowed. The result does not depend on the order of the file.
absl::Status BuildRoads(OsmExtract extract, NetworkBuilder& builder);

}  // namespace recourse
