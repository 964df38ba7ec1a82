// The optimum, by depth-first branch and bound over the states of knowledge
// that can be reached. Arcs are revealed one at a time, so that the joint
// outcomes of those that no longer matter are never listed. What is proved of a
// state is kept. The work is exponential at worst.
#pragma once

#include <functional>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "core/solvers/belief/frontier.h"

namespace recourse {

class ExactSearch {
 public:
  using Leaf = std::function<StepId(VertexId)>;

  // `builder` must outlive it.
  explicit ExactSearch(PlanBuilder& builder)
      : builder_(builder), belief_(builder.belief()) {}
  // The best policy that hands over to `leaf` after learning `depth` times.
  ExactSearch(PlanBuilder& builder, int depth, Leaf leaf)
      : builder_(builder),
        belief_(builder.belief()),
        depth_(depth),
        leaf_(std::move(leaf)) {}

  struct Value {
    double bound;        // The value is no less...
    bool found = false;  // ...and then it is just that.
  };

  // Finds the value if it is below `cutoff`, and else proves that it is not.
  // Gives nothing if the work or the memory runs out; it can be called again.
  std::optional<Value> Solve(VertexId place, double cutoff);

  // The plan for a value that was found.
  StepId Build(VertexId place) { return Build(place, 0); }

 private:
  struct Entry {
    double bound;
    Edge probe;  // The best, where the value was found.
    bool found;
  };

  StateKey KeyOf(VertexId place, int level) const;
  Value Recall(VertexId place, int level);
  Value Solve(VertexId place, double cutoff, int level);
  double Tighten(const Prospect& prospect, int level);
  Value Expect(const Prospect& prospect, double cutoff, int level);
  StepId Build(VertexId place, int level);

  PlanBuilder& builder_;
  Belief& belief_;
  std::optional<int> depth_;
  Leaf leaf_;
  absl::flat_hash_map<StateKey, Entry, StateKey::Hash> memo_;
  absl::flat_hash_map<StateKey, StepId, StateKey::Hash> built_;
  bool stopped_ = false;
};

// How often a search may learn before the stack is at risk.
inline constexpr int kDeepestPlan = 1000;

inline StateKey KeyAt(const Belief& belief, VertexId place) {
  return belief.key() + StateKey::Of('@', Index(place));
}

}  // namespace recourse
