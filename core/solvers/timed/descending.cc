#include "core/solvers/timed/descending.h"

#include <algorithm>

namespace recourse {
namespace {

// Returns whether it was new.
bool Allow(ArcId arc, std::vector<ArcId>& arcs) {
  const auto slot = std::ranges::lower_bound(arcs, arc);
  if (slot != arcs.end() && *slot == arc) return false;
  arcs.insert(slot, arc);
  return true;
}

}  // namespace

DescendingPass::DescendingPass(TimeTable& table, TimedBackup& backup)
    : table_(table),
      backup_(backup),
      layout_(table.model().own().layout()),
      fixed_(table.model().spec().method == Method::kFixedRoute),
      ends_(layout_.places().AllAt(table.model().target().destination)),
      heap_(layout_.places().size()),
      allowed_(layout_.places().size()) {}

void DescendingPass::Run() {
  settled_.assign(allowed_.size(), 0);
  order_.clear();
  for (std::vector<ArcId>& arcs : allowed_) arcs.clear();
  for (const VertexId end : ends_) settled_[end] = 1;
  for (const VertexId end : ends_) Relax(end);
  while (!heap_.empty()) {
    const VertexId place = heap_.Pop().vertex;
    Settle(place);
    Relax(place);
  }
  for (const VertexId place : settled_.ids()) {
    if (settled_[place] == 0 && !layout_.places().IsGate(place)) Settle(place);
  }
  bool gains = false;
  for (const VertexId place : order_) gains |= AllowGains(place);
  if (!gains) return;
  for (const VertexId place : order_) Store(place);
}

template <typename Visit>
void DescendingPass::ForEachArc(VertexId place, const Visit& visit) const {
  const auto out_of = [&](VertexId vertex) {
    for (const Way& way : backup_.graph().ways(vertex)) {
      if (way.arc != kNo<ArcId>) visit(way);
    }
  };
  out_of(place);
  for (const VertexId inner : layout_.graph().inner(place)) out_of(inner);
}

void DescendingPass::Settle(VertexId place) {
  settled_[place] = 1;
  order_.push_back(place);
  Store(place);
}

void DescendingPass::Relax(VertexId settled) {
  for (const WayIn& in : backup_.graph().ways_in(settled)) {
    const VertexId place = layout_.graph().place_of(in.tail);
    if (settled_[place] != 0) continue;
    bool more = false;
    ForEachArc(place, [&](const Way& way) {
      if (way.head == settled) more |= Allow(way.arc, allowed_[place]);
    });
    if (more) heap_.Offer(place, Price(place).first.cost);
  }
}

bool DescendingPass::AllowGains(VertexId place) {
  bool more = false;
  ForEachArc(place, [&](const Way& way) {
    const std::span<const Fare> fares = backup_.graph().fares(way);
    if (fares[0].steps == 0 ||
        std::ranges::binary_search(allowed_[place], way.arc))
      return;
    double total = 0;
    double closed = 1;
    for (const Fare& fare : fares) {
      total +=
          closed * fare.coin.available * backup_.Through(way.head, fare).cost;
      closed *= fare.coin.unavailable;
    }
    if (total <
        (1 - closed) * (1 - 1e-9) * table_.At(way.head, backup_.left()).cost)
      more |= Allow(way.arc, allowed_[place]);
  });
  return more;
}

TimeLabel DescendingPass::Over(VertexId place, std::span<const ArcId> arcs) {
  for (const VertexId inner : layout_.graph().inner(place)) {
    if (!layout_.graph().is_chance(inner))
      table_.Set(inner, backup_.left(), backup_.EvaluateOver(inner, arcs));
  }
  return backup_.EvaluateOver(place, arcs);
}

std::pair<TimeLabel, std::span<const ArcId>> DescendingPass::Price(
    VertexId place) {
  std::span<const ArcId> arcs = allowed_[place];
  if (fixed_ && arcs.size() > 1) {
    const auto best = std::ranges::min_element(arcs, {}, [&](const ArcId& arc) {
      return Over(place, {&arc, 1}).cost;
    });
    arcs = {best, 1};
  }
  return {Over(place, arcs), arcs};
}

void DescendingPass::Store(VertexId place) {
  const auto [label, arcs] = Price(place);
  table_.SetArcs(place, backup_.left(), arcs);
  table_.Set(place, backup_.left(), label);
}

}  // namespace recourse
