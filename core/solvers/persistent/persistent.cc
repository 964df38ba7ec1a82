#include "core/solvers/persistent/persistent.h"

#include <bit>

#include "core/base/status.h"
#include "core/solvers/belief/planned_policy.h"
#include "core/solvers/persistent/rollouts.h"

namespace recourse {
namespace {

constexpr int64_t kSearchBudget = 12'000'000;  // About 40 ms.
constexpr int64_t kAutoBudget = 300'000'000;

// Tries for a proof with `proof_budget`, and else chooses by rollouts with
// `budget`.
Strategy Searching(const IndependentWorlds& worlds, uint64_t seed,
                   int64_t proof_budget, int64_t budget) {
  return [=, &worlds](PlanBuilder& builder, VertexId place) {
    Belief& belief = builder.belief();
    Work& work = belief.work();
    const bool samples = !belief.Informative(place) &&
                         belief.course().learning() == Learning::kSeeing;
    Draft draft = Following(OpenLoopFeedback, 0)(builder, place);
    // Before its first look, a trip has nothing to choose, but much to prove.
    const bool hopeless = builder.price() == worlds.stranding_price() &&
                          proof_budget < kAutoBudget;
    draft = work.Within(samples || hopeless ? proof_budget : work.left(), [&] {
      ExactSearch search(builder);
      return Prove(builder, search, place, draft);
    });
    if (draft.optimal || !samples) return draft;
    draft.step = work.Within(
        budget, [&] { return ChooseByRollouts(worlds, builder, place, seed); });
    return draft;
  };
}

// The base-2 logarithm of the number of worlds, roughly.
double BitsOf(const Network& network) {
  double bits = 0;
  for (const ArcId arc : network.arcs()) {
    if (const size_t outcomes = network.costs(arc).size(); outcomes > 1) {
      bits += static_cast<double>(std::bit_width(outcomes - 1));
    }
  }
  return bits;
}

}  // namespace

std::shared_ptr<const Policy> PlanPersistent(
    const PolicySpec& spec, std::shared_ptr<const IndependentWorlds> worlds) {
  std::optional<Planning> planning = PlanningByRule(spec);
  if (spec.method == Method::kExact) {
    planning = {.strategy = Proving(OpenLoopFeedback, 0),
                .budget = spec.budget.value_or(kExactBudget),
                .must_prove = true};
  } else if (!planning) {
    const int64_t budget = spec.budget.value_or(kSearchBudget);
    planning = {.strategy = Searching(*worlds, spec.seed, budget / 16, budget),
                .budget = budget,
                .first_budget = 10 * budget};
  }
  return MakePlannedPolicy(spec, std::move(worlds), *std::move(planning));
}

bool MayFitExact(const Network& network) {
  return network.arc_count() <= 2000 && BitsOf(network) <= 100;
}

absl::StatusOr<std::shared_ptr<const Policy>> TryExactPersistent(
    PolicySpec spec, std::shared_ptr<const IndependentWorlds> worlds,
    const Progress& progress) {
  // Beyond 40 bits, a proof comes quickly or not at all.
  const int64_t budget = spec.budget.value_or(
      BitsOf(worlds->course().network()) <= 40 ? kAutoBudget : kSearchBudget);
  const Strategy proving = Proving(OpenLoopFeedback, 0);
  int64_t left = budget;
  for (const NodeId node : worlds->course().network().nodes()) {
    Work work(std::max<int64_t>(left, 1), progress);
    const VertexId origin = Places::Start(node);
    const Plan plan =
        MakePlan(*worlds, *worlds->Believe({origin}, work), origin, proving);
    RECOURSE_RETURN_IF_ERROR(work.status());
    if (!plan.optimal) return nullptr;
    left -= work.spent();
  }
  spec.method = Method::kExact;
  // Reports that are off the model can lead to a harder state than any origin.
  Planning planning = {
      .strategy = Searching(*worlds, spec.seed, std::max(budget, kAutoBudget),
                            kSearchBudget),
      .budget = std::max(budget, kAutoBudget) + kSearchBudget};
  return MakePlannedPolicy(std::move(spec), std::move(worlds),
                           std::move(planning));
}

}  // namespace recourse
