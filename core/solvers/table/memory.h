#pragma once

#include <optional>
#include <vector>

#include "core/policy/policy.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// Decides which of the costs that a trip sees it keeps and believes.
//
// Where costs stay, it believes them all. Where they are drawn anew, it
// believes only the closures that the model cannot explain, until the trip
// reaches max_revisits; from then on it takes costs to stay.
class Memory {
 public:
  // All three must outlive it.
  Memory(const Layout& layout, const PolicySpec& spec, Trip& trip)
      : layout_(layout), spec_(spec), trip_(trip) {}

  const Trip& trip() const { return trip_; }
  bool costs_stay() const { return !DrawsAnew(spec_.model) || trip_.guarded; }

  // Keeps what was seen. Returns the arcs whose news is bad in a way that a
  // table does not allow for: every unforeseen closure that the trip knows of,
  // and the jams just reported from afar.
  std::vector<ArcId> Record(const Observation& observation);

  // The cost that the arc is believed to have now, if it was seen.
  std::optional<double> Recall(ArcId arc) const;

  // Keeps the token small while all goes to plan. Closures are kept, as are
  // the latest jams and all that was seen at this node.
  void ForgetTheDistantPast(NodeId at);

 private:
  bool IsUnforeseenClosure(ArcId arc, double cost) const;
  bool OpensByWaiting(ArcId arc, size_t state) const;
  void Keep(ArcId arc, double cost);

  const Layout& layout_;
  const PolicySpec& spec_;
  Trip& trip_;
};

}  // namespace recourse
