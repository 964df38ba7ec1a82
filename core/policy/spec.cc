#include "core/policy/spec.h"

#include <algorithm>
#include <array>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network_builder.h"

namespace recourse {
namespace {

constexpr auto kModels = std::to_array<std::string_view>(
    {"default", "redraw", "spatial", "spatial-lookahead", "persistent",
     "scenarios", "failures"});
constexpr auto kMethods = std::to_array<std::string_view>(
    {"auto", "exact", "forward", "fixed-route"});

template <typename Enum>
absl::StatusOr<Enum> Parse(std::string_view kind, std::string_view name,
                           std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  return Invalid("unknown {} {}{}", kind, Quote(name), Suggestion(name, names));
}

}  // namespace

std::string_view NameOf(Model model) {
  return kModels.at(static_cast<size_t>(model));
}

std::string_view NameOf(Method method) {
  return kMethods.at(static_cast<size_t>(method));
}

absl::StatusOr<Model> ParseModel(std::string_view name) {
  return Parse<Model>("model", name, kModels);
}

absl::StatusOr<Method> ParseMethod(std::string_view name) {
  return Parse<Method>("method", name, kMethods);
}

Model DefaultModel(const Network& network) {
  const Network::Features& features = network.features();
  if (features.failed_lists) return Model::kFailures;
  if (!network.scenarios().empty()) return Model::kScenarios;
  if (features.given) return Model::kSpatialLookahead;
  if (features.states || features.waiting ||
      features.negative_arc != kNo<ArcId>) {
    return Model::kRedraw;
  }
  return Model::kPersistent;
}

std::vector<std::pair<std::string_view, std::string>> OptionsOf(
    const PolicySpec& spec) {
  std::vector<std::pair<std::string_view, std::string>> options;
  if (spec.give_up_cost < kInfinity) {
    options.emplace_back("give_up_cost", FormatNumber(spec.give_up_cost));
  }
  if (spec.max_revisits) {
    options.emplace_back("max_revisits", std::to_string(*spec.max_revisits));
  }
  if (spec.seed != 0) options.emplace_back("seed", std::to_string(spec.seed));
  return options;
}

std::string KeyOf(const PolicySpec& spec) {
  std::string key =
      fmt::format("{} {}", NameOf(spec.model), NameOf(spec.method));
  for (const auto& [name, value] : OptionsOf(spec)) {
    key += fmt::format(" {}={}", name, value);
  }
  return key + " to=" + spec.destination;
}

absl::StatusOr<PolicySpec> Resolve(PolicySpec spec, const Network& network) {
  if (spec.destination.empty()) {
    return InField("destination", Invalid("a node's id is required"));
  }
  RECOURSE_RETURN_IF_ERROR(
      InField("destination", network.GetNode(spec.destination).status()));
  RECOURSE_RETURN_IF_ERROR(
      InField("give_up_cost", CheckCost(spec.give_up_cost)));
  if (spec.give_up_cost < 0) {
    return InField("give_up_cost", Invalid("may not be negative"));
  }
  if (spec.max_revisits.value_or(0) < 0) {
    return InField("max_revisits", Invalid("may not be negative"));
  }
  if (spec.model == Model::kDefault) spec.model = DefaultModel(network);
  return spec;
}

}  // namespace recourse
