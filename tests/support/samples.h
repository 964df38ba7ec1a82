#pragma once

#include <string>

#include "core/network/generators/generators.h"
#include "tests/support/networks.h"

namespace recourse::test {

// From s to t, `forward` costs 3.5 and the fixed route 5.
//
//   s ---- 1 or 9 ----> t
//    \--2--> a ---4--->/
inline constexpr const char* kFork = R"({"cost_unit": "min", "arcs": [
  {"from": "s", "to": "t", "costs": [1, 9]},
  {"from": "s", "to": "a", "costs": [2]},
  {"from": "a", "to": "t", "costs": [4]}]})";

inline std::string CityJson(int size) {
  return JsonOf(*Must(GenerateCity({.size = size})));
}

}  // namespace recourse::test
