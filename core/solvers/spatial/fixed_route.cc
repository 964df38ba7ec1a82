#include "core/solvers/spatial/fixed_route.h"

#include <cmath>
#include <numeric>
#include <queue>

#include "core/solvers/table/one_pass.h"
#include "core/solvers/table/wrapped_policy.h"

namespace recourse {
namespace {

constexpr size_t kMostKept = 16;
constexpr uint32_t kNone = UINT32_MAX;

// A route from a way into a node. With no arc, it arrives or gives up there.
struct Label {
  VertexId place;  // The first of that way's.
  Link link = {kNo<ArcId>, kNo<NodeId>};
  uint32_t rest = kNone;
  double mean = 0;
};

struct Routes {
  std::vector<Label> labels;
  IdVector<NodeId, uint32_t> best;
  std::vector<double> values;
};

class RouteFinder {
 public:
  explicit RouteFinder(const Target& target)
      : target_(target),
        network_(target.layout->network()),
        places_(target.layout->places()),
        kept_(places_.size()) {
    users_ = Users::Group(places_.size(), [&](const auto& add) {
      for (const VertexId place : Ids<VertexId>(0, places_.size())) {
        if (!IsFirst(place) || places_.IsGate(place) || target.IsEnd(place))
          continue;
        for (const Link& link : network_.links(places_.node(place))) {
          if (!network_.IsForbidden(places_.came_by(place), link.arc))
            add(places_.Head(link), {place, link});
        }
      }
    });
  }

  absl::StatusOr<Routes> Run(const Progress& progress) && {
    for (const VertexId place : Ids<VertexId>(0, places_.size())) {
      const bool end = target_.IsEnd(place);
      if (!IsFirst(place) || (!end && places_.IsGate(place))) continue;
      Offer({place},
            std::vector<double>(Width(place), end ? 0 : target_.give_up_cost));
    }
    Routes routes = {{},
                     IdVector<NodeId, uint32_t>(network_.node_count(), kNone),
                     std::vector<double>(network_.node_count(), kInfinity)};
    while (!queue_.empty()) {
      const Candidate candidate = queue_.top();
      queue_.pop();
      const Label& label = candidate.label;
      if (IsBeaten(label.place, candidate.costs)) continue;
      const auto index = static_cast<uint32_t>(routes.labels.size());
      if (index % 4096 == 0) RECOURSE_RETURN_IF_ERROR(progress.Report(0));
      routes.labels.push_back(label);
      if (Index(label.place) < network_.node_count() &&
          label.mean < routes.values[Index(label.place)]) {
        routes.values[Index(label.place)] = label.mean;
        routes.best[places_.node(label.place)] = index;
      }
      kept_[label.place].push_back(candidate.costs);
      for (const auto& [place, link] : users_[label.place]) {
        Offer({place, link, index}, Before(place, link, candidate.costs));
      }
    }
    return routes;
  }

 private:
  using Users = IdLists<VertexId, std::pair<VertexId, Link>>;

  struct Candidate {
    Label label;
    std::vector<double> costs;  // After each outcome of the way in.

    bool operator<(const Candidate& other) const {
      return label.mean > other.label.mean;
    }
  };

  bool IsFirst(VertexId place) const {
    return places_.outcome(place).value_or(0) == 0;
  }
  size_t Width(VertexId place) const {
    return places_.outcome(place)
               ? network_.costs(places_.came_by(place)).size()
               : 1;
  }

  std::vector<double> Before(VertexId place, const Link& link,
                             const std::vector<double>& after) const {
    std::vector<double> costs(Width(place));
    for (size_t s = 0; s < costs.size(); ++s) {
      const std::span<const double> odds =
          OddsAt(network_, places_, IdAt<VertexId>(Index(place) + s), link.arc);
      for (size_t k = 0; k < odds.size(); ++k) {
        if (odds[k] > 0)
          costs[s] += odds[k] * (network_.costs(link.arc)[k] +
                                 after[after.size() > 1 ? k : 0]);
      }
    }
    return costs;
  }

  bool IsBeaten(VertexId place, const std::vector<double>& costs) const {
    return kept_[place].size() == kMostKept ||
           std::ranges::any_of(
               kept_[place], [&](const std::vector<double>& other) {
                 return std::ranges::equal(
                     other, costs, [](double theirs, double ours) {
                       return theirs <= ours + 1e-12 * std::abs(ours);
                     });
               });
  }

  void Offer(Label label, std::vector<double> costs) {
    if (std::ranges::min(costs) == kInfinity || IsBeaten(label.place, costs))
      return;
    label.mean = std::accumulate(costs.begin(), costs.end(), 0.0) /
                 static_cast<double>(costs.size());
    queue_.push({label, std::move(costs)});
  }

  const Target& target_;
  const Network& network_;
  const Places& places_;
  Users users_;
  IdVector<VertexId, std::vector<std::vector<double>>> kept_;
  std::priority_queue<Candidate> queue_;
};

class SpatialFixedRoute final : public WrappedPolicy {
 public:
  SpatialFixedRoute(const PolicySpec& spec, const Target& target,
                    std::shared_ptr<const Policy> on_means, Routes routes)
      : WrappedPolicy(spec, target, std::move(on_means)),
        routes_(std::move(routes)) {}

  std::span<const double> values() const override { return routes_.values; }
  size_t ByteSize() const override {
    return WrappedPolicy::ByteSize() + routes_.labels.size() * sizeof(Label);
  }

  DecisionOr Decide(Trip& trip, const Observation& observation,
                    const DecideOptions& options) const override {
    const uint32_t step = StepOf(trip, observation);
    trip.bookmark.reset();
    if (step == kNone) return inner().Decide(trip, observation, options);
    trip.bookmark = {.at = observation.at, .plan = Fingerprint(), .step = step};
    const Label* label = &routes_.labels[step];
    Decision decision = {label->rest == kNone ? Action::kGiveUp : Action::kGo,
                         label->link, label->mean};
    for (; label->rest != kNone &&
           decision.route_ahead.size() < options.route_ahead;
         label = &routes_.labels[label->rest]) {
      decision.route_ahead.push_back(label->link);
    }
    return decision;
  }

 private:
  uint32_t Fingerprint() const {
    return static_cast<uint32_t>(routes_.labels.size());
  }

  // kNone unless the vehicle is on its route, and knows of no closure on it.
  uint32_t StepOf(const Trip& trip, const Observation& observation) const {
    const std::optional<Bookmark>& mark = trip.bookmark;
    uint32_t step =
        trip.at == kNo<NodeId> ? routes_.best[observation.at] : kNone;
    if (mark && mark->plan == Fingerprint() &&
        mark->step < routes_.labels.size()) {
      const Label& last = routes_.labels[mark->step];
      const bool moved = last.link.arc == observation.came_by &&
                         last.link.head == observation.at;
      step = moved ? last.rest : mark->step;
    }
    if (step == kNone) return kNone;
    const Label& label = routes_.labels[step];
    if (target().layout->places().node(label.place) != observation.at ||
        network().IsForbidden(observation.came_by, label.link.arc)) {
      return kNone;
    }
    for (const auto& [arc, cost] : observation.costs) {
      for (uint32_t i = step; cost == kInfinity && i != kNone;
           i = routes_.labels[i].rest) {
        if (routes_.labels[i].link.arc == arc &&
            (i == step || !network().Leaves(arc, observation.at)))
          return kNone;
      }
    }
    return step;
  }

  Routes routes_;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const Policy>> SolveSpatialFixedRoute(
    const PolicySpec& spec, const Target& target, const Progress& progress) {
  RECOURSE_ASSIGN_OR_RETURN(Routes routes, RouteFinder(target).Run(progress));
  return std::make_shared<SpatialFixedRoute>(
      spec, target, LeadOnMeans(spec, target), std::move(routes));
}

}  // namespace recourse
