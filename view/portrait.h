// All that the page of a policy shows. It is gathered by asking the policy, in
// this process or in a server, as vehicles would.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/evaluation/flows.h"
#include "view/sample.h"

namespace recourse::view {

struct Subject {
  PolicySpec spec;               // As solved.
  std::optional<NodeId> origin;  // Without one, trips start everywhere.
  std::vector<double> values;    // By node. Empty where they are not known.
  Advisor policy;
  Advisor fixed_route;
  std::function<absl::StatusOr<Flows>(const Demand&)> flows;
  std::optional<int> trips;  // By default, as many as a few seconds allow.
};

struct Portrait {
  NodeId destination;
  std::optional<NodeId> origin;
  Sample sample;
  std::vector<std::vector<ArcId>> fixed_routes;  // For each traced trip.

  // These come from the policy where it can give them, and else from the
  // sample.
  IdVector<NodeId, double> values;  // NaN where unknown.
  bool sampled_values = false;
  IdVector<NodeId, double> visits;  // Of one trip, like the uses.
  IdVector<ArcId, double> uses;
  bool sampled_uses = false;
  IdVector<NodeId, Rule> rules;
  std::vector<NodeId> sampled_rules;
};

absl::StatusOr<Portrait> Portray(const Network& network, const Subject& subject,
                                 const Progress& progress = {});

}  // namespace recourse::view
