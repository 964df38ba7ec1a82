#include "view/probe.h"

#include <algorithm>
#include <memory>
#include <set>

#include "core/base/status.h"
#include "core/base/text.h"
#include "view/inquiry.h"

namespace recourse::view {
namespace {

constexpr size_t kNodesAtOnce = 1000;
constexpr size_t kMostLinks = 200;
constexpr size_t kMostCases = 256;

// Asks about each of a list of situations.
class CaseInquiry final : public Inquiry {
 public:
  CaseInquiry(const Network& network, NodeId node)
      : network_(network), node_(node) {}

  void Add(HopRequest request, std::string when, double weight) {
    if (weight > 0)
      todo_.push_back({std::move(request), std::move(when), weight});
  }

  std::optional<HopRequest> Question() const override {
    if (todo_.empty()) return std::nullopt;
    return todo_.back().request;
  }

  void Hear(const HopAnswer& answer) override {
    Case heard = {.when = todo_.back().when,
                  .advice = AdviceIn(network_, answer)};
    for (const auto& [arc, cost] : todo_.back().request.costs)
      heard.costs.push_back(cost);
    cases_[heard] += todo_.back().weight;
    todo_.pop_back();
  }

  Rule Conclude() const override { return RuleOf(network_, node_, cases_); }

 private:
  struct Situation {
    HopRequest request;
    std::string when;
    double weight;
  };

  const Network& network_;
  NodeId node_;
  std::vector<Situation> todo_;
  Cases cases_;
};

void AddStates(const Network& network, NodeId node, CaseInquiry& inquiry) {
  const std::span<const double> odds = network.joint_probabilities(node);
  for (size_t state = 0; state < odds.size(); ++state) {
    HopRequest request = {.state = static_cast<int>(state)};
    for (const Link& link : network.links(node)) {
      request.costs.emplace_back(network.id(link.arc),
                                 network.CostInState(link.arc, state));
    }
    // A state that no arrival finds can still come by waiting.
    inquiry.Add(std::move(request), fmt::format("in state {}", state),
                std::max(odds[state], 1e-12));
  }
}

// The chance of each way in is not known, so they count alike.
void AddWaysIn(const Network& network, NodeId node, CaseInquiry& inquiry) {
  std::set<ArcId> ways;
  for (const Link& link : network.links(node)) {
    for (const Given& given : network.given(link.arc)) {
      if (network.Enters(given.arc, node)) ways.insert(given.arc);
    }
  }
  if (ways.empty()) inquiry.Add({}, "", 1);
  for (const ArcId arc : ways) {
    const std::span<const double> costs = network.costs(arc);
    for (size_t k = 0; k < costs.size(); ++k) {
      if (costs[k] == kInfinity) continue;
      inquiry.Add({.came_by = std::string(network.id(arc)), .paid = costs[k]},
                  "if the way in " + CostInWords(network, arc, costs[k]),
                  std::max(network.probabilities(arc)[k], 1e-12));
    }
  }
}

// Of the arcs out of the node together, counted no further than is needed.
size_t CountOutcomes(const Network& network, NodeId node) {
  size_t count = 1;
  for (const Link& link : network.links(node))
    count = std::min(count * network.costs(link.arc).size(), kMostCases + 1);
  return count;
}

void AddOutcomes(const Network& network, NodeId node, CaseInquiry& inquiry) {
  for (size_t i = CountOutcomes(network, node); i-- > 0;) {
    HopRequest request;
    double weight = 1;
    size_t digits = i;
    for (const Link& link : network.links(node)) {
      const std::span<const double> costs = network.costs(link.arc);
      const size_t k = digits % costs.size();
      digits /= costs.size();
      request.costs.emplace_back(network.id(link.arc), costs[k]);
      weight *= network.probabilities(link.arc)[k];
    }
    inquiry.Add(std::move(request), "", weight);
  }
}

std::unique_ptr<Inquiry> InquiryAt(const Network& network,
                                   const PolicySpec& spec, NodeId node) {
  auto inquiry = std::make_unique<CaseInquiry>(network, node);
  if (network.links(node).size() > kMostLinks) return inquiry;
  if (!SeesAhead(spec)) {
    AddWaysIn(network, node, *inquiry);
  } else if (spec.model == Model::kRedraw &&
             !network.joint_probabilities(node).empty()) {
    AddStates(network, node, *inquiry);
  } else if (IsSpatial(spec.model) &&
             CountOutcomes(network, node) <= kMostCases) {
    // Here a dear outcome can be good news, so none may be passed over.
    AddOutcomes(network, node, *inquiry);
  } else {
    return RankOutcomes(network, node);
  }
  return inquiry;
}

}  // namespace

absl::StatusOr<IdVector<NodeId, Rule>> ProbeRules(
    const Network& network, const PolicySpec& spec, const Advisor& advisor,
    std::span<const NodeId> nodes) {
  IdVector<NodeId, Rule> rules(network.node_count());
  std::vector<std::pair<NodeId, std::unique_ptr<Inquiry>>> open;
  for (size_t begun = 0; begun < nodes.size() || !open.empty();) {
    for (; begun < nodes.size() && open.size() < kNodesAtOnce; ++begun)
      open.emplace_back(nodes[begun], InquiryAt(network, spec, nodes[begun]));
    std::vector<HopRequest> requests;
    for (auto& [node, inquiry] : open) {
      if (std::optional<HopRequest> request = inquiry->Question()) {
        request->destination = spec.destination;
        request->at = network.id(node);
        requests.push_back(*std::move(request));
      } else {
        rules[node] = inquiry->Conclude();
        inquiry.reset();
      }
    }
    std::erase_if(open, [](const auto& entry) { return !entry.second; });
    if (open.empty()) continue;
    RECOURSE_ASSIGN_OR_RETURN(const auto answers, advisor(requests));
    for (size_t i = 0; i < open.size(); ++i)
      open[i].second->Hear(answers.at(i));
  }
  return rules;
}

}  // namespace recourse::view
