#include "tests/reference/mdp.h"

#include <algorithm>
#include <cmath>

namespace recourse::reference {
namespace {

using Values = std::vector<long double>;
// For each stage, the action of each draw. Empty where it may never end.
using Plan = std::vector<std::vector<const Mdp::Action*>>;

// Actions that stay among the `safe` stages, at least one of which ends the
// trip or leads to a stage that has a plan. Empty where there are none.
std::vector<const Mdp::Action*> ActionsThatProgress(
    const Mdp::Stage& stage, const std::vector<bool>& safe, const Plan& plan) {
  const auto nearer = [&](const Mdp::Action& action) {
    return !action.next || !plan[*action.next].empty();
  };
  std::vector<const Mdp::Action*> chosen;
  bool progresses = false;
  for (const Mdp::Draw& draw : stage.draws) {
    auto action = std::ranges::find_if(draw.actions, nearer);
    if (action != draw.actions.end()) {
      progresses = true;
    } else {
      action = std::ranges::find_if(
          draw.actions, [&](const Mdp::Action& a) { return safe[*a.next]; });
    }
    if (action == draw.actions.end()) return {};
    chosen.push_back(&*action);
  }
  if (!progresses) return {};
  return chosen;
}

// A plan that surely ends, from every stage that has one.
Plan SurePlan(const Mdp& mdp) {
  const size_t size = mdp.stages.size();
  std::vector<bool> safe(size, true);
  while (true) {
    Plan plan(size);
    for (size_t round = 0; round < size; ++round) {
      for (size_t i = 0; i < size; ++i) {
        if (!safe[i] || !plan[i].empty()) continue;
        plan[i] = ActionsThatProgress(mdp.stages[i], safe, plan);
      }
    }
    std::vector<bool> planned(size);
    for (size_t i = 0; i < size; ++i) planned[i] = !plan[i].empty();
    if (planned == safe) return plan;
    safe = planned;
  }
}

// Solves v = c + P v by Gauss-Jordan elimination. As the plan surely ends,
// I − P is an M-matrix, and needs no pivoting.
Values Evaluate(const Mdp& mdp, const Plan& plan) {
  const size_t size = plan.size();
  std::vector<Values> rows(size, Values(size + 1));
  for (size_t i = 0; i < size; ++i) {
    if (plan[i].empty()) rows[i][i] = 1;
    for (size_t d = 0; d < plan[i].size(); ++d) {
      const long double probability = mdp.stages[i].draws[d].probability;
      rows[i][i] += probability;
      rows[i][size] += probability * plan[i][d]->cost;
      if (plan[i][d]->next) rows[i][*plan[i][d]->next] -= probability;
    }
  }
  for (size_t pivot = 0; pivot < size; ++pivot) {
    for (size_t i = 0; i < size; ++i) {
      if (i == pivot || rows[i][pivot] == 0) continue;
      const long double factor = rows[i][pivot] / rows[pivot][pivot];
      for (size_t j = 0; j <= size; ++j) rows[i][j] -= factor * rows[pivot][j];
    }
  }
  Values values(size, kInfinity);
  for (size_t i = 0; i < size; ++i) {
    if (!plan[i].empty()) values[i] = rows[i][size] / rows[i][i];
  }
  return values;
}

bool Ends(const Plan& plan) {
  std::vector<bool> ends(plan.size());
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t i = 0; i < plan.size(); ++i) {
      const auto leads_on = [&](const Mdp::Action* action) {
        return !action->next || ends[*action->next];
      };
      if (ends[i] ||
          (!plan[i].empty() && std::ranges::none_of(plan[i], leads_on)))
        continue;
      ends[i] = grew = true;
    }
  }
  return std::ranges::count(ends, false) == 0;
}

long double Total(const Mdp::Action& action, const Values& values) {
  return action.cost + (action.next ? values[*action.next] : 0);
}

// Changes only the actions that another beats outright, which keeps the plan
// sure to end unless a cycle gains. Returns whether there were any.
bool Improve(const Mdp& mdp, const Values& values, Plan& plan) {
  bool changed = false;
  for (size_t i = 0; i < plan.size(); ++i) {
    for (size_t d = 0; d < plan[i].size(); ++d) {
      for (const Mdp::Action& action : mdp.stages[i].draws[d].actions) {
        const long double held = Total(*plan[i][d], values);
        if (Total(action, values) >= held - 1e-13L * (1 + std::abs(held)))
          continue;
        plan[i][d] = &action;
        changed = true;
      }
    }
  }
  return changed;
}

}  // namespace

std::vector<double> OptimalValues(const Mdp& mdp) {
  Plan plan = SurePlan(mdp);
  Values values = Evaluate(mdp, plan);
  while (Improve(mdp, values, plan)) {
    if (!Ends(plan)) return {};
    values = Evaluate(mdp, plan);
  }
  return {values.begin(), values.end()};
}

Mdp Restricted(Mdp mdp,
               const std::function<bool(const Mdp::Stage&, const Mdp::Draw&,
                                        const Mdp::Action&)>& keep) {
  for (Mdp::Stage& stage : mdp.stages) {
    for (Mdp::Draw& draw : stage.draws) {
      std::erase_if(draw.actions, [&](const Mdp::Action& action) {
        return !keep(stage, draw, action);
      });
    }
  }
  return mdp;
}

// With free moves and a price of 1 for dropping out, the least expected cost is
// the chance of not ending.
std::vector<double> ChancesOfEnding(Mdp mdp) {
  for (Mdp::Stage& stage : mdp.stages) {
    for (Mdp::Draw& draw : stage.draws) {
      for (Mdp::Action& action : draw.actions) action.cost = 0;
      draw.actions.push_back({.cost = 1});
    }
  }
  std::vector<double> chances = OptimalValues(mdp);
  for (double& chance : chances) chance = 1 - chance;
  return chances;
}

std::vector<double> ForwardValues(const Mdp& mdp) {
  Values settled(mdp.stages.size(), kInfinity);
  while (true) {
    size_t next = 0;
    long double lowest = kInfinity;
    for (size_t i = 0; i < settled.size(); ++i) {
      if (settled[i] < kInfinity) continue;
      long double label = 0;
      for (const Mdp::Draw& draw : mdp.stages[i].draws) {
        long double least = kInfinity;
        for (const Mdp::Action& action : draw.actions) {
          least = std::min(least, Total(action, settled));
        }
        label += draw.probability * least;
      }
      if (label >= lowest) continue;
      lowest = label;
      next = i;
    }
    if (lowest == kInfinity) return {settled.begin(), settled.end()};
    settled[next] = lowest;
  }
}

}  // namespace recourse::reference
