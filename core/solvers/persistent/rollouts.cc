#include "core/solvers/persistent/rollouts.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/solvers/belief/exact.h"
#include "core/solvers/persistent/scout.h"

namespace recourse {
namespace {

constexpr size_t kMostRunners = 16;
constexpr size_t kMostProspects = 200;
constexpr size_t kFirstHeat = 32;

struct Runner {
  Prospect prospect;
  std::vector<double> costs;  // In each world so far.
  double total = 0;
};

// By how many standard errors `a` costs more than `b`.
double Lag(const Runner& a, const Runner& b) {
  const auto count = static_cast<double>(a.costs.size());
  if (count < 2) return 0;
  const double mean = (a.total - b.total) / count;
  double squares = 0;
  for (size_t i = 0; i < a.costs.size(); ++i) {
    const double residual = a.costs[i] - b.costs[i] - mean;
    squares += residual * residual;
  }
  return mean == 0 ? 0 : mean / std::sqrt(squares / (count - 1) / count);
}

class Race {
 public:
  Race(const IndependentWorlds& worlds, Belief& belief, VertexId place,
       double price, uint64_t seed)
      : belief_(belief),
        place_(place),
        scout_(worlds, belief, price),
        worlds_(Random(seed).Fork(KeyAt(belief, place).high)),
        // Where there is no route, no choice is better than another.
        only_connected_(belief.course().give_up_cost() == kInfinity &&
                        belief.MayBeCutOff(place)) {
    for (const Prospect& prospect :
         FindFrontier(belief, place, price, kInfinity, kMostProspects)
             .prospects) {
      const bool gives_up = prospect.probe.arc == kNo<ArcId> &&
                            !belief.course().Arrives(prospect.probe.tail);
      if (gives_up && belief.course().give_up_cost() == kInfinity) continue;
      runners_.push_back({prospect});
    }
    std::ranges::stable_sort(
        runners_, {}, [&](const Runner& runner) { return Guess(runner); });
    runners_.resize(std::min(runners_.size(), kMostRunners));
  }

  // The best prospect, with its expected cost in place of its bound.
  std::optional<Prospect> Run() {
    if (runners_.empty()) return std::nullopt;
    Work& work = belief_.work();
    size_t heat = kFirstHeat;
    for (uint64_t world = 0; !work.out(); ++world) {
      DriveAll(worlds_.Fork(world));
      if (runners_[0].costs.size() < heat) continue;
      heat += heat / 2;
      DropLaggards();
      if (runners_.size() == 1) break;
    }
    // With few worlds, the scout's own choice is the better bet.
    const Runner& leader = Leader();
    const bool few = leader.costs.size() < 16 * kFirstHeat;
    const Runner& best =
        few && Lag(runners_[0], leader) < 1 ? runners_[0] : leader;
    Prospect prospect = best.prospect;
    prospect.bound = best.costs.empty()
                         ? Guess(best)
                         : best.total / static_cast<double>(best.costs.size());
    return prospect;
  }

 private:
  double Guess(const Runner& runner) const {
    const Prospect& prospect = runner.prospect;
    if (prospect.probe.arc == kNo<ArcId>) return prospect.bound;
    return prospect.distance + scout_.Estimate(prospect.probe.tail);
  }

  void DriveAll(const Random& world) {
    if (only_connected_ && !scout_.Connected(place_, world)) return;
    for (Runner& runner : runners_) {
      const auto& [probe, distance, bound] = runner.prospect;
      belief_.work().Add(2);
      runner.total += runner.costs.emplace_back(
          probe.arc == kNo<ArcId> ? bound
                                  : distance + scout_.Drive(probe.tail, world));
    }
  }

  const Runner& Leader() const {
    return *std::ranges::min_element(runners_, {}, &Runner::total);
  }

  void DropLaggards() {
    constexpr double kClearLag = 3;
    const Runner leader = Leader();
    std::erase_if(runners_, [&](const Runner& runner) {
      return Lag(runner, leader) > kClearLag;
    });
  }

  Belief& belief_;
  VertexId place_;
  Scout scout_;
  Random worlds_;
  bool only_connected_;
  std::vector<Runner> runners_;  // The scout's favourite first.
};

}  // namespace

StepId ChooseByRollouts(const IndependentWorlds& worlds, PlanBuilder& builder,
                        VertexId place, uint64_t seed) {
  Belief& belief = builder.belief();
  const double price = std::min(builder.price(), worlds.stranding_price());
  const std::optional<Prospect> best =
      Race(worlds, belief, place, price, seed).Run();
  if (!best) return builder.End(place);
  return builder.Follow(
      LegTo(belief, place, price, best->probe),
      [&](VertexId) { return builder.Open(best->bound - best->distance); });
}

}  // namespace recourse
