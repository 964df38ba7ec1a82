#include "view/rule.h"

#include <algorithm>
#include <functional>

#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse::view {
namespace {

using Weighted = std::vector<std::pair<Case, double>>;

// "Take this link unless it costs more", with the highest limit that is true.
Clause WidestClause(ArcId arc, size_t link, const Weighted& cases) {
  Clause clause = {{Action::kGo, arc}};
  double refused = kInfinity;
  for (const auto& [one, weight] : cases) {
    if (one.advice != clause.advice)
      refused = std::min(refused, one.costs[link]);
  }
  for (const auto& [one, weight] : cases) {
    if (one.costs[link] >= refused) continue;
    clause.chance += weight;
    clause.limit =
        refused == kInfinity
            ? kInfinity
            : std::max(clause.limit.value_or(-kInfinity), one.costs[link]);
  }
  return clause;
}

// Empty where limits on the arcs' own costs do not explain the cases.
Rule ByLimits(std::span<const Link> links, Weighted cases) {
  Rule rule;
  while (true) {
    Clause last = {cases[0].first.advice};
    bool alike = true;
    for (const auto& [one, weight] : cases) {
      alike = alike && one.advice == last.advice;
      last.chance += weight;
    }
    if (alike) {
      rule.push_back(last);
      return rule;
    }
    Clause best;
    size_t best_link = 0;
    for (size_t link = 0; link < cases[0].first.costs.size(); ++link) {
      const Clause clause = WidestClause(links[link].arc, link, cases);
      if (clause.chance <= best.chance) continue;
      best = clause;
      best_link = link;
    }
    if (!best.limit) return {};
    rule.push_back(best);
    std::erase_if(cases, [&](const auto& entry) {
      const double cost = entry.first.costs[best_link];
      return cost <= *best.limit && cost < kInfinity;
    });
  }
}

using Label = std::function<std::string(const Case&)>;

// A clause for each advice, which names its likeliest labels. Empty where one
// label has two kinds of advice.
Rule ByLabel(const Weighted& cases, const Label& label_of) {
  constexpr size_t kLabelsNamed = 3;
  std::map<std::string, Advice> advice_for;
  std::map<Advice, std::vector<std::string>> labels;
  std::map<Advice, double> chances;
  for (const auto& [one, weight] : cases) {
    const auto [known, added] = advice_for.emplace(label_of(one), one.advice);
    if (known->second != one.advice) return {};
    if (added) labels[one.advice].push_back(known->first);
    chances[one.advice] += weight;
  }
  Rule rule;
  for (auto& [advice, named] : labels) {
    if (named.size() > kLabelsNamed) {
      named[kLabelsNamed - 1] =
          "in " + Count(named.size() - kLabelsNamed + 1, "other case");
      named.resize(kLabelsNamed);
    }
    rule.push_back({.advice = advice,
                    .chance = chances[advice],
                    .when = absl::StrJoin(named, ", or ")});
  }
  std::ranges::stable_sort(rule, std::greater(), &Clause::chance);
  return rule;
}

// From the shortest to read.
std::vector<Label> LabelsFor(const Network& network,
                             std::span<const Link> seen) {
  const auto costs = [&network, seen](size_t begin, size_t end) {
    return [&network, seen, begin, end](const Case& one) {
      std::string text;
      for (size_t link = begin; link < end; ++link) {
        text += (text.empty() ? "if " : " and ") +
                CostInWords(network, seen[link].arc, one.costs[link]);
      }
      return text;
    };
  };
  std::vector<Label> labels = {&Case::when};
  for (size_t link = 0; link < seen.size(); ++link)
    labels.emplace_back(costs(link, link + 1));
  labels.emplace_back(costs(0, seen.size()));
  return labels;
}

}  // namespace

Advice AdviceIn(const Network& network, const HopAnswer& answer) {
  if (answer.action != Action::kGo) return {answer.action};
  return {Action::kGo, network.FindArc(answer.step.arc)};
}

Rule RuleOf(const Network& network, NodeId node, const Cases& cases,
            bool timed) {
  if (cases.empty()) return {};
  Weighted weighted(cases.begin(), cases.end());
  double total = 0;
  for (const auto& [one, weight] : weighted) total += weight;
  for (auto& [one, weight] : weighted) weight /= total;
  std::ranges::stable_sort(weighted, std::greater(),
                           &Weighted::value_type::second);
  const auto seen = network.links(node).first(weighted[0].first.costs.size());
  Rule rule = ByLimits(seen, weighted);
  for (const Label& label : LabelsFor(network, seen)) {
    if (rule.empty()) rule = ByLabel(weighted, label);
  }
  if (!rule.empty()) return rule;
  rule = ByLabel(weighted, [](const Case& one) {
    return fmt::format("{} {}", NameOf(one.advice.action),
                       Index(one.advice.arc));
  });
  for (Clause& clause : rule)
    clause.when = timed ? "depending on what it sees and the time taken so far"
                        : "depending on what was learned on the way";
  return rule;
}

std::string CostInWords(const Network& network, ArcId arc, double cost) {
  if (cost == kInfinity) return fmt::format("{} is closed", network.id(arc));
  const std::string& unit = network.cost_unit();
  return fmt::format("{} costs {}{}{}", network.id(arc),
                     FormatNumber(RoundDigits(cost, 6)),
                     unit.empty() ? "" : " ", unit);
}

bool SeesAhead(const PolicySpec& spec) {
  if (DrawsAnew(spec.model)) return spec.model != Model::kSpatial;
  return spec.model != Model::kFailures && !spec.learn_by_paying;
}

}  // namespace recourse::view
