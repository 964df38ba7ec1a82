#include "client/cli/commands.h"
#include "client/cli/file_flags.h"
#include "client/cli/output.h"
#include "core/network/generators/generators.h"

namespace recourse::cli {
namespace {

template <typename Options>
using Generator =
    absl::StatusOr<std::shared_ptr<const Network>> (*)(const Options&);

// Adds what all kinds share, and gives the options for the kind's own flags.
template <typename Options>
Options& Declare(const Command& command, Generator<Options> generate) {
  auto& options = command.Keep<Options>();
  const OutputFlags& output = OutputFlags::Declare(command);
  command.Number({"--seed", "N", "The same one gives the same network"},
                 options.seed, 0);
  command.Run([&, generate]() -> absl::Status {
    const auto network = generate(options);
    if (!network.ok()) return WrongCall(MessageOf(network.status()));
    RECOURSE_RETURN_IF_ERROR(output.Write(**network));
    Note(fmt::format("{} and {}", Count((*network)->node_count(), "node"),
                     Count((*network)->arc_count(), "arc")));
    return absl::OkStatus();
  });
  return options;
}

void AddCity(const Command& command) {
  CityOptions& city = Declare(command, GenerateCity);
  command.Number({"--size", "N", "Junctions along each side"}, city.size, 1);
  command.Examples("\n  recourse generate city --size 60 -o city.json");
}

void AddGrid(const Command& command) {
  GridOptions& grid = Declare(command, GenerateGrid);
  command.Number({"--width", "N", "Nodes in a row"}, grid.width, 1);
  command.Number({"--height", "N", "Rows"}, grid.height, 1);
  grid.spread = {{1, 1.5, 3}, {0.6, 0.3, 0.1}};
  command.Parsed({"--spread", "F:P,...",
                  "Each cost is times F with probability P (default: "
                  "1:0.6,1.5:0.3,3:0.1)"},
                 grid.spread, ParseSpread);
  command.Examples(
      "\n  recourse generate grid --width 1000 --height 1000 -o grid.json.gz");
}

void AddRandom(const Command& command) {
  RandomOptions& random = Declare(command, GenerateRandom);
  command.Number({"--nodes", "N", "How many"}, random.nodes, 1);
  command.Number({"--degree", "N", "Arcs out of a node, on average"},
                 random.degree, 1);
  command.Number({"--outcomes", "N", "The most that an arc has"},
                 random.outcomes, 1);
  command.Number({"--min-cost", "N", "The least"}, random.min_cost, 0);
  command.Number({"--max-cost", "N", "The most"}, random.max_cost, 0);
  command.Examples("\n  recourse generate random --degree 10 -o random.json");
}

void AddFailures(const Command& command) {
  FailuresOptions& failures = Declare(command, GenerateFailures);
  command.Number({"--nodes", "N", "How many"}, failures.nodes, 1);
  command.Number({"--scenarios", "N", "How many"}, failures.scenarios, 1);
  command.Number({"--density", "P", "The chance that a pair has an arc"},
                 failures.density, 0, 1);
  command.Number({"--failure", "P", "The chance that an arc fails in one"},
                 failures.failure, 0, 1);
  command.Examples("\n  recourse generate failures --nodes 50 -o links.json");
}

}  // namespace

void AddGenerate(const Command& root) {
  const Command command = root.Add("generate", "Make a network from a seed");
  AddCity(
      command.Add("city", "A town with arterials, a ring road and a river"));
  AddGrid(command.Add("grid", "A grid with arcs both ways"));
  AddRandom(command.Add("random", "After Waller and Ziliaskopoulos (2002)"));
  AddFailures(command.Add("failures", "After Fajardo and Waller (2012)"));
  command.Examples("\n  recourse generate city -o city.json");
}

}  // namespace recourse::cli
