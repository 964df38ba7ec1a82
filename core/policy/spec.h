// What to solve. docs/models.md gives the meaning of each model and method.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/network.h"

namespace recourse {

// The numbers are those of the API's enums.
enum class Model : uint8_t {
  kDefault = 0,  // The network decides: see DefaultModel.
  kRedraw = 1,
  kSpatial = 2,
  kSpatialLookahead = 3,
  kPersistent = 4,
  kScenarios = 5,
  kFailures = 6,
};

enum class Method : uint8_t {
  kAuto = 0,
  kExact = 1,
  kForward = 2,
  kFixedRoute = 3,
  kSearch = 4,
  kNaiveAdaptive = 5,
  kOpenLoopFeedback = 6,
  kPartition = 7,
  kHybrid = 8,
  kLabelCorrecting = 9,
  kPrimalDual = 10,
  kSuccessiveApproximation = 11,
  kPolicyIteration = 12,
  kClosedForm = 13,
  kAcyclic = 14,
  kCommit = 15,
};

std::string_view NameOf(Model model);
std::string_view NameOf(Method method);
absl::StatusOr<Model> ParseModel(std::string_view name);
absl::StatusOr<Method> ParseMethod(std::string_view name);

Model DefaultModel(const Network& network);

// Whether a trip meets one of the network's scenarios.
inline bool HasScenarios(Model model) {
  return model == Model::kScenarios || model == Model::kFailures;
}

inline bool IsSpatial(Model model) {
  return model == Model::kSpatial || model == Model::kSpatialLookahead;
}

inline bool DrawsAnew(Model model) {
  return model == Model::kRedraw || IsSpatial(model);
}

// Those that the model has, besides kAuto, from the plainest to the best.
std::vector<Method> MethodsOf(Model model);
// The rest, which are the papers' own algorithms, and suit only some networks.
std::vector<Method> PaperMethodsOf(Model model);

inline constexpr double kUsualTolerance = 0.05;

struct PolicySpec {
  std::string destination;
  Model model = Model::kDefault;
  Method method = Method::kAuto;
  // The price at which a vehicle may end its trip at any node.
  double give_up_cost = kInfinity;
  // Where costs are drawn anew: how often a vehicle may return to a node, or
  // wait there, before it takes the costs that it saw to stay.
  std::optional<int> max_revisits;
  // For the methods that draw random numbers.
  uint64_t seed = 0;
  // Under `failures`: what a failure costs, besides the arc.
  double restart_cost = 0;
  // For `hybrid`: how many uncertain arcs are planned exactly.
  std::optional<int> depth;
  // The work that a plan may take, in arcs looked at.
  std::optional<int64_t> budget;
  // Under `scenarios`: a cost within this share of a scenario's fits it.
  double tolerance = kUsualTolerance;
  // Under `persistent` and `scenarios`: nothing is seen ahead.
  bool learn_by_paying = false;
  // For `naive-adaptive`.
  bool replan_from_origin = false;

  // The policy maximises the chance that a trip costs at most this.
  std::optional<double> deadline;
  // Or else: a window for the trip's cost, and what each unit of cost before it
  // and after it adds.
  std::optional<double> earliest;
  std::optional<double> latest;
  double early_penalty = 1;
  double late_penalty = 1;
  // Costs count in multiples of this, for those and for periods.
  std::optional<double> time_step;
  // When trips start, unless they say, in seconds since 1970.
  std::optional<double> departure;

  bool has_window() const { return earliest || latest; }
  // Whether it matters when a trip arrives.
  bool has_appointment() const { return deadline || has_window(); }
  // The deadline, or the last end of the window.
  double appointment() const {
    return deadline.value_or(latest.value_or(earliest.value_or(0)));
  }

  bool operator==(const PolicySpec&) const = default;

  // Of the fields that usually differ.
  template <typename H>
  friend H AbslHashValue(H hash, const PolicySpec& spec) {
    return H::combine(std::move(hash), spec.destination, spec.model,
                      spec.method, spec.give_up_cost, spec.seed, spec.deadline,
                      spec.latest, spec.departure);
  }
};

// The fields after the method that are not at their default: each one's name,
// and its value as JSON.
std::vector<std::pair<std::string_view, std::string>> OptionsOf(
    const PolicySpec& spec);

// Text that is equal for equal specs, and only for them. Policies are named
// after it, so a new field may add to it only where it is not at its default.
std::string KeyOf(const PolicySpec& spec);

// The spec with another method, and without the options that this has no use
// for.
PolicySpec WithMethod(PolicySpec spec, Method method);

// Whether the model and the method can allow for the time.
bool CanKeepTime(const PolicySpec& spec);

// Checks the spec against the network, and fills in the default model and the
// id of a destination that is a position.
absl::StatusOr<PolicySpec> Resolve(PolicySpec spec, const Network& network);

}  // namespace recourse
