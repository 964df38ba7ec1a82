#include "tests/reference/random_network.h"

#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "core/network/network_builder.h"

namespace recourse::reference {
namespace {

void Check(const absl::Status& status) {
  if (!status.ok()) throw std::logic_error(status.ToString());
}

class Maker {
 public:
  Maker(Random& random, const Mix& mix)
      : random_(random),
        mix_(mix),
        states_(Share(mix.states, 0.6)),
        waiting_(Share(mix.states, 0.6)),
        closures_(Share(mix.closures, 0.35)),
        zeros_(Share(mix.ties, 0.8)),
        zones_(Share(!mix.two_way, 0.2)),
        undirected_(mix.two_way ? 1
                                : Share(!mix.negative && !mix.acyclic, 0.7)),
        turns_(Share(mix.turns && !mix.two_way, 0.3)) {}

  std::shared_ptr<const Network> Make() && {
    if (mix_.states && random_.Chance(0.08)) scenarios_ = 2 + random_.Below(2);
    const std::vector<double> odds =
        scenarios_ > 0 ? Distribution(scenarios_) : std::vector<double>();
    const size_t nodes = 2 + random_.Below(mix_.most_nodes - 1);
    for (size_t node = 0; node < nodes; ++node) AddNode(node);
    for (size_t from = 0; from < nodes; ++from) {
      if (random_.Chance(0.85)) AddArc(from, (from + 1) % nodes);
      for (size_t more = random_.Below(3); more > 0; --more) {
        AddArc(from, random_.Below(nodes));
      }
    }
    AddTurns();
    for (ArcSpec& arc : arcs_) Check(builder_.AddArc(arc));
    for (const double probability : odds) AddScenario(probability);
    absl::StatusOr<BuiltNetwork> built = std::move(builder_).Build();
    Check(built.status());
    return built->network;
  }

 private:
  // Half of the networks have none of a feature.
  double Share(bool allowed, double most) {
    return allowed && random_.Chance(0.5) ? random_.Uniform(0, most) : 0;
  }

  std::vector<double> Distribution(size_t size) {
    std::vector<double> weights(size);
    double sum = weights[random_.Below(size)] = 1;
    for (double& weight : weights) {
      auto more = static_cast<double>(random_.Below(4));
      if (mix_.rare && random_.Chance(0.4)) more *= 1000;
      weight += more;
      sum += more;
    }
    for (double& weight : weights) weight /= sum;
    return weights;
  }

  double Cost() {
    if (random_.Chance(zeros_)) return 0;
    const double cost = mix_.ties ? static_cast<double>(1 + random_.Below(4))
                                  : random_.Uniform(1, 4);
    return random_.Chance(0.25) ? 10 * cost : cost;
  }

  void AddScenario(double probability) {
    ScenarioSpec scenario = {.probability = probability};
    for (const ArcSpec& arc : arcs_) {
      if (mix_.failed && random_.Chance(0.2)) scenario.failed.push_back(arc.id);
    }
    builder_.AddScenario(std::move(scenario));
  }

  // Costs change by a difference of heights, which leaves each cycle's alone.
  double Height(size_t node) const {
    return mix_.negative ? static_cast<double>(node * 7 % 11) : 0;
  }

  void AddNode(size_t index) {
    NodeSpec node = {.id = std::to_string(index),
                     .through = !random_.Chance(zones_)};
    if (random_.Chance(waiting_)) node.wait_cost = Cost();
    size_t states = 0;
    if (scenarios_ == 0 && random_.Chance(states_)) {
      states = 2 + random_.Below(2);
      node.states = {.probabilities = Distribution(states)};
      if (random_.Chance(0.7)) {
        node.states->transitions.resize(states);
        for (auto& row : node.states->transitions) row = Distribution(states);
        if (random_.Chance(0.7)) node.wait_cost = Cost();
      }
    }
    state_counts_.push_back(states);
    Check(builder_.AddNode(std::move(node)));
  }

  void AddArc(size_t from, size_t to) {
    if (mix_.acyclic && from == 0) return;
    if (mix_.acyclic) to %= from;
    ArcSpec arc = {.id = "e" + std::to_string(arcs_.size()),
                   .from = std::to_string(from),
                   .to = std::to_string(to)};
    size_t outcomes = 1;
    if (!mix_.failed && random_arcs_ < mix_.most_random_arcs &&
        random_.Chance(0.65)) {
      ++random_arcs_;
      outcomes = scenarios_ + state_counts_[from];
      if (outcomes == 0) {
        outcomes = 2 + random_.Below(2);
        arc.probabilities = Distribution(outcomes);
      }
    }
    arc.costs.resize(outcomes);
    for (double& cost : arc.costs) {
      const double closes = outcomes > 1 ? closures_ : closures_ / 4;
      cost = random_.Chance(closes) ? kInfinity
                                    : Cost() + Height(from) - Height(to);
      if (mix_.gains && random_.Chance(0.2))
        cost -= static_cast<double>(random_.Below(7));
    }
    arc.undirected =
        (outcomes == 1 || state_counts_[from] + state_counts_[to] == 0) &&
        random_.Chance(undirected_);
    arcs_.push_back(arc);
  }

  void AddTurns() {
    const auto leaves = [](const ArcSpec& arc, const std::string& node) {
      return arc.from == node || (arc.undirected && arc.to == node);
    };
    for (const ArcSpec& first : arcs_) {
      const bool distinct =
          std::set(first.costs.begin(), first.costs.end()).size() ==
          first.costs.size();
      for (ArcSpec& second : arcs_) {
        const bool follows = leaves(second, first.to) ||
                             (first.undirected && leaves(second, first.from));
        if (follows && random_.Chance(turns_)) {
          builder_.AddForbiddenTurn(first.id, second.id);
        }
        if (!mix_.given || !follows || !distinct || !random_.Chance(0.7))
          continue;
        Matrix rows(first.costs.size());
        for (auto& row : rows) row = Distribution(second.costs.size());
        second.given.push_back({first.id, std::move(rows)});
      }
    }
  }

  Random& random_;
  Mix mix_;
  // The probability of each feature.
  double states_;
  double waiting_;
  double closures_;
  double zeros_;
  double zones_;
  double undirected_;
  double turns_;

  NetworkBuilder builder_;
  size_t scenarios_ = mix_.scenarios;
  size_t random_arcs_ = 0;
  std::vector<size_t> state_counts_;
  std::vector<ArcSpec> arcs_;
};

}  // namespace

std::shared_ptr<const Network> RandomNetwork(Random& random, const Mix& mix) {
  return Maker(random, mix).Make();
}

}  // namespace recourse::reference
