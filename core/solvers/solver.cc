#include "core/solvers/solver.h"

#include <chrono>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/solvers/graph/labels.h"
#include "core/solvers/redraw/redraw_policy.h"
#include "core/solvers/table/one_pass.h"

namespace recourse {
namespace {

using PolicyOr = absl::StatusOr<std::shared_ptr<const Policy>>;

template <typename... Args>
absl::Status Unsupported(fmt::format_string<Args...> format, Args&&... args) {
  return Error(absl::StatusCode::kUnimplemented, format,
               std::forward<Args>(args)...);
}

PolicyOr SolveRedrawModel(PolicySpec spec, const Target& target,
                          const Progress& progress) {
  if (spec.method == Method::kForward) {
    return SolveForward(spec, target, progress);
  }
  if (spec.method == Method::kFixedRoute) return SolveFixedRoute(spec, target);
  spec.method = Method::kExact;
  RECOURSE_ASSIGN_OR_RETURN(RedrawTables tables, SolveRedraw(target, progress));
  return MakeRedrawPolicy(std::move(spec), target, std::move(tables));
}

PolicyOr SolvePersistentModel(const PolicySpec& spec, const Target& target,
                              const Progress& progress) {
  if (spec.method == Method::kExact) {
    return Unsupported(
        "the method \"exact\" is not available under \"persistent\"; use "
        "\"forward\"");
  }
  // Where closures leave nodes without a sure route, `forward` has no labels.
  const bool replans =
      spec.method == Method::kAuto && spec.give_up_cost == kInfinity &&
      target.layout->graph().has_closures() &&
      MeanLabels(target).order.size() < OpenMeanLabels(target).order.size();
  if (spec.method == Method::kFixedRoute || replans) {
    return SolveFixedRoute(spec, target);
  }
  return SolveForward(spec, target, progress);
}

// The one place that maps a model to its solver.
PolicyOr SolveModel(const PolicySpec& spec, const Target& target,
                    const Progress& progress) {
  const Network& network = target.layout->network();
  if (const ArcId arc = network.features().negative_arc; arc != kNo<ArcId>) {
    return Unsupported("arc {} has a negative cost, which no solver takes",
                       Quote(network.id(arc)));
  }
  switch (spec.model) {
    case Model::kRedraw:
      return SolveRedrawModel(spec, target, progress);
    case Model::kPersistent:
      return SolvePersistentModel(spec, target, progress);
    default:
      return Unsupported(
          "the model \"{}\" has no solver; name the model \"persistent\" or "
          "\"redraw\"",
          NameOf(spec.model));
  }
}

Warnings WarnOfUnusedParts(const Network& network, const PolicySpec& spec) {
  Warnings warnings;
  const auto unused = [&](bool present, std::string_view part,
                          std::string_view instead) {
    if (!present) return;
    warnings.push_back(fmt::format("the model \"{}\" does not use {}{}",
                                   NameOf(spec.model), part, instead));
  };
  constexpr std::string_view kAlone = ", and draws each arc alone";
  const Network::Features& features = network.features();
  const bool redraw = spec.model == Model::kRedraw;
  unused(features.given, "\"given\" tables", kAlone);
  unused(features.failed_lists, "the scenarios' \"failed\" lists", "");
  unused(!redraw && features.states, "node states", kAlone);
  unused(!redraw && !network.scenarios().empty(), "scenarios", kAlone);
  unused(!redraw && features.waiting, "\"wait_cost\"", ": it never waits");
  unused(!redraw && spec.max_revisits, "max_revisits", ": it never circles");
  if (redraw && spec.max_revisits && spec.method == Method::kExact) {
    warnings.emplace_back(
        "the expected cost is that without max_revisits, which can raise it");
  }
  if (!redraw && spec.method == Method::kForward &&
      !network.forbidden_turns().empty()) {
    warnings.emplace_back(
        "the expected cost is an estimate where a forbidden turn brings a "
        "vehicle back to a node");
  }
  return warnings;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Layout>> Solver::LayoutFor(
    Model model) const {
  const Network::Features& features = network_->features();
  const bool jointly =
      model == Model::kRedraw &&
      (features.states || features.waiting || !network_->scenarios().empty());
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const Layout>& layout = layouts_[jointly ? 1 : 0];
  if (layout == nullptr) {
    RECOURSE_ASSIGN_OR_RETURN(
        layout, Layout::Build(network_, jointly ? Drawing::kNodesJointly
                                                : Drawing::kArcsAlone));
  }
  return layout;
}

absl::StatusOr<Solution> Solver::Solve(const PolicySpec& spec,
                                       const Progress& progress) const {
  RECOURSE_ASSIGN_OR_RETURN(const PolicySpec resolved,
                            Resolve(spec, *network_));
  Target target = {.destination = network_->FindNode(spec.destination),
                   .give_up_cost = spec.give_up_cost};
  RECOURSE_ASSIGN_OR_RETURN(target.layout, LayoutFor(resolved.model));
  Solution solution;
  const auto start = std::chrono::steady_clock::now();
  RECOURSE_ASSIGN_OR_RETURN(solution.policy,
                            SolveModel(resolved, target, progress));
  solution.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
          .count();
  solution.warnings = WarnOfUnusedParts(*network_, solution.policy->spec());
  return solution;
}

}  // namespace recourse
