#include "core/solvers/solver.h"

#include <array>
#include <chrono>
#include <mutex>

#include "core/base/status.h"
#include "core/network/schedule.h"
#include "core/policy/clock.h"
#include "core/solvers/graph/labels.h"
#include "core/solvers/papers/acyclic.h"
#include "core/solvers/papers/commit.h"
#include "core/solvers/papers/label_correcting.h"
#include "core/solvers/papers/primal_dual.h"
#include "core/solvers/persistent/persistent.h"
#include "core/solvers/redraw/optimum.h"
#include "core/solvers/redraw/policy_iteration.h"
#include "core/solvers/redraw/redraw_policy.h"
#include "core/solvers/scenarios/scenarios.h"
#include "core/solvers/spatial/fixed_route.h"
#include "core/solvers/table/one_pass.h"
#include "core/solvers/table/table_policy.h"
#include "core/solvers/timed/timed_policy.h"
#include "core/solvers/unused.h"

namespace recourse {
namespace {

using Clock = std::chrono::steady_clock;
using PolicyOr = absl::StatusOr<std::shared_ptr<const Policy>>;

// Built by the first who needs it. An error is not kept.
template <typename T>
class Lazy {
 public:
  template <typename Build>
  absl::StatusOr<std::shared_ptr<const T>> Get(const Build& build) {
    const std::lock_guard lock(mutex_);
    if (value_ == nullptr) {
      RECOURSE_ASSIGN_OR_RETURN(value_, build());
    }
    return value_;
  }

 private:
  std::mutex mutex_;
  std::shared_ptr<const T> value_;
};

// Whether closures leave the labels of a table finite. On a large network, a
// few dead ends that can close are no reason to do without one.
bool TablesServe(const Target& target) {
  if (!target.layout->graph().has_closures()) return true;
  const size_t connected = OpenMeanLabels(target).order.size();
  const size_t spared = connected > 2000 ? connected / 20 : 0;
  return MeanLabels(target).order.size() + spared >= connected;
}

}  // namespace

struct Solver::Shared {
  std::array<Lazy<Layout>, 4> layouts;  // By Drawing.
  Lazy<Roads> roads;
  Lazy<ArcOdds> odds;
  Lazy<ScenarioTable> scenarios;
  Lazy<ScenarioTable> failures;
  Lazy<std::vector<Solver>> periods;  // For the network as it is in each.
};

// One solve.
class Solver::Job {
 public:
  Job(const Solver& solver, PolicySpec spec, const Policy* old,
      const Progress& progress)
      : old_(dynamic_cast<const TablePolicy*>(old)),
        solver_(solver),
        network_(*solver.network_),
        shared_(*solver.shared_),
        spec_(std::move(spec)),
        progress_(progress) {}

  // The one place that maps a model to its solver.
  PolicyOr Run(NodeId origin) {
    if (KeepsTime(spec_, network_)) return Timed(origin);
    switch (spec_.model) {
      case Model::kPersistent:
        return Persistent();
      case Model::kScenarios:
        return Scenarios(shared_.scenarios);
      case Model::kFailures:
        return Scenarios(shared_.failures);
      default:
        return Anew();
    }
  }

  bool repaired() const { return repaired_; }
  double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  bool negative() const {
    return network_.features().negative_arc != kNo<ArcId>;
  }

  // What destinations share does not count towards the time of one.
  template <typename Get>
  auto Untimed(const Get& get) {
    const Clock::time_point before = Clock::now();
    auto result = get();
    start_ += Clock::now() - before;
    return result;
  }

  template <typename T, typename Build>
  absl::StatusOr<std::shared_ptr<const T>> Share(Lazy<T>& lazy,
                                                 const Build& build) {
    return Untimed([&] { return lazy.Get(build); });
  }

  absl::StatusOr<Target> MakeTarget() {
    RECOURSE_ASSIGN_OR_RETURN(
        auto layout, Untimed([&] { return solver_.LayoutFor(spec_.model); }));
    return Target{std::move(layout), network_.FindNode(spec_.destination),
                  spec_.give_up_cost};
  }

  absl::StatusOr<Course> MakeCourse() {
    RECOURSE_ASSIGN_OR_RETURN(auto roads, Share(shared_.roads, [&] {
                                return Roads::Build(solver_.network_);
                              }));
    return Course(std::move(roads), spec_);
  }

  // Null where there is no old table of this method, or it cannot be mended.
  std::shared_ptr<const Policy> Mended(Method method, const Target& target) {
    if (old_ == nullptr || old_->spec().method != method ||
        target.layout->has_negative_costs())
      return nullptr;
    const Layout::Changes changed = Untimed(
        [&] { return target.layout->ChangedSince(old_->target().layout); });
    // Beyond this share, most of a table moves.
    if (changed == nullptr ||
        changed->size() > 16 + target.layout->graph().size() / 200)
      return nullptr;
    std::shared_ptr<const Policy> policy = old_->Repaired(target, *changed);
    repaired_ = policy != nullptr;
    return policy;
  }

  PolicyOr Forward(const Target& target) {
    if (auto mended = Mended(Method::kForward, target)) return mended;
    return SolveForward(spec_, target, progress_);
  }

  absl::StatusOr<RedrawTables> Optimum(const Target& target) const {
    switch (spec_.method) {
      case Method::kExact:
        return SolveOptimum(target, progress_);
      case Method::kLabelCorrecting:
        return CorrectLabels(target, progress_);
      case Method::kPrimalDual:
        return SolvePrimalDual(target, progress_);
      case Method::kPolicyIteration:
        if (!IsSpatial(spec_.model) && SuitsOnePass(target)) break;
        return IteratePolicies(target, progress_);
      default:
        break;
    }
    return SolveAcyclic(target, spec_.method, progress_);
  }

  // The models that draw anew differ only in their layout.
  PolicyOr Anew() {
    RECOURSE_ASSIGN_OR_RETURN(const Target target, MakeTarget());
    if (spec_.method == Method::kForward) return Forward(target);
    if (spec_.method == Method::kCommit)
      return SolveCommit(spec_, target, progress_);
    if (spec_.method == Method::kFixedRoute) {
      return UsesGiven(target.layout->drawing())
                 ? SolveSpatialFixedRoute(spec_, target, progress_)
                 : SolveFixedRoute(spec_, target);
    }
    if (spec_.method == Method::kAuto) spec_.method = Method::kExact;
    if (auto mended = Mended(spec_.method, target)) return mended;
    RECOURSE_ASSIGN_OR_RETURN(RedrawTables tables, Optimum(target));
    return MakeRedrawPolicy(spec_, target, std::move(tables));
  }

  absl::StatusOr<std::shared_ptr<const IndependentWorlds>> MakeIndependent() {
    RECOURSE_ASSIGN_OR_RETURN(Course course, MakeCourse());
    RECOURSE_ASSIGN_OR_RETURN(auto odds, Share(shared_.odds, [&] {
                                return ArcOdds::Build(course.roads(),
                                                      progress_);
                              }));
    return std::make_shared<const IndependentWorlds>(std::move(course),
                                                     std::move(odds));
  }

  // Null where the method is not a table, or a table would not serve.
  PolicyOr PersistentTable() {
    const bool fixed = spec_.method == Method::kFixedRoute;
    if (spec_.method == Method::kForward) {
      if (negative() || spec_.learn_by_paying) {
        return InField("method",
                       Invalid("\"forward\" must see the arcs ahead, and takes "
                               "no negative cost; use \"search\""));
      }
    } else if (negative() || !(fixed || (spec_.method == Method::kAuto &&
                                         !spec_.learn_by_paying))) {
      return nullptr;
    }
    RECOURSE_ASSIGN_OR_RETURN(const Target target, MakeTarget());
    // With no price for giving up, a fixed route that may close costs Infinity.
    if (fixed && (spec_.give_up_cost == kInfinity || TablesServe(target))) {
      return SolveFixedRoute(spec_, target);
    }
    if (spec_.method == Method::kForward || (!fixed && TablesServe(target))) {
      return Forward(target);
    }
    return nullptr;
  }

  PolicyOr Persistent() {
    RECOURSE_ASSIGN_OR_RETURN(const auto table, PersistentTable());
    const bool small = spec_.method == Method::kAuto && MayFitExact(network_);
    if (table != nullptr) {
      if (!small) return table;
      RECOURSE_ASSIGN_OR_RETURN(const Survey all,
                                table->EvaluateAll(progress_));
      if (all.exact) return table;
    }
    RECOURSE_ASSIGN_OR_RETURN(auto worlds, MakeIndependent());
    if (small) {
      PolicyOr exact = TryExactPersistent(spec_, worlds, progress_);
      if (!exact.ok() || *exact != nullptr) return exact;
    }
    if (table != nullptr) return table;
    if (spec_.method == Method::kAuto) {
      spec_.method = worlds->means_suffice() ? Method::kExact : Method::kSearch;
    }
    return PlanPersistent(spec_, std::move(worlds));
  }

  PolicyOr Scenarios(Lazy<ScenarioTable>& lazy) {
    RECOURSE_ASSIGN_OR_RETURN(Course course, MakeCourse());
    RECOURSE_ASSIGN_OR_RETURN(auto table, Share(lazy, [&] {
                                return ScenarioTable::Build(
                                    course.roads(), spec_.model, progress_);
                              }));
    RECOURSE_ASSIGN_OR_RETURN(
        auto worlds, ScenarioWorlds::Build(std::move(course), std::move(table),
                                           spec_.tolerance, progress_));
    return PlanScenarios(spec_, std::move(worlds));
  }

  // The policy of one period, for a trip that has no time to keep.
  absl::StatusOr<std::shared_ptr<const TablePolicy>> SteadyIn(
      const Solver& period) {
    const Progress progress = progress_.Stage(0, 0);
    Job job(period,
            {.destination = spec_.destination,
             .model = spec_.model,
             .method = spec_.method,
             .give_up_cost = spec_.give_up_cost / (1 + LateRate(spec_)),
             .max_revisits = spec_.max_revisits},
            nullptr, progress);
    Untimed([&] {
      const auto layout = period.LayoutFor(spec_.model);
      return layout.ok() ? (*layout)->ArcsOf(VertexId{0}).size() : 0;
    });
    RECOURSE_ASSIGN_OR_RETURN(const auto policy, job.Anew());
    return std::static_pointer_cast<const TablePolicy>(policy);
  }

  PolicyOr Timed(NodeId origin) {
    if (spec_.method == Method::kAuto)
      spec_.method =
          spec_.model == Model::kRedraw ? Method::kExact : Method::kForward;
    RECOURSE_ASSIGN_OR_RETURN(
        const auto periods, Share(shared_.periods, [&] {
          std::vector<Solver> solvers;
          const Schedule* schedule = network_.schedule();
          for (const PeriodId period :
               Ids<PeriodId>(0, schedule ? schedule->periods().size() : 0))
            solvers.emplace_back(Network::InPeriod(solver_.network_, period));
          return absl::StatusOr<std::shared_ptr<const std::vector<Solver>>>(
              std::make_shared<const std::vector<Solver>>(std::move(solvers)));
        }));
    std::vector<std::shared_ptr<const TablePolicy>> policies;
    RECOURSE_ASSIGN_OR_RETURN(policies.emplace_back(), SteadyIn(solver_));
    for (const Solver& period : *periods) {
      RECOURSE_ASSIGN_OR_RETURN(policies.emplace_back(), SteadyIn(period));
    }
    return SolveTimed(spec_, policies, origin, progress_);
  }

  const TablePolicy* old_;
  bool repaired_ = false;
  const Solver& solver_;
  const Network& network_;
  Shared& shared_;
  PolicySpec spec_;
  const Progress& progress_;
  Clock::time_point start_ = Clock::now();
};

Solver::Solver(std::shared_ptr<const Network> network)
    : network_(std::move(network)), shared_(std::make_shared<Shared>()) {}

absl::StatusOr<std::shared_ptr<const Layout>> Solver::LayoutFor(
    Model model) const {
  const Network::Features& features = network_->features();
  Drawing drawing = Drawing::kArcsAlone;
  if (model == Model::kSpatial) drawing = Drawing::kGivenUnseen;
  if (model == Model::kSpatialLookahead) drawing = Drawing::kGivenSeen;
  if (model == Model::kRedraw &&
      (features.states || features.waiting || !network_->scenarios().empty())) {
    drawing = Drawing::kNodesJointly;
  }
  return shared_->layouts.at(static_cast<size_t>(drawing)).Get([&] {
    return Layout::Build(network_, drawing);
  });
}

absl::StatusOr<Solution> Solver::Run(const PolicySpec& spec, const Policy* old,
                                     NodeId origin,
                                     const Progress& progress) const {
  RECOURSE_ASSIGN_OR_RETURN(PolicySpec resolved, Resolve(spec, *network_));
  Job job(*this, std::move(resolved), old, progress);
  RECOURSE_ASSIGN_OR_RETURN(const auto policy, job.Run(origin));
  return Solution{policy, job.seconds(),
                  WarnOfUnusedParts(*network_, policy->spec()), job.repaired()};
}

absl::StatusOr<Solution> Solver::Solve(const PolicySpec& spec,
                                       const Progress& progress) const {
  return Run(spec, nullptr, kNo<NodeId>, progress);
}

absl::StatusOr<Solution> Solver::SolveFrom(NodeId origin,
                                           const PolicySpec& spec,
                                           const Progress& progress) const {
  return Run(spec, nullptr, origin, progress);
}

absl::StatusOr<Solution> Solver::Repair(const PolicySpec& spec,
                                        const Policy& old,
                                        const Progress& progress) const {
  return Run(spec, &old, kNo<NodeId>, progress);
}

}  // namespace recourse
