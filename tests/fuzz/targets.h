// What libFuzzer runs. A target may refuse its input, but must not crash, hang
// or break a rule that it checks.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/network/network.h"

namespace recourse::test {

struct FuzzTarget {
  std::string name;
  std::function<void(std::string_view)> run;
  std::vector<std::string> seeds;
};

inline constexpr const char* kRushHour = R"({"time_zone": "Europe/Copenhagen",
  "periods": [{"id": "rush", "days": "mon-fri", "hours": "7-9,15:30-17"}], "arcs": [
  {"from": "s", "to": "a", "costs": [1, 3], "undirected": true}, {"from": "s", "to": "t", "costs": [9]},
  {"from": "a", "to": "t", "costs": [2, 8],
   "periods": [{"period": "rush", "costs": [15, 40], "probabilities": [0.7, 0.3]}]}]})";

std::vector<FuzzTarget> FileTargets();
std::vector<FuzzTarget> RequestTargets();

// A network that was accepted must be written and read back unchanged, or the
// store would lose it.
void CheckRoundTrip(const Network& network);

}  // namespace recourse::test
