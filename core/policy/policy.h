// The one interface behind which every model and method stands.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/network/network.h"
#include "core/policy/chain.h"
#include "core/policy/spec.h"
#include "core/policy/trip.h"

namespace recourse {

// What a vehicle reports at a node. It need not match the model.
struct Observation {
  NodeId at = kNo<NodeId>;
  ArcId came_by = kNo<ArcId>;  // It ends at `at`.
  std::optional<double> paid;  // For `came_by`.
  // Sorted by arc, without repeats. They may include arcs elsewhere.
  std::vector<SeenCost> costs;
  std::optional<size_t> state;  // A valid state or scenario of `at`.
  // An arc failed, and `at` is the origin. `costs` has that arc as closed.
  bool failed = false;
};

// The numbers are those of the API's enum.
enum class Action : uint8_t {
  kGo = 1,
  kWait = 2,
  kArrived = 3,
  kGiveUp = 4,
  kNoRoute = 5,
};
std::string_view NameOf(Action action);

// One thing that a vehicle could do, and its cost if the policy goes on from
// there.
struct Alternative {
  Action action = Action::kNoRoute;
  Link link = {kNo<ArcId>, kNo<NodeId>};
  double expected_cost = kInfinity;
  std::optional<double> on_time;
};

struct Decision {
  Action action = Action::kNoRoute;
  Link link = {kNo<ArcId>, kNo<NodeId>};  // For kGo.
  double expected_cost = kInfinity;       // What remains, this step included.
  bool off_model = false;
  std::vector<Link> route_ahead;  // Starts with `link`.
  std::vector<Alternative>
      alternatives;  // In any order, the advice or not among them.
  // The chance of arriving by the deadline, or within the window.
  std::optional<double> on_time;
};

// Nothing where DecideOptions forbids a search that the decision needs.
using DecisionOr = absl::StatusOr<std::optional<Decision>>;

struct DecideOptions {
  // The most links of the likely route to give.
  size_t route_ahead = 0;
  bool alternatives = false;
  // Where false, a decision that takes more than a look-up is not made, so
  // that a thread which must not be held up can hand it on.
  bool may_search = true;
  Progress progress;
};

// Bounds on the optimum are `exact` within this share of it.
inline constexpr double kExactness = 1e-6;

// The cost of a trip from one origin, before anything is seen.
struct Estimate {
  double expected_cost = kInfinity;  // Of this policy.
  double lower_bound = 0;            // On the best policy.
  double upper_bound = kInfinity;
  // Set where `expected_cost` is the mean of a sample.
  std::optional<double> standard_error;

  // `expected_cost` is only a guess, and must be measured by driving.
  bool must_drive = false;
  // A policy may leave work until it knows the origin, and only then know which
  // method served.
  double seconds = 0;
  std::optional<Method> method;

  // The chance of arriving by the deadline, or within the window.
  std::optional<double> on_time;
  // The bounds are on that chance, as it is what a deadline optimises.
  bool bounds_on_time = false;

  // Whether this policy is proved to be the best.
  bool exact() const;
};

// The same for every origin.
struct Survey {
  std::vector<double> values;  // By node. Empty where that is too much work.
  bool exact = false;
  double seconds = 0;
  std::optional<Method> method;
  std::vector<double> on_time;  // By node, as in Estimate, or empty.
};

// The chance of arriving within a budget, and within any up to the next listed.
struct BudgetChance {
  double budget;
  double on_time;
};

// A model solved for one destination. Immutable, and safe to share between
// threads. It keeps its network alive.
class Policy {
 public:
  virtual ~Policy() = default;

  virtual const Network& network() const = 0;
  // With the model and the method that were used, never kDefault or kAuto.
  virtual const PolicySpec& spec() const = 0;

  // Advises a vehicle that is not at the destination, and adds to `trip` what
  // it should remember. Unless there is a decision, `trip` must be discarded.
  virtual DecisionOr Decide(Trip& trip, const Observation& observation,
                            const DecideOptions& options) const = 0;

  // These two may take as long as a solve.
  virtual absl::StatusOr<Estimate> Evaluate(NodeId origin,
                                            const Progress& progress) const = 0;
  virtual absl::StatusOr<Survey> EvaluateAll(
      const Progress& progress) const = 0;

  // The policy as a Markov chain from these origins. It fails where a trip may
  // not end, or the policy is made up as a trip goes.
  virtual absl::StatusOr<PolicyChain> Unfold(
      std::span<const NodeId> origins, const Progress& progress) const = 0;

  // The expected cost from each node, by index. Empty unless it is a table.
  virtual std::span<const double> values() const = 0;

  // Under a deadline: from the budget 0 up to it, at each change. Otherwise
  // empty.
  virtual std::vector<BudgetChance> ChancesByBudget(NodeId /*origin*/) const {
    return {};
  }

  // The most memory that it will hold, the network aside.
  virtual size_t ByteSize() const = 0;
};

}  // namespace recourse
