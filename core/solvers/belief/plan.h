// A policy from one state onwards, written out as a graph of steps.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/solvers/belief/belief.h"

namespace recourse {

enum class StepId : uint32_t {};

struct PlanStep {
  enum class Kind : uint8_t {
    kMove,  // Take `edge`. It has several branches where that is how to learn.
    kLook,  // Branch on the cost of `edge.arc`.
    kArrive,
    kGiveUp,
    kOpen,  // The plan ends here, and another must be made.
  };

  Kind kind;
  bool sure;      // No branch gives up or is stranded.
  bool complete;  // No branch is left open, so `value` is exact.
  Edge edge;
  uint32_t first_branch = 0;
  uint32_t branch_count = 0;
  double value;  // The expected cost from here.
};

struct PlanBranch {
  double cost;  // Of the step's arc.
  double probability;
  StepId next;
};

struct Plan {
  IdVector<StepId, PlanStep> steps;
  std::vector<PlanBranch> branches;
  StepId root = kNo<StepId>;

  double lower_bound = 0;  // On every policy from the root's state.
  bool optimal = false;    // Then so is each of its steps.
  int64_t work = 0;
  double seconds = 0;

  std::span<const PlanBranch> branches_of(const PlanStep& step) const {
    return {branches.data() + step.first_branch, step.branch_count};
  }
  size_t ByteSize() const {
    return sizeof(Plan) + steps.ByteSize() +
           branches.capacity() * sizeof(PlanBranch);
  }
};

// A way over known arcs to where something is learned, or the trip ends.
struct Leg {
  std::vector<Edge> edges;
  // Its tail is where the edges end. With no arc, the trip arrives or gives up
  // there.
  Edge probe;
};

// Makes steps from the last to the first. It may hold many rival plans, which
// share steps.
class PlanBuilder {
 public:
  // `belief` must outlive it. Giving up costs `price`.
  PlanBuilder(Belief& belief, double price) : belief_(belief), price_(price) {}

  Belief& belief() const { return belief_; }
  double price() const { return price_; }
  const PlanStep& operator[](StepId step) const { return plan_.steps[step]; }
  // Whether to stop adding rivals, as they take too much memory.
  bool full() const { return plan_.steps.size() > 4'000'000; }

  StepId End(VertexId place);
  StepId Open(double estimate);
  // `next` plans from the place that each outcome leads to, and is called while
  // the belief holds that outcome.
  StepId Follow(const Leg& leg, absl::FunctionRef<StepId(VertexId)> next);
  // Puts a move at this cost before a step.
  StepId Before(const Edge& edge, double cost, StepId next);

  // Of two plans, the first unless the second is known to cost less.
  StepId Better(StepId first, StepId second) const;

  // The steps that can follow `root`.
  Plan Extract(StepId root) const;

 private:
  StepId Add(const PlanStep& step);
  StepId Probe(const Edge& probe, absl::FunctionRef<StepId(VertexId)> next);

  Belief& belief_;
  double price_;
  Plan plan_;
};

}  // namespace recourse
