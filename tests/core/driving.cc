#include "tests/core/driving.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <stdexcept>

#include "core/base/random.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using reference::Mdp;

void Travel(const Policy& policy, const Step& step, const FixedWorld& world,
            Journey& journey) {
  const Network& network = policy.network();
  const ArcId arc = Must(network.GetArc(step.arc));
  const NodeId head = Must(network.GetNode(step.to));
  const bool exists = std::ranges::any_of(
      network.links(journey.at),
      [&](const Link& link) { return link.arc == arc && link.head == head; });
  if (!exists || world[arc] == kInfinity ||
      network.IsForbidden(journey.came_by, arc) ||
      (!network.through(head) && step.to != policy.spec().destination)) {
    throw std::runtime_error("arc " + step.arc + " cannot be travelled");
  }
  journey.cost += world[arc];
  journey.at = head;
  journey.came_by = arc;
}

void Enumerate(const Network& network, FixedWorld& world, double probability,
               const std::function<void(const FixedWorld&, double)>& visit) {
  if (world.size() == network.arc_count()) {
    visit(world, probability);
    return;
  }
  const auto arc = IdAt<ArcId>(world.size());
  for (size_t k = 0; k < network.costs(arc).size(); ++k) {
    if (network.probabilities(arc)[k] == 0) continue;
    world.push_back(network.costs(arc)[k]);
    Enumerate(network, world, probability * network.probabilities(arc)[k],
              visit);
    world.pop_back();
  }
}

HopRequest RequestAt(const Network& network, const Mdp::Stage& stage,
                     const Mdp::Draw& draw) {
  HopRequest request = {.at = std::string(network.id(stage.node))};
  if (stage.came_by != kNo<ArcId>) request.came_by = network.id(stage.came_by);
  request.paid = stage.paid;
  request.elapsed = stage.elapsed;
  if (draw.state) request.state = static_cast<int>(*draw.state);
  for (size_t i = 0; i < draw.costs.size(); ++i) {
    request.costs.emplace_back(network.id(network.links(stage.node)[i].arc),
                               draw.costs[i]);
  }
  return request;
}

}  // namespace

HopAnswer Van::Ask(HopRequest request) {
  request.token = token_;
  HopAnswer answer = Must(AnswerHop(*policy_, request));
  token_ = answer.token;
  return answer;
}

Journey Drive(const Policy& policy, NodeId origin, const FixedWorld& world,
              double unreported) {
  const Network& network = policy.network();
  Random random(Index(origin));
  Journey journey = {.at = origin};
  std::set<NodeId> visited;
  HopRequest request;
  for (int step = 0; step < 1000; ++step) {
    if (!visited.insert(journey.at).second) journey.revisited = true;
    request.at = network.id(journey.at);
    request.costs.clear();
    const auto report = [&](ArcId arc) {
      request.costs.emplace_back(network.id(arc), world[arc]);
      if (world[arc] == kInfinity) journey.seen_closed.insert(arc);
    };
    for (const Link& link : network.links(journey.at)) {
      if (!random.Chance(unreported)) report(link.arc);
    }
    HopAnswer answer = Must(AnswerHop(policy, request));
    while (answer.action == Action::kGo &&
           world[Must(network.GetArc(answer.step.arc))] == kInfinity) {
      // This throws if the arc was reported already.
      report(network.FindArc(answer.step.arc));
      answer = Must(AnswerHop(policy, request));
    }
    request.token = answer.token;
    journey.end = answer.action;
    if (answer.action == Action::kGo) {
      Travel(policy, answer.step, world, journey);
    } else if (answer.action == Action::kWait) {
      journey.cost += network.wait_cost(journey.at);
    } else {
      break;
    }
  }
  if (journey.end == Action::kGiveUp) {
    journey.cost += policy.spec().give_up_cost;
  }
  return journey;
}

void ForEachWorld(
    const Network& network,
    const std::function<void(const FixedWorld&, double probability)>& visit) {
  FixedWorld world;
  Enumerate(network, world, 1, visit);
}

Mdp Following(const Policy& policy, const Mdp& mdp) {
  const Network& network = policy.network();
  const Mdp::Draw* asked = nullptr;
  HopAnswer answer;
  return Restricted(mdp, [&](const Mdp::Stage& stage, const Mdp::Draw& draw,
                             const Mdp::Action& action) {
    if (stage.node == kNo<NodeId>) return true;
    if (std::exchange(asked, &draw) != &draw) {
      answer = Must(AnswerHop(policy, RequestAt(network, stage, draw)));
    }
    if (action.arc != kNo<ArcId>) {
      return answer.step.arc == network.id(action.arc);
    }
    if (action.next) return answer.action == Action::kWait;
    return answer.action == Action::kArrived ||
           answer.action == Action::kGiveUp;
  });
}

bool Near(double actual, double expected, double share) {
  if (std::isinf(expected)) return actual == expected;
  return std::abs(actual - expected) <=
         share * std::max(1.0, std::abs(expected));
}

uint64_t Rounds(uint64_t usual) {
  const char* scale = std::getenv("RECOURSE_TEST_SCALE");
  if (scale == nullptr) return usual;
  return std::llround(std::ceil(static_cast<double>(usual) * std::stod(scale)));
}

}  // namespace recourse::test
