#include <algorithm>
#include <numeric>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/history/joint.h"
#include "core/network/probability.h"
#include "core/network/units.h"

namespace recourse {
namespace {

struct Chain {
  Sketch loads;
  Distribution states;  // Of the load.
  Matrix moves;
  int64_t last_time = INT64_MIN / 2;
  size_t last_state = 0;
};

class ChainFitter {
 public:
  ChainFitter(Spool& spool, Parts& parts)
      : spool_(spool),
        parts_(parts),
        network_(parts.network),
        chains_(network_.node_count()),
        costs_(network_.arc_count()),
        eligible_(network_.node_count(), true) {
    for (const ArcId arc : network_.arcs()) {
      const Distribution& own = parts.alone[arc];
      means_.push_back(OpenMean(own.costs, own.probabilities));
      if (!network_.undirected(arc) || own.costs.size() == 1) continue;
      eligible_[network_.from(arc)] = eligible_[network_.to(arc)] = false;
    }
  }

  absl::Status Run(size_t states) {
    Sketch gaps;
    RECOURSE_RETURN_IF_ERROR(
        ForEachLoad([&](NodeId node, int64_t time, double load) {
          Chain& chain = chains_[node];
          if (chain.loads.weight() > 0)
            gaps.Add(static_cast<double>(time - chain.last_time));
          chain.loads.Add(load);
          chain.last_time = time;
        }));
    if (gaps.weight() == 0) return Invalid("no node has readings at two times");
    step_ = gaps.Quantile(0.5);
    for (Chain& chain : chains_) {
      chain.states = chain.loads.Reduce(states);
      chain.moves.assign(chain.states.costs.size(), chain.states.probabilities);
      chain.last_time = INT64_MIN / 2;
    }
    RECOURSE_RETURN_IF_ERROR(
        ForEachLoad([&](NodeId node, int64_t time, double load) {
          Record(node, time, load);
        }));
    for (const NodeId node : network_.nodes()) {
      if (chains_[node].moves.size() > 1) Describe(node);
    }
    parts_.builder.Note(
        fmt::format("a node's state moves on every {:g} s", step_));
    return absl::OkStatus();
  }

 private:
  // A node's load is the mean of its arcs' recent readings, each as a multiple
  // of that arc's mean. A closure counts as ten.
  absl::Status ForEachLoad(
      const std::function<void(NodeId, int64_t, double)>& visit) {
    latest_.assign(network_.arc_count(), {.time = INT64_MIN / 2});
    std::vector<NodeId> nodes;
    return spool_.ForEachTime([&](std::span<const Reading> readings) {
      nodes.clear();
      for (const Reading& reading : readings) {
        latest_[reading.arc] = reading;
        if (eligible_[network_.from(reading.arc)])
          nodes.push_back(network_.from(reading.arc));
      }
      std::ranges::sort(nodes);
      nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
      for (const NodeId node : nodes) {
        double load = 0;
        for (const Link& link : network_.links(node)) {
          const Reading& reading = latest_[link.arc];
          const bool known =
              IsRecent(reading, readings[0].time) && means_[link.arc] > 0;
          load += !known                      ? 1
                  : reading.cost == kInfinity ? 10
                                              : reading.cost / means_[link.arc];
        }
        visit(node, readings[0].time,
              load / static_cast<double>(network_.links(node).size()));
      }
    });
  }

  static bool IsRecent(const Reading& reading, int64_t now) {
    return now - reading.time <= kSameTrafficSeconds;
  }

  void Record(NodeId node, int64_t time, double load) {
    Chain& chain = chains_[node];
    const size_t state = chain.states.OutcomeOf(load);
    if (static_cast<double>(time - chain.last_time) <= 1.5 * step_) {
      ++chain.moves[chain.last_state][state];
    }
    chain.last_time = time;
    chain.last_state = state;
    for (const Link& link : network_.links(node)) {
      costs_[link.arc].resize(chain.moves.size());
      if (IsRecent(latest_[link.arc], time))
        costs_[link.arc][state].Add(latest_[link.arc].cost);
    }
  }

  void Describe(NodeId node) {
    Chain& chain = chains_[node];
    for (std::vector<double>& row : chain.moves) {
      const double count = std::accumulate(row.begin(), row.end(), 0.0);
      for (double& share : row) share = RoundDigits(share / count, 6);
    }
    NodeSpec& spec = parts_.nodes[node];
    spec.states = {chain.states.probabilities, chain.moves};
    if (const std::optional<double> seconds = SecondsIn(network_.cost_unit())) {
      spec.wait_cost = RoundDigits(step_ / *seconds, 6);
    }
    for (const Link& link : network_.links(node)) {
      ArcSpec& arc = parts_.arcs[link.arc];
      if (arc.costs.size() == 1) continue;
      arc.costs.clear();
      arc.probabilities.clear();
      for (const Sketch& sketch : costs_[link.arc]) {
        arc.costs.push_back(RoundDigits(sketch.weight() == 0 ? means_[link.arc]
                                        : sketch.Quantile(0.5) == kInfinity
                                            ? kInfinity
                                            : sketch.OpenMean(),
                                        7));
      }
    }
  }

  Spool& spool_;
  Parts& parts_;
  const Network& network_;
  IdVector<NodeId, Chain> chains_;
  IdVector<ArcId, std::vector<Sketch>> costs_;  // In each state.
  IdVector<NodeId, bool> eligible_;
  IdVector<ArcId, double> means_;
  IdVector<ArcId, Reading> latest_;
  double step_ = 0;
};

}  // namespace

absl::Status FitNodeChains(Spool& spool, size_t states, Parts& parts) {
  return ChainFitter(spool, parts).Run(states);
}

}  // namespace recourse
