// What a trip holds possible, under the models in which costs stay. The
// methods in this folder see a model only through these two interfaces.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/base/random.h"
#include "core/policy/policy.h"
#include "core/solvers/belief/paths.h"

namespace recourse {

// Names a state of knowledge by a sum of random numbers, one pair for each of
// its parts. Among a billion states, two share a name with a chance of 1e-21.
struct StateKey {
  uint64_t high = 0;
  uint64_t low = 0;

  static StateKey Of(uint64_t kind, uint64_t first, uint64_t second = 0) {
    return {Random(kind).Fork(first).Fork(second).Next(),
            Random(~kind).Fork(second).Fork(first).Next()};
  }
  StateKey operator+(const StateKey& other) const {
    return {high + other.high, low + other.low};
  }
  bool operator==(const StateKey&) const = default;

  struct Hash {
    size_t operator()(const StateKey& key) const { return key.low; }
  };
};

// What a trip was told, oldest first.
struct Knowledge {
  VertexId origin = kNo<VertexId>;
  std::vector<SeenCost> seen;
  std::vector<ArcId> passed;  // See Trip.
};

struct Outcome {
  double probability;
  double cost;  // Infinity where the arc is closed, or has failed.
};
using Outcomes = absl::InlinedVector<Outcome, 4>;

// What to take an arc's cost to be, in order to choose a route.
struct Guess {
  enum class Kind : uint8_t {
    kPrior,  // Its mean before the trip, unless it is known to be closed.
    kMean,   // Its mean given what is known.
    kBest,   // Its cost in the best world that is still possible.
  };

  Kind kind = Kind::kMean;
  // Means are those when open, plus this times the chance of being closed.
  double closure_price = kInfinity;

  double Mean(double when_open, double closed) const {
    return closed > 0 ? when_open + closure_price * closed : when_open;
  }
};

// A search changes it and takes the changes back, as a chess program does with
// its board. Not thread-safe.
class Belief {
 public:
  static constexpr double kUnknown = -kInfinity;

  // Both must outlive it.
  Belief(const Course& course, VertexId origin, Work& work)
      : course_(course),
        origin_(origin),
        work_(work),
        explorer_(course, work) {}
  virtual ~Belief() = default;

  const Course& course() const { return course_; }
  VertexId origin() const { return origin_; }
  Work& work() const { return work_; }
  Explorer& explorer() { return explorer_; }

  // How well what the trip was told fits the model as a whole.
  enum class Fit : uint8_t { kExact, kClose, kNone };
  virtual Fit fit() const = 0;

  // The arc's cost, or kUnknown.
  virtual double Known(ArcId arc) const = 0;
  // Of an unknown arc, the cheapest first.
  virtual Outcomes OutcomesOf(ArcId arc) const = 0;
  virtual void Learn(ArcId arc, double cost) = 0;
  virtual void Undo() = 0;
  virtual StateKey key() const = 0;

  // No policy does better from the place, if it may give up at `price`. Along a
  // known arc it falls by no more than that arc's cost.
  virtual double Bound(VertexId place, double price) = 0;
  // A bound that may be higher, and takes more work.
  virtual double TightBound(VertexId place, double price) {
    return Bound(place, price);
  }
  // True only if no policy is sure to arrive.
  virtual bool MayBeCutOff(VertexId place) = 0;
  virtual Route Shortest(VertexId from, NodeId to, const Guess& guess) = 0;

  Route Shortest(VertexId from, const Guess& guess) {
    return Shortest(from, course_.destination(), guess);
  }

  // The cost of an arc to a vehicle that takes only known ones.
  double IfKnown(ArcId arc) const {
    const double cost = Known(arc);
    return cost == kUnknown ? kInfinity : cost;
  }

  // An unknown arc that a vehicle at the place would see, or kNo.
  ArcId Unseen(VertexId place) const;
  bool Informative(VertexId place) const { return Unseen(place) != kNo<ArcId>; }

  // What learning an outcome of `probe` costs, and where it leaves the vehicle.
  std::pair<double, VertexId> After(const Edge& probe, const Outcomes& outcomes,
                                    const Outcome& outcome) const;

 private:
  const Course& course_;
  VertexId origin_;
  Work& work_;
  Explorer explorer_;
};

// A model's worlds, prepared for one destination. Immutable.
class Worlds {
 public:
  virtual ~Worlds() = default;

  virtual const Course& course() const = 0;
  // It must not outlive this object or `work`.
  virtual std::unique_ptr<Belief> Believe(const Knowledge& knowledge,
                                          Work& work) const = 0;
  // The arc's mean when open, before anything is known.
  virtual double OpenMean(ArcId arc) const = 0;
  // A cost far above that of any sensible trip.
  virtual double stranding_price() const = 0;
  virtual size_t ByteSize() const = 0;
};

// A price for being stranded, from the arcs' dearest finite costs.
double StrandingPrice(const Course& course);

}  // namespace recourse
