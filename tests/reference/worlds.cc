#include "tests/reference/worlds.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace recourse::reference {
namespace {

using Set = std::vector<size_t>;
using Position = std::pair<NodeId, ArcId>;  // With the arc that led there.
using Table = std::map<Position, double>;

class Recursion {
 public:
  Recursion(const Network& network, const std::vector<ListedWorld>& worlds,
            const Rules& rules)
      : network_(network), worlds_(worlds), rules_(rules) {}

  // Bellman-Ford from above, so that only policies that end are counted.
  const Table& Values(const Set& set) {
    if (tables_.contains(set)) return tables_[set];
    Table table = {{{rules_.origin, kNo<ArcId>}, kInfinity}};
    for (const NodeId node : network_.nodes()) {
      for (const Link& link : network_.links(node)) {
        table[{link.head, link.arc}] = kInfinity;
      }
    }
    for (bool changed = true; changed;) {
      changed = false;
      for (auto& [position, value] : table) {
        const double lower = Backup(set, position, table);
        changed = changed || lower < value - 1e-12;
        value = std::min(value, lower);
      }
    }
    return tables_[set] = table;
  }

 private:
  double Weight(const Set& set) const {
    double weight = 0;
    for (const size_t world : set) weight += worlds_[world].probability;
    return weight;
  }

  std::map<double, Set> Split(const Set& set, ArcId arc) const {
    std::map<double, Set> parts;
    for (const size_t world : set) {
      parts[worlds_[world].costs[Index(arc)]].push_back(world);
    }
    return parts;
  }

  double Backup(const Set& set, const Position& position, const Table& table) {
    const auto [node, came_by] = position;
    if (node == rules_.destination) return 0;
    for (const Link& link : network_.links(node)) {
      const std::map<double, Set> parts = Split(set, link.arc);
      if (parts.size() == 1 || rules_.learning != Rules::Learning::kSeeing) {
        continue;
      }
      double total = 0;
      for (const auto& [cost, part] : parts) {
        total += Weight(part) * Values(part).at(position);
      }
      return total / Weight(set);
    }
    double best = rules_.give_up_cost;
    for (const Link& link : network_.links(node)) {
      if (!network_.IsForbidden(came_by, link.arc) &&
          (network_.through(link.head) || link.head == rules_.destination)) {
        best = std::min(best, Take(set, position, link, table));
      }
    }
    return best;
  }

  double Take(const Set& set, const Position& from, const Link& link,
              const Table& table) {
    const Position to = {link.head, link.arc};
    const std::map<double, Set> parts = Split(set, link.arc);
    const double cheapest = parts.begin()->first;
    if (parts.size() == 1) return cheapest + table.at(to);
    double total = 0;
    for (const auto& [cost, part] : parts) {
      double value = cost + Values(part).at(to);
      if (cost == kInfinity) {
        value = rules_.learning == Rules::Learning::kPaying
                    ? Values(part).at(from)
                    : cheapest + rules_.restart_cost +
                          Values(part).at({rules_.origin, kNo<ArcId>});
      }
      total += Weight(part) * value;
    }
    return total / Weight(set);
  }

  const Network& network_;
  const std::vector<ListedWorld>& worlds_;
  const Rules& rules_;
  std::map<Set, Table> tables_;
};

}  // namespace

std::vector<ListedWorld> IndependentWorlds(const Network& network) {
  std::vector<ListedWorld> worlds = {{1, {}}};
  for (const ArcId arc : network.arcs()) {
    std::vector<ListedWorld> longer;
    for (size_t k = 0; k < network.costs(arc).size(); ++k) {
      if (network.probabilities(arc)[k] == 0) continue;
      for (ListedWorld world : worlds) {
        world.probability *= network.probabilities(arc)[k];
        world.costs.push_back(network.costs(arc)[k]);
        longer.push_back(std::move(world));
      }
    }
    worlds = std::move(longer);
  }
  return worlds;
}

std::vector<ListedWorld> ScenarioWorlds(const Network& network) {
  std::vector<ListedWorld> worlds;
  for (size_t i = 0; i < network.scenarios().size(); ++i) {
    ListedWorld world = {network.scenario_probabilities()[i], {}};
    for (const ArcId arc : network.arcs()) {
      world.costs.push_back(network.CostInState(arc, i));
    }
    for (const ArcId arc : network.scenarios()[i].failed) {
      world.costs[Index(arc)] = kInfinity;
    }
    if (world.probability > 0) worlds.push_back(std::move(world));
  }
  return worlds;
}

double Optimum(const Network& network, const std::vector<ListedWorld>& worlds,
               const Rules& rules) {
  Set all(worlds.size());
  std::iota(all.begin(), all.end(), 0);
  return Recursion(network, worlds, rules)
      .Values(all)
      .at({rules.origin, kNo<ArcId>});
}

double FullInformation(const Network& network,
                       const std::vector<ListedWorld>& worlds,
                       const Rules& rules) {
  double total = 0;
  for (const ListedWorld& world : worlds) {
    total += world.probability * Optimum(network, {world}, rules);
  }
  return total;
}

}  // namespace recourse::reference
