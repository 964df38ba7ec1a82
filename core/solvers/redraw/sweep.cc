#include "core/solvers/redraw/sweep.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/solvers/papers/acyclic.h"
#include "core/solvers/redraw/chain.h"
#include "core/solvers/redraw/optimum.h"
#include "core/solvers/table/unfold.h"

namespace recourse {
namespace {

bool Near(double a, double b) {
  return std::abs(a - b) <= 1e-11 * std::max(std::abs(a), std::abs(b));
}

void Extend(SweepCurve& curve, SweepPiece piece) {
  SweepPiece* last = curve.pieces.empty() ? nullptr : &curve.pieces.back();
  if (last != nullptr && Near(last->slope, piece.slope) &&
      last->action == piece.action && last->arc == piece.arc) {
    last->to = piece.to;
  } else {
    curve.pieces.push_back(std::move(piece));
  }
}

class CostSweep {
 public:
  CostSweep(Target target, std::vector<NodeId> varied, int most_breakpoints,
            const Progress& progress)
      : target_(std::move(target)),
        network_(target_.layout->network()),
        graph_(target_.layout->graph()),
        varied_(std::move(varied)),
        most_breakpoints_(most_breakpoints),
        progress_(progress) {}

  absl::StatusOr<std::vector<SweepCurve>> Run(NodeId origin) && {
    RECOURSE_ASSIGN_OR_RETURN(const RedrawTables tables,
                              SolveOptimum(target_, progress_, 0));
    const Values& values = tables.sure.values;
    if (origin != kNo<NodeId> && !Varies(origin))
      Watch(Places::Start(origin), origin, {}, values);
    for (const NodeId node : varied_) {
      Watch(Places::Start(node), node, {}, values);
      const auto inner = graph_.inner(Places::Start(node));
      for (int state = 0;
           !inner.empty() &&
           state < std::ssize(network_.joint_probabilities(node));
           ++state) {
        Watch(inner[state], node, state, values);
      }
    }
    if (curves_.empty()) return curves_;
    if (IsOneNode(origin)) {
      AddOneNode(tables.sure);
      return std::move(curves_);
    }
    double scale = 1;
    for (const VertexId vertex : graph_.vertices()) {
      if (values[vertex] < kInfinity)
        scale = std::max(scale, std::abs(values[vertex]));
      for (const Option& option : graph_.options(vertex))
        scale = std::max(scale, std::abs(option.cost));
    }
    RECOURSE_RETURN_IF_ERROR(AddNetwork(1e6 * scale));
    return std::move(curves_);
  }

 private:
  // The policy that is best at one cost, as a line for each curve.
  struct Support {
    double cost;
    std::vector<SweepPiece> lines;
    double intercept = 0;  // Of their sum, which has a kink wherever one does.
    double slope = 0;

    double At(double x) const { return intercept + slope * x; }
  };

  bool Varies(NodeId node) const {
    return std::ranges::binary_search(varied_, node);
  }

  void Watch(VertexId vertex, NodeId node, std::optional<int> state,
             const Values& values) {
    if (values[vertex] == kInfinity || node == target_.destination) return;
    watched_.push_back(vertex);
    curves_.push_back({std::string(network_.id(node)), state});
  }

  bool IsOneNode(NodeId origin) const {
    const NodeId node = varied_[0];
    if (varied_.size() > 1 || (origin != kNo<NodeId> && origin != node) ||
        graph_.inner(Places::Start(node)).empty()) {
      return false;
    }
    IdVector<NodeId, bool> reached(network_.node_count());
    for (std::vector<NodeId> stack = {node}; !stack.empty();) {
      const NodeId at = stack.back();
      stack.pop_back();
      for (const Link& link : network_.links(at)) {
        if (!reached[link.head] && link.head != target_.destination)
          stack.push_back(link.head);
        reached[link.head] = true;
      }
    }
    return !reached[node];
  }

  void AddOneNode(const Table& table) {
    const WaitProblem problem =
        WaitProblemAt(target_, Places::Start(varied_[0]), table.values);
    const std::span<const double> arrival =
        network_.joint_probabilities(varied_[0]);
    for (const WaitPiece& piece : SweepOneNode(problem)) {
      for (size_t i = 0; i < curves_.size(); ++i) {
        SweepPiece line = {piece.from, piece.to, 0, 0};
        const std::optional<int> state = curves_[i].state;
        for (size_t k = state.value_or(0);
             k < (state ? *state + 1U : arrival.size()); ++k) {
          const double weight = state ? 1 : arrival[k];
          if (weight == 0) continue;
          line.intercept += weight * piece.intercepts[k];
          line.slope += weight * piece.slopes[k];
        }
        if (state)
          line.action = line.slope > 0 ? Action::kWait : Action::kGiveUp;
        const std::span<const Option> options = graph_.options(watched_[i]);
        for (size_t k = 0;
             line.action == Action::kGiveUp && k + 1 < options.size(); ++k) {
          if (options[k].cost + table.values[options[k].head] > line.intercept)
            continue;
          line.action = Action::kGo;
          line.arc = network_.id(target_.layout->ArcsOf(watched_[i])[k]);
        }
        Extend(curves_[i], std::move(line));
      }
    }
  }

  bool IsVariedWait(const Transition& step) const {
    return step.kind == Transition::Kind::kWait && Varies(step.link.head);
  }

  // The expected number of waits that vary, or else the expected other cost.
  absl::StatusOr<std::vector<double>> Expect(const PolicyChain& chain,
                                             bool waits) const {
    int64_t budget = 1'000'000'000;
    auto result = SolveChain(ChainStatesOf(chain,
                                           [&](const Transition& step) {
                                             if (IsVariedWait(step))
                                               return waits ? 1.0 : 0.0;
                                             return waits ? 0.0 : step.cost;
                                           }),
                             budget);
    if (!result) return Exhausted("the network is too large to sweep");
    return *std::move(result);
  }

  absl::StatusOr<Support> SupportAt(double cost) const {
    Target priced = target_;
    priced.layout = target_.layout->Repriced(
        [&](VertexId tail, const Option& option, ArcId arc) {
          const bool waits =
              arc == kNo<ArcId> && !graph_.is_chance(tail) &&
              Varies(target_.layout->places().node(graph_.place_of(tail)));
          return waits ? cost : option.cost;
        });
    RECOURSE_RETURN_IF_ERROR(progress_.Report(0));
    RECOURSE_ASSIGN_OR_RETURN(const RedrawTables tables,
                              SolveOptimum(priced, progress_.Stage(0, 0), 0));
    const PolicyChain chain =
        UnfoldTable(priced, tables.sure, ByValue(tables.sure), watched_);
    RECOURSE_ASSIGN_OR_RETURN(const std::vector<double> intercepts,
                              Expect(chain, false));
    RECOURSE_ASSIGN_OR_RETURN(const std::vector<double> slopes,
                              Expect(chain, true));
    Support support = {cost};
    for (size_t i = 0; i < watched_.size(); ++i) {
      const uint32_t start = chain.starts[i];
      SweepPiece& line = support.lines.emplace_back(
          SweepPiece{0, 0, intercepts[start], slopes[start]});
      support.intercept += line.intercept;
      support.slope += line.slope;
      if (!curves_[i].state) continue;
      const Transition& step = chain.states[start][0];
      line.action = step.kind == Transition::Kind::kGo     ? Action::kGo
                    : step.kind == Transition::Kind::kWait ? Action::kWait
                                                           : Action::kGiveUp;
      if (line.action == Action::kGo) line.arc = network_.id(step.link.arc);
    }
    return support;
  }

  // The method of Eisner and Severance: two supports meet either at a
  // breakpoint, or where a third lies below both.
  absl::Status AddNetwork(double most) {
    RECOURSE_ASSIGN_OR_RETURN(Support left, SupportAt(0));
    std::vector<Support> rights;
    RECOURSE_ASSIGN_OR_RETURN(rights.emplace_back(), SupportAt(most));
    std::vector<double> ends = {0};
    while (!rights.empty()) {
      if (std::ssize(ends) + std::ssize(rights) > most_breakpoints_ + 3) {
        return Exhausted(
            "there are over {} breakpoints; raise the limit, or vary one node",
            most_breakpoints_);
      }
      const Support& right = rights.back();
      if (left.slope > right.slope && !Near(left.slope, right.slope)) {
        const double meet = std::clamp(
            (right.intercept - left.intercept) / (left.slope - right.slope),
            left.cost, right.cost);
        RECOURSE_ASSIGN_OR_RETURN(Support middle, SupportAt(meet));
        if (middle.At(meet) < left.At(meet) &&
            !Near(middle.At(meet), left.At(meet)) && meet > left.cost &&
            meet < right.cost) {
          rights.push_back(std::move(middle));
          continue;
        }
        if (meet > ends.back() + 1e-18 * most && !Near(meet, ends.back()))
          ends.push_back(meet);
      }
      left = std::move(rights.back());
      rights.pop_back();
    }
    ends.push_back(kInfinity);
    for (size_t i = 1; i < ends.size(); ++i) {
      const double within = ends[i] < kInfinity
                                ? std::midpoint(ends[i - 1], ends[i])
                                : 2 * ends[i - 1] + 1;
      RECOURSE_ASSIGN_OR_RETURN(Support support, SupportAt(within));
      for (size_t k = 0; k < curves_.size(); ++k) {
        support.lines[k].from = ends[i - 1];
        support.lines[k].to = ends[i];
        Extend(curves_[k], std::move(support.lines[k]));
      }
    }
    return absl::OkStatus();
  }

  Target target_;
  const Network& network_;
  const OptionGraph& graph_;
  std::vector<NodeId> varied_;  // In order.
  int most_breakpoints_;
  const Progress& progress_;
  std::vector<VertexId> watched_;  // For each curve.
  std::vector<SweepCurve> curves_;
};

}  // namespace

absl::StatusOr<std::vector<SweepCurve>> SweepWaitingCost(
    const Solver& solver, const SweepQuery& query, const Progress& progress) {
  const Network& network = *solver.network();
  RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                            Resolve(query.spec, network));
  if (spec.has_appointment() || spec.departure)
    return InField("spec",
                   Invalid("a sweep takes no deadline, window or departure"));
  if (query.most_breakpoints < 1 || query.most_breakpoints > 100'000) {
    return InField("max_breakpoints", Invalid("expected from 1 to 100000"));
  }
  const auto named = [&](std::string_view field,
                         const std::string& id) -> absl::StatusOr<NodeId> {
    const absl::StatusOr<NodeId> node =
        id.empty() ? kNo<NodeId> : network.GetNode(id);
    if (!node.ok()) return InField(field, node.status());
    return node;
  };
  RECOURSE_ASSIGN_OR_RETURN(const NodeId origin, named("origin", query.origin));
  RECOURSE_ASSIGN_OR_RETURN(const NodeId only, named("node", query.node));
  std::vector<NodeId> varied;
  for (const NodeId node : network.nodes()) {
    if (network.wait_cost(node) < kInfinity &&
        (only == kNo<NodeId> || node == only))
      varied.push_back(node);
  }
  if (varied.empty()) {
    return Invalid("{} a wait_cost to vary",
                   query.node.empty() ? "no node has"
                                      : "node " + Quote(query.node) + " lacks");
  }
  if (spec.model != Model::kRedraw ||
      (spec.method != Method::kAuto && spec.method != Method::kExact)) {
    return Invalid(
        "a sweep is of the model \"redraw\" and the method \"exact\"");
  }
  RECOURSE_ASSIGN_OR_RETURN(auto layout, solver.LayoutFor(Model::kRedraw));
  return CostSweep({std::move(layout), network.FindNode(spec.destination),
                    spec.give_up_cost},
                   std::move(varied), query.most_breakpoints, progress)
      .Run(origin);
}

}  // namespace recourse
