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

std::vector<FuzzTarget> FileTargets();
std::vector<FuzzTarget> RequestTargets();

// A network that was accepted must be written and read back unchanged, or the
// store would lose it.
void CheckRoundTrip(const Network& network);

}  // namespace recourse::test
