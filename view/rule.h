// What a policy does at one node, in a form that people can read.
#pragma once

#include <compare>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/policy/hop.h"

namespace recourse::view {

struct Advice {
  Action action = Action::kNoRoute;
  ArcId arc = kNo<ArcId>;  // For kGo.

  auto operator<=>(const Advice&) const = default;
};

Advice AdviceIn(const Network& network, const HopAnswer& answer);

struct Clause {
  Advice advice;
  double chance = 0;  // That this clause decides.
  // It applies unless its arc costs more. Infinity: unless that is closed.
  std::optional<double> limit;
  std::string when;  // Or it applies in this case, as in "in state 2".
};

// The first clause that applies decides. Empty where the rule is not known.
using Rule = std::vector<Clause>;

// One situation at a node, and the advice in it.
struct Case {
  std::vector<double> costs;  // Of the node's links. Empty where unseen.
  std::string when;           // What else the vehicle knew.
  Advice advice;

  auto operator<=>(const Case&) const = default;
};

// Each with its weight.
using Cases = std::map<Case, double>;

// The plainest rule that agrees with all the cases. They do not hold the time,
// which is named as the cause of what they leave open where it is `timed`.
Rule RuleOf(const Network& network, NodeId node, const Cases& cases,
            bool timed = false);

// "ferry costs 20", or "ferry is closed".
std::string CostInWords(const Network& network, ArcId arc, double cost);

// Whether a vehicle sees the arcs out of its node before it chooses.
bool SeesAhead(const PolicySpec& spec);

}  // namespace recourse::view
