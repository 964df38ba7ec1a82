#include "tests/support/networks.h"

#include "core/formats/import.h"
#include "core/formats/network_json.h"
#include "core/solvers/solver.h"

namespace recourse::test {

std::shared_ptr<const Network> ParseNetwork(std::string_view text) {
  return Must(ImportNetwork(StringSource(text), "network")).network;
}

std::string JsonOf(const Network& network) {
  std::string text;
  Must(WriteNetworkJson(network, [&](std::string_view piece) {
    text += piece;
    return absl::OkStatus();
  }));
  return text;
}

std::shared_ptr<const Policy> SolvePolicy(
    std::shared_ptr<const Network> network, const PolicySpec& spec) {
  return Must(Solver(std::move(network)).Solve(spec)).policy;
}

}  // namespace recourse::test
