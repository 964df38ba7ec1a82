// A program of its own, since it replaces the allocator.
#include <gtest/gtest.h>

#include <cstdlib>

#include "core/evaluation/world.h"
#include "core/network/generators/generators.h"
#include "tests/support/networks.h"

namespace {
size_t allocations = 0;
}

[[gnu::noinline]] void* operator new(size_t size) {
  ++allocations;
  return std::malloc(size);
}
[[gnu::noinline]] void operator delete(void* block) noexcept {
  std::free(block);
}
[[gnu::noinline]] void operator delete(void* block, size_t /*size*/) noexcept {
  std::free(block);
}

namespace recourse::test {
namespace {

// The first drive makes room in the trip for the costs that it remembers.
TEST(ADecisionFromATable, AllocatesNothing) {
  const auto city = Must(GenerateCity({.size = 40}));
  ASSERT_GT(allocations, 0);
  for (const Model model :
       {Model::kPersistent, Model::kRedraw, Model::kSpatialLookahead}) {
    const auto policy = SolvePolicy(city, {"1599", model});
    Trip trip;
    size_t made = 0;
    for (int drive = 0; drive < 2; ++drive) {
      World world(*city, model, Random(1));
      trip.Restart();
      made = 0;
      for (NodeId at{0}; city->id(at) != "1599";) {
        const Observation observation = {.at = at,
                                         .costs = world.Look(at, false).costs};
        const size_t before = allocations;
        at = Must(policy->Decide(trip, observation, {}))->link.head;
        made += allocations - before;
      }
    }
    EXPECT_EQ(made, 0) << NameOf(model);
  }
}

}  // namespace
}  // namespace recourse::test
