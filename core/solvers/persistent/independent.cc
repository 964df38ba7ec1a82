#include "core/solvers/persistent/independent.h"

#include <algorithm>
#include <bit>
#include <map>

#include "core/base/status.h"
#include "core/network/probability.h"
#include "core/solvers/persistent/cut_off.h"

namespace recourse {
namespace {

class IndependentBelief final : public Belief {
 public:
  IndependentBelief(const IndependentWorlds& worlds, const Knowledge& knowledge,
                    Work& work)
      : Belief(worlds.course(), knowledge.origin, work),
        worlds_(worlds),
        odds_(worlds.odds()),
        best_(worlds.means_suffice() ? odds_.open_means : odds_.cheapest),
        told_(best_.size(), worlds.means_suffice() ? 1 : 0) {
    work.Add(std::ssize(best_));
    for (const ArcId arc : knowledge.passed) Tell(arc, odds_.open_means[arc]);
    for (const auto& [arc, cost] : knowledge.seen) Tell(arc, cost);
  }

  // Arcs are independent, so no report contradicts another.
  Fit fit() const override { return Fit::kExact; }

  double Known(ArcId arc) const override {
    return told_[arc] != 0 || odds_.outcomes[arc].size() == 1 ? best_[arc]
                                                              : kUnknown;
  }

  Outcomes OutcomesOf(ArcId arc) const override {
    return {odds_.outcomes[arc].begin(), odds_.outcomes[arc].end()};
  }

  void Learn(ArcId arc, double cost) override {
    work().Add(6);
    trail_.push_back({arc, key_, setbacks_});
    Tell(arc, cost);
  }

  void Undo() override {
    const Before& before = trail_.back();
    told_[before.arc] = 0;
    best_[before.arc] = odds_.cheapest[before.arc];
    key_ = before.key;
    setbacks_ = before.setbacks;
    trail_.pop_back();
  }

  StateKey key() const override { return key_; }

  // The distance in the best world. It changes only with a setback, so the
  // states that a search meets share few of them.
  double Bound(VertexId place, double price) override {
    if (distances_.empty()) {
      const size_t slots = kCachedDistances / course().roads().size();
      distances_.resize(std::bit_floor(std::clamp<size_t>(slots, 1, 4096)));
    }
    Distances& slot = distances_[setbacks_.low & (distances_.size() - 1)];
    if (slot.values.empty() || slot.setbacks != setbacks_ ||
        slot.price != price) {
      slot.setbacks = setbacks_;
      slot.price = price;
      MeasureDistances(course(), best_, odds_.potentials, price, slot.values);
      work().Add(20 + 6 * std::ssize(slot.values) + 2 * std::ssize(best_));
    }
    return slot.values[place];
  }

  double TightBound(VertexId place, double price) override {
    constexpr size_t kMostArcs = 200;
    const double bound = Bound(place, price);
    if (!odds_.closures || price == kInfinity || !odds_.potentials.empty() ||
        best_.size() > kMostArcs) {
      return bound;
    }
    if (!cut_off_) cut_off_.emplace(worlds_, work());
    return bound + cut_off_->From(place, *this) * (price - bound);
  }

  // All the arcs that can close may do so at once.
  bool MayBeCutOff(VertexId place) override {
    return Belief::Shortest(place, {Guess::Kind::kMean}).length == kInfinity;
  }

  Route Shortest(VertexId from, NodeId to, const Guess& guess) override {
    const auto length = [&](ArcId arc) {
      const bool heeded =
          guess.kind == Guess::Kind::kPrior
              ? best_[arc] == kInfinity || odds_.open_means[arc] == kInfinity
              : told_[arc] != 0;
      if (heeded || guess.kind == Guess::Kind::kBest) return best_[arc];
      return guess.Mean(odds_.open_means[arc], odds_.closed[arc]);
    };
    const bool guided =
        to == course().destination() || !odds_.potentials.empty();
    return explorer().Find(
        from, length,
        [&](VertexId place) { return guided ? worlds_.floor(place) : 0; },
        [&](VertexId place) { return course().node(place) == to; });
  }

 private:
  static constexpr size_t kCachedDistances = size_t{1} << 21;

  struct Before {
    ArcId arc;
    StateKey key;
    StateKey setbacks;
  };
  struct Distances {
    StateKey setbacks;
    double price = 0;
    PlaceValues values;
  };

  void Tell(ArcId arc, double cost) {
    const StateKey part =
        StateKey::Of('s', Index(arc), std::bit_cast<uint64_t>(cost));
    key_ = key_ + part;
    if (cost != odds_.cheapest[arc]) setbacks_ = setbacks_ + part;
    told_[arc] = 1;
    best_[arc] = cost;
  }

  const IndependentWorlds& worlds_;
  const ArcOdds& odds_;
  IdVector<ArcId, double> best_;  // As told, or else the cheapest outcome.
  IdVector<ArcId, uint8_t> told_;
  StateKey key_;
  StateKey setbacks_;  // The key of the arcs that are not at their cheapest.
  std::vector<Before> trail_;
  std::vector<Distances> distances_;
  std::optional<CutOffChance> cut_off_;
};

// Only a forbidden turn can make it worth taking an arc again, the other way.
bool MeansSuffice(const Course& course, const ArcOdds& odds) {
  const Network& network = course.network();
  return course.learning() == Learning::kPaying && !odds.closures &&
         (network.forbidden_turns().empty() ||
          std::ranges::none_of(network.arcs(), [&](ArcId arc) {
            return network.undirected(arc) && odds.outcomes[arc].size() > 1;
          }));
}

}  // namespace

absl::StatusOr<std::shared_ptr<const ArcOdds>> ArcOdds::Build(
    const Roads& roads, const Progress& progress) {
  const Network& network = roads.network();
  ArcOdds odds;
  for (const ArcId arc : network.arcs()) {
    const std::span<const double> costs = network.costs(arc);
    const std::span<const double> probabilities = network.probabilities(arc);
    std::map<double, double> merged;
    for (size_t k = 0; k < costs.size(); ++k) {
      if (probabilities[k] > 0) merged[costs[k]] += probabilities[k];
    }
    for (const auto& [cost, probability] : merged) {
      odds.outcomes.Add({probability, cost});
    }
    odds.outcomes.EndList();
    const bool random = merged.size() > 1;
    odds.cheapest.push_back(merged.begin()->first);
    odds.open_means.push_back(random ? recourse::OpenMean(costs, probabilities)
                                     : odds.cheapest.back());
    odds.closed.push_back(merged[kInfinity]);
    odds.random_arcs += random ? 1 : 0;
    odds.closures = odds.closures || (random && odds.closed.back() > 0);
  }
  if (network.features().negative_arc != kNo<ArcId>) {
    auto potentials = FindPotentials(roads, odds.cheapest, progress);
    if (!potentials.ok()) {
      return At("with each arc at its cheapest", potentials.status());
    }
    odds.potentials = *std::move(potentials);
  }
  return std::make_shared<const ArcOdds>(std::move(odds));
}

IndependentWorlds::IndependentWorlds(Course course,
                                     std::shared_ptr<const ArcOdds> odds)
    : course_(std::move(course)),
      odds_(std::move(odds)),
      means_suffice_(MeansSuffice(course_, *odds_)),
      stranding_price_(StrandingPrice(course_)) {
  MeasureDistances(course_, odds_->cheapest, odds_->potentials, kInfinity,
                   floors_);
  floors_ = WithoutInfinities(std::move(floors_));
}

std::unique_ptr<Belief> IndependentWorlds::Believe(const Knowledge& knowledge,
                                                   Work& work) const {
  return std::make_unique<IndependentBelief>(*this, knowledge, work);
}

}  // namespace recourse
