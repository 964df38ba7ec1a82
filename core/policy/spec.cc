#include "core/policy/spec.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network_builder.h"
#include "core/network/units.h"
#include "core/network/window.h"

namespace recourse {
namespace {

constexpr double kLongestWithPeriods = 31 * kSecondsInADay;
constexpr int64_t kMostBudget = 1'000'000'000'000'000;

constexpr auto kModels = std::to_array<std::string_view>(
    {"default", "redraw", "spatial", "spatial-lookahead", "persistent",
     "scenarios", "failures"});
constexpr auto kMethods = std::to_array<std::string_view>(
    {"auto", "exact", "forward", "fixed-route", "search", "naive-adaptive",
     "open-loop-feedback", "partition", "hybrid", "label-correcting",
     "primal-dual", "successive-approximation", "policy-iteration",
     "closed-form", "acyclic", "commit"});

template <typename Enum>
absl::StatusOr<Enum> Parse(std::string_view kind, std::string_view name,
                           std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  return Invalid("unknown {} {}{}", kind, Quote(name), Suggestion(name, names));
}

// Those of the fields about time that are not at their default.
std::vector<std::pair<std::string_view, std::optional<double>>> TimesOf(
    const PolicySpec& spec) {
  const auto unless_one = [](double penalty) {
    return penalty == 1 ? std::nullopt : std::optional(penalty);
  };
  std::vector<std::pair<std::string_view, std::optional<double>>> times = {
      {"deadline", spec.deadline},
      {"earliest", spec.earliest},
      {"latest", spec.latest},
      {"early_penalty", unless_one(spec.early_penalty)},
      {"late_penalty", unless_one(spec.late_penalty)},
      {"time_step", spec.time_step},
      {"departure", spec.departure}};
  std::erase_if(times, [](const auto& time) { return !time.second; });
  return times;
}

absl::Status CheckPrice(double price) {
  RECOURSE_RETURN_IF_ERROR(CheckCost(price));
  return price < 0 ? Invalid("may not be negative") : absl::OkStatus();
}

absl::Status CheckOptions(const PolicySpec& spec) {
  absl::Status status = InField("give_up_cost", CheckPrice(spec.give_up_cost));
  status.Update(InField("restart_cost", CheckPrice(spec.restart_cost)));
  const auto check = [&](bool holds, std::string_view field,
                         std::string_view otherwise) {
    if (!holds) status.Update(InField(field, Invalid("{}", otherwise)));
  };
  check(spec.restart_cost < kInfinity, "restart_cost", "must be finite");
  check(spec.max_revisits.value_or(0) >= 0, "max_revisits",
        "may not be negative");
  check(spec.depth.value_or(0) >= 0, "depth", "may not be negative");
  check(spec.budget.value_or(1) >= 1 && spec.budget.value_or(1) <= kMostBudget,
        "budget", "expected from 1 to 1e15");
  check(spec.tolerance >= 0 && spec.tolerance <= 1, "tolerance",
        "expected a share from 0 to 1");
  return status;
}

absl::Status CheckTimes(const PolicySpec& spec) {
  for (const auto& [field, value] : TimesOf(spec)) {
    if (*value >= 0 && *value <= kLargestCost) continue;
    return InField(field,
                   Invalid("expected a finite number, zero or more, found {}",
                           FormatNumber(*value)));
  }
  if (spec.time_step.value_or(1) < 1e-9)
    return InField("time_step", Invalid("expected at least 1e-9"));
  if (spec.departure > kLatestTime)
    return InField("departure", Invalid("it is after the year 9999"));
  if (spec.deadline && spec.has_window())
    return InField("deadline",
                   Invalid("give either a deadline or a window, not both"));
  if (spec.latest && spec.earliest > spec.latest)
    return InField("earliest", Invalid("it is after the latest arrival"));
  if (std::max(spec.early_penalty, spec.late_penalty) > 1e9)
    return InField(spec.late_penalty > 1e9 ? "late_penalty" : "early_penalty",
                   Invalid("expected at most 1e9"));
  return absl::OkStatus();
}

absl::Status CheckKeepsTime(const PolicySpec& spec, const Network& network) {
  if (!spec.has_appointment() &&
      !(spec.departure && network.schedule() != nullptr))
    return absl::OkStatus();
  const std::string_view field = spec.deadline   ? "deadline"
                                 : spec.latest   ? "latest"
                                 : spec.earliest ? "earliest"
                                                 : "departure";
  if (!CanKeepTime(spec)) {
    return InField(
        field,
        Invalid(
            "it needs the model \"persistent\" with the method \"forward\" or "
            "\"fixed-route\", or "
            "\"redraw\" with those or \"exact\"; this is \"{}\" with \"{}\"{}",
            NameOf(spec.model), NameOf(spec.method),
            spec.learn_by_paying ? " and learn_by_paying" : ""));
  }
  if (network.schedule() != nullptr &&
      spec.appointment() * *SecondsIn(network.cost_unit()) >
          kLongestWithPeriods)
    return InField(
        field, Invalid("expected at most 31 days on a network with periods"));
  const ArcId arc = network.features().negative_arc;
  if (arc == kNo<ArcId>) return absl::OkStatus();
  return InField(
      field,
      Invalid("it needs costs that are times, and arc {} has a negative one",
              Quote(network.id(arc))));
}

absl::Status CheckMethod(const PolicySpec& spec) {
  std::vector<Method> methods = MethodsOf(spec.model);
  std::ranges::copy(PaperMethodsOf(spec.model), std::back_inserter(methods));
  if (spec.method == Method::kAuto ||
      std::ranges::count(methods, spec.method) > 0) {
    return absl::OkStatus();
  }
  std::vector<std::string_view> names;
  for (const Method method : methods) names.push_back(NameOf(method));
  return Invalid("the model \"{}\" has no method \"{}\"; it has {}",
                 NameOf(spec.model), NameOf(spec.method),
                 fmt::join(names, ", "));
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
  if (spec.restart_cost != 0) {
    options.emplace_back("restart_cost", FormatNumber(spec.restart_cost));
  }
  if (spec.depth) options.emplace_back("depth", std::to_string(*spec.depth));
  if (spec.budget) options.emplace_back("budget", std::to_string(*spec.budget));
  if (spec.tolerance != kUsualTolerance) {
    options.emplace_back("tolerance", FormatNumber(spec.tolerance));
  }
  if (spec.learn_by_paying) options.emplace_back("learn_by_paying", "true");
  if (spec.replan_from_origin) {
    options.emplace_back("replan_from_origin", "true");
  }
  for (const auto& [name, value] : TimesOf(spec))
    options.emplace_back(name, FormatNumber(*value));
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

std::vector<Method> MethodsOf(Model model) {
  using enum Method;
  switch (model) {
    case Model::kPersistent:
      return {kFixedRoute, kNaiveAdaptive, kOpenLoopFeedback,
              kForward,    kSearch,        kExact};
    case Model::kScenarios:
      return {kFixedRoute, kNaiveAdaptive, kOpenLoopFeedback, kSearch, kExact};
    case Model::kFailures:
      return {kFixedRoute, kNaiveAdaptive, kOpenLoopFeedback,
              kPartition,  kHybrid,        kSearch,
              kExact};
    case Model::kSpatial:
      return {kFixedRoute, kExact};
    default:
      return {kFixedRoute, kForward, kExact};
  }
}

std::vector<Method> PaperMethodsOf(Model model) {
  using enum Method;
  if (IsSpatial(model)) return {kLabelCorrecting, kPolicyIteration};
  if (model != Model::kRedraw) return {};
  return {kLabelCorrecting, kPrimalDual, kSuccessiveApproximation,
          kPolicyIteration, kClosedForm, kAcyclic,
          kCommit};
}

PolicySpec WithMethod(PolicySpec spec, Method method) {
  spec.method = method;
  if (method != Method::kHybrid) spec.depth.reset();
  if (method != Method::kNaiveAdaptive) spec.replan_from_origin = false;
  if (method == Method::kFixedRoute) spec.budget.reset();
  return spec;
}

bool CanKeepTime(const PolicySpec& spec) {
  const bool one_pass = spec.method == Method::kAuto ||
                        spec.method == Method::kForward ||
                        spec.method == Method::kFixedRoute;
  if (spec.model == Model::kRedraw)
    return one_pass || spec.method == Method::kExact;
  return spec.model == Model::kPersistent && one_pass && !spec.learn_by_paying;
}

absl::StatusOr<PolicySpec> Resolve(PolicySpec spec, const Network& network) {
  if (spec.destination.empty()) {
    return InField("destination", Invalid("a node's id is required"));
  }
  const absl::StatusOr<NodeId> destination = network.GetNode(spec.destination);
  if (!destination.ok()) return InField("destination", destination.status());
  spec.destination = network.id(*destination);
  RECOURSE_RETURN_IF_ERROR(CheckOptions(spec));
  if (spec.model == Model::kDefault) spec.model = DefaultModel(network);
  RECOURSE_RETURN_IF_ERROR(InField("method", CheckMethod(spec)));
  RECOURSE_RETURN_IF_ERROR(CheckTimes(spec));
  RECOURSE_RETURN_IF_ERROR(CheckKeepsTime(spec, network));
  return spec;
}

}  // namespace recourse
