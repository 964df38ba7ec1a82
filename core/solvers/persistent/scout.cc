#include "core/solvers/persistent/scout.h"

#include <cmath>

namespace recourse {
namespace {

constexpr uint32_t kUnlabelled = UINT32_MAX;

// In mean arc costs. It adds up along a route as the logarithm of the chance
// that all is open. It is rounded, since logarithms differ between machines.
double Surcharge(double closed) {
  if (closed == 0) return 0;
  return std::round(-1.5 * std::log(std::max(1 - closed, 1e-9)) * 256) / 256;
}

}  // namespace

Scout::Scout(const IndependentWorlds& worlds, const Belief& belief,
             double price)
    : course_(worlds.course()),
      odds_(worlds.odds()),
      work_(belief.work()),
      price_(price),
      ends_(course_.roads().places().AllAt(course_.destination())),
      heap_(course_.roads().size()) {
  double scale = 0;
  for (const double mean : odds_.open_means) {
    if (mean < kInfinity) scale += std::abs(mean);
  }
  scale /= static_cast<double>(odds_.open_means.size());
  for (const ArcId arc : course_.network().arcs()) {
    const double cost = belief.Known(arc);
    known_.push_back(cost == Belief::kUnknown ? 0 : 1);
    lengths_.push_back(cost == Belief::kUnknown
                           ? odds_.open_means[arc] +
                                 scale * Surcharge(odds_.closed[arc])
                           : cost);
  }
  work_.Add(2 * std::ssize(lengths_));
  Label(kNo<VertexId>, first_);
}

double Scout::Draw(ArcId arc, const Random& world) const {
  const std::span<const Outcome> outcomes = odds_.outcomes[arc];
  double left = world.UniformAt(Index(arc));
  size_t k = 0;
  for (; k + 1 < outcomes.size() && left >= outcomes[k].probability; ++k) {
    left -= outcomes[k].probability;
  }
  return outcomes[k].cost;
}

void Scout::Look(VertexId place, const Random& world) {
  const auto links = course_.network().links(course_.node(place));
  work_.Add(2 + 3 * std::ssize(links));
  for (const Link& link : links) {
    if (std::exchange(known_[link.arc], 1) != 0) continue;
    looked_at_.emplace_back(
        link.arc, std::exchange(lengths_[link.arc], Draw(link.arc, world)));
  }
}

void Scout::Label(VertexId until, Labels& labels) {
  const Roads& roads = course_.roads();
  const PlaceValues& potentials = odds_.potentials;
  labels.distances.assign(roads.size(), kInfinity);
  labels.ranks.assign(roads.size(), kUnlabelled);
  labels.ways.resize(roads.size());
  const auto offer = [&](VertexId place, double distance) {
    labels.distances[place] = distance;
    heap_.Offer(place,
                potentials.empty() ? distance : distance - potentials[place]);
  };
  for (const VertexId end : ends_) offer(end, 0);
  int64_t work = 4 + std::ssize(labels.ranks) / 4;
  for (uint32_t rank = 0; !heap_.empty(); ++rank) {
    const VertexId place = heap_.Pop().vertex;
    labels.ranks[place] = rank;
    if (place == until) break;
    work += 4 + std::ssize(roads.in(place));
    for (const Edge& edge : roads.in(place)) {
      const double through = lengths_[edge.arc] + labels.distances[place];
      if (through >= labels.distances[edge.tail] ||
          labels.ranks[edge.tail] != kUnlabelled ||
          course_.Arrives(edge.tail)) {
        continue;
      }
      labels.ways[edge.tail] = edge.arc;
      offer(edge.tail, through);
    }
  }
  heap_.Clear();
  work_.Add(work);
}

const Edge* Scout::BestEdge(VertexId place, const Labels& labels) const {
  const Edge* best = nullptr;
  double least = kInfinity;
  for (const Edge& edge : course_.roads().out(place)) {
    const double total = lengths_[edge.arc] + labels.distances[edge.head];
    if (total < least && labels.ranks[edge.head] < labels.ranks[place]) {
      least = total;
      best = &edge;
    }
  }
  return best;
}

double Scout::Drive(VertexId place, const Random& world) {
  const Labels* labels = &first_;
  double cost = 0;
  while (!course_.Arrives(place)) {
    Look(place, world);
    if (labels->ranks[place] == kUnlabelled ||
        lengths_[labels->ways[place]] == kInfinity) {
      Label(place, later_);
      labels = &later_;
    }
    const Edge* edge = BestEdge(place, *labels);
    if (edge == nullptr ||
        lengths_[edge->arc] + labels->distances[edge->head] > price_) {
      cost += price_;
      break;
    }
    cost += lengths_[edge->arc];
    place = edge->head;
  }
  for (const auto& [arc, length] : looked_at_) {
    known_[arc] = 0;
    lengths_[arc] = length;
  }
  looked_at_.clear();
  return cost;
}

bool Scout::Connected(VertexId place, const Random& world) {
  reached_.assign(course_.roads().size(), 0);
  work_.Add(4 + std::ssize(reached_) / 16);
  stack_ = {place};
  while (!stack_.empty()) {
    const VertexId at = stack_.back();
    stack_.pop_back();
    if (course_.Arrives(at)) return true;
    work_.Add(2 * std::ssize(course_.roads().out(at)));
    for (const Edge& edge : course_.roads().out(at)) {
      if (reached_[edge.head] != 0) continue;
      if ((known_[edge.arc] != 0 ? lengths_[edge.arc]
                                 : Draw(edge.arc, world)) == kInfinity) {
        continue;
      }
      reached_[edge.head] = 1;
      stack_.push_back(edge.head);
    }
  }
  return false;
}

}  // namespace recourse
