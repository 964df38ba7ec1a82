#include "tests/bench/networks.h"

#include <cmath>

#include "core/base/random.h"
#include "core/formats/import.h"
#include "core/network/generators/generators.h"

namespace recourse::bench {

Spread Mild() { return {{1, 1.5, 3}, {0.6, 0.3, 0.1}}; }
Spread Heavy() { return {{1, 2, 10}, {0.6, 0.3, 0.1}}; }

Spread Sixteen() {
  Spread spread;
  for (int k = 0; k < 16; ++k) {
    spread.factors.push_back(std::pow(3, k / 15.0));
    spread.probabilities.push_back(0.2 * std::pow(0.8, k) /
                                   (1 - std::pow(0.8, 16)));
  }
  return spread;
}

absl::StatusOr<std::shared_ptr<const Network>> Source::Load(
    const Spread& spread) const {
  if (file.empty())
    return GenerateGrid({.width = side, .height = side, .spread = spread});
  RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built,
                            ImportNetworkFile(file, {.spread = spread}));
  return built.network;
}

std::vector<Source> Sources(const Data& data, const std::vector<int>& sides) {
  std::vector<Source> sources;
  for (const std::string name : {"Sydney", "ChicagoRegional", "Philadelphia"}) {
    const std::filesystem::path file = data / "tntp" / (name + "_net.tntp");
    if (Present(file)) sources.push_back({name, file});
  }
  for (const int side : sides)
    sources.push_back({fmt::format("grid {0} × {0}", side), {}, side});
  return sources;
}

std::vector<std::string> Destinations(const Network& network, size_t count) {
  Random random(1);
  std::vector<std::string> ids;
  while (ids.size() < count) {
    const auto node = IdAt<NodeId>(random.Below(network.node_count()));
    if (network.through(node)) ids.emplace_back(network.id(node));
  }
  return ids;
}

}  // namespace recourse::bench
