#include "core/evaluation/simulate.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/probability.h"
#include "core/policy/clock.h"

namespace recourse {
namespace {

constexpr size_t kVehiclesAtOnce = 1000;

class Vehicle {
 public:
  Vehicle(const Network& network, const PolicySpec& spec,
          const SimulationOptions& options, size_t trip)
      : network_(&network),
        spec_(&spec),
        world_(WorldOf(network, spec.model, options, trip)),
        trip_(trip),
        origin_(options.origins[trip]),
        at_(origin_) {
    if (options.start) options.start(trip, next_);
    clock_.deadline = next_.deadline;
    if (const auto departure = next_.time ? next_.time : spec.departure)
      world_.DepartAt(*departure);
  }

  size_t trip() const { return trip_; }
  bool retired() const { return retired_; }
  void Retire() { retired_ = true; }

  HopRequest Ask() {
    view_ = world_.Look(at_, waited_);
    HopRequest request = std::exchange(next_, {});
    request.destination = spec_->destination;
    request.at = network_->id(at_);
    if (!Sees()) return request;
    for (const auto& [arc, cost] : view_.costs) {
      request.costs.emplace_back(network_->id(arc), cost);
    }
    if (view_.state) request.state = static_cast<int>(*view_.state);
    return request;
  }

  // Returns what the step cost.
  absl::StatusOr<double> Follow(HopAnswer& answer) {
    next_.token = std::exchange(answer.token, {});
    waited_ = answer.action == Action::kWait;
    double cost = 0;
    if (answer.action == Action::kGo) cost = Travel(answer.step);
    if (answer.action == Action::kWait) cost = network_->wait_cost(at_);
    if (answer.action == Action::kGiveUp) cost = spec_->give_up_cost;
    if (answer.action == Action::kArrived && !IsDestination(at_)) {
      cost = kInfinity;
    }
    world_.Pay(cost);
    if (answer.action != Action::kGiveUp) clock_.elapsed += cost;
    if (cost < kInfinity) return cost;
    return Error(absl::StatusCode::kInternal,
                 "at node {} the advice \"{}\" {} cannot be followed",
                 Quote(network_->id(at_)), NameOf(answer.action),
                 Quote(answer.step.arc));
  }

  // Adds what the time of a trip's end means.
  void Judge(TripResult& result) const {
    if (!result.completed()) return;
    const bool arrived = result.end == Action::kArrived;
    result.cost += Penalty(*spec_, clock_.elapsed, arrived);
    result.on_time = arrived && Arrival(*spec_, clock_).on_time == 1;
  }

 private:
  bool Sees() const {
    if (DrawsAnew(spec_->model)) return spec_->model != Model::kSpatial;
    return spec_->model != Model::kFailures && !spec_->learn_by_paying;
  }

  bool IsDestination(NodeId node) const {
    return network_->id(node) == spec_->destination;
  }

  // Infinity where the step is not allowed.
  double Travel(const Step& step) {
    const ArcId arc = network_->FindArc(step.arc);
    const auto seen = std::ranges::find(view_.costs, arc, &SeenCost::arc);
    if (seen == view_.costs.end() || (Sees() && seen->cost == kInfinity) ||
        network_->IsForbidden(came_by_, arc)) {
      return kInfinity;
    }
    const NodeId head = network_->links(at_)[seen - view_.costs.begin()].head;
    if (network_->id(head) != step.to ||
        (!network_->through(head) && !IsDestination(head))) {
      return kInfinity;
    }
    if (seen->cost == kInfinity) return Fail(arc);
    if (!Sees()) next_.paid = seen->cost;
    world_.Travel(*seen);
    at_ = head;
    came_by_ = arc;
    return seen->cost;
  }

  double Fail(ArcId arc) {
    if (spec_->model != Model::kFailures) {
      next_.costs.emplace_back(network_->id(arc), kInfinity);
      return 0;
    }
    next_.failed = true;
    at_ = origin_;
    came_by_ = kNo<ArcId>;
    return spec_->restart_cost +
           OpenMean(network_->costs(arc), network_->probabilities(arc));
  }

  const Network* network_;
  const PolicySpec* spec_;
  World world_;
  World::View view_;
  size_t trip_;
  NodeId origin_;
  NodeId at_;
  ArcId came_by_ = kNo<ArcId>;
  bool waited_ = false;
  bool retired_ = false;
  TripClock clock_;
  HopRequest next_;  // With the token, and what the last step showed.
};

}  // namespace

World WorldOf(const Network& network, Model model,
              const SimulationOptions& options, size_t trip) {
  if (options.world) return options.world(trip);
  return {network, model, Random(options.seed).Fork(trip)};
}

Advisor AdvisorOf(const Policy& policy, const Progress& progress) {
  return [&policy, progress](std::span<const HopRequest> requests)
             -> absl::StatusOr<std::vector<HopAnswer>> {
    std::vector<HopAnswer> answers;
    for (const HopRequest& request : requests) {
      RECOURSE_ASSIGN_OR_RETURN(answers.emplace_back(),
                                AnswerHop(policy, request, progress));
    }
    return answers;
  };
}

absl::StatusOr<std::vector<TripResult>> Simulate(
    const Network& network, const PolicySpec& spec, const Advisor& advisor,
    const SimulationOptions& options, const Progress& progress) {
  std::vector<TripResult> results(options.origins.size());
  std::vector<Vehicle> fleet;
  std::vector<HopRequest> requests;
  size_t started = 0;
  while (started < results.size() || !fleet.empty()) {
    while (started < results.size() && fleet.size() < kVehiclesAtOnce) {
      fleet.emplace_back(network, spec, options, started++);
    }
    requests.clear();
    for (Vehicle& vehicle : fleet) requests.push_back(vehicle.Ask());
    RECOURSE_ASSIGN_OR_RETURN(std::vector<HopAnswer> answers,
                              advisor(requests));
    if (answers.size() != fleet.size()) {
      return Error(absl::StatusCode::kInternal, "got {} to {}",
                   Count(answers.size(), "answer"),
                   Count(fleet.size(), "question"));
    }
    for (size_t i = 0; i < fleet.size(); ++i) {
      TripResult& result = results[fleet[i].trip()];
      result.end = answers[i].action;
      if (result.steps == 0) result.promised = answers[i].on_time;
      const bool goes_on =
          result.end == Action::kGo || result.end == Action::kWait;
      const bool stopped = goes_on && result.steps >= options.max_steps;
      if (stopped || !goes_on) fleet[i].Retire();
      if (stopped) continue;
      RECOURSE_ASSIGN_OR_RETURN(const double paid, fleet[i].Follow(answers[i]));
      result.cost += paid;
      fleet[i].Judge(result);
      if (goes_on) ++result.steps;
      if (!options.trace) continue;
      requests[i].token = {};
      result.trace.push_back(
          {std::move(requests[i]), std::move(answers[i]), paid});
    }
    std::erase_if(fleet, std::mem_fn(&Vehicle::retired));
    RECOURSE_RETURN_IF_ERROR(
        progress.Report(static_cast<double>(started - fleet.size()) /
                        static_cast<double>(results.size())));
  }
  return results;
}

}  // namespace recourse
