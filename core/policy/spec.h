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
};

std::string_view NameOf(Model model);
std::string_view NameOf(Method method);
absl::StatusOr<Model> ParseModel(std::string_view name);
absl::StatusOr<Method> ParseMethod(std::string_view name);

Model DefaultModel(const Network& network);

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

  bool operator==(const PolicySpec&) const = default;
};

// The fields after the method that are not at their default: each one's name,
// and its value as JSON.
std::vector<std::pair<std::string_view, std::string>> OptionsOf(
    const PolicySpec& spec);

// Text that is equal for equal specs, and only for them. Policies are named
// after it, so a new field may add to it only where it is not at its default.
std::string KeyOf(const PolicySpec& spec);

// Checks the spec against the network, and fills in the default model.
absl::StatusOr<PolicySpec> Resolve(PolicySpec spec, const Network& network);

}  // namespace recourse
