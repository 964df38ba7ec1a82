#include "core/history/fit.h"

#include "client/cli/commands.h"
#include "client/cli/file_flags.h"
#include "client/cli/output.h"
#include "core/network/probability.h"

namespace recourse::cli {
namespace {

absl::Status WriteReport(const std::string& path, const Network& before,
                         const Fitted& fitted) {
  const auto mean = [](const Network& network, ArcId arc) {
    return FormatNumber(RoundDigits(
        OpenMean(network.costs(arc), network.probabilities(arc)), 6));
  };
  return WriteFile(path, [&](const ByteSink& sink) {
    absl::Status status = sink("arc,readings,nominal_cost,mean_cost\n");
    for (const ArcId arc : before.arcs()) {
      status.Update(sink(fmt::format("{},{},{},{}\n", CsvText(before.id(arc)),
                                     fitted.readings[arc], mean(before, arc),
                                     mean(*fitted.built.network, arc))));
    }
    return status;
  });
}

const FitOptions& DeclareOptions(const Command& command) {
  auto& options = command.Keep<FitOptions>();
  command.Heading("What to learn");
  command.Parsed(
      {"--model", "M",
       "The data of this model: given tables for spatial, node chains for "
       "redraw, clusters of days for scenarios and failures (default: "
       "persistent)"},
      options.model, ParseModel);
  command.Number({"--outcomes", "N", "The most costs that an arc gets"},
                 options.outcomes, 1, 1000);
  command.Number(
      {"--enough-readings", "N", "An arc with fewer leans on similar arcs"},
      options.enough_readings, 1);
  command.Number(
      {"--half-life", "DAYS", "Older readings count less; 0 for not"},
      options.half_life, 0, 1e6);
  command.Number({"--states", "N", "For redraw: the most that a node gets"},
                 options.states, 2, 64);
  command.Number({"--scenarios", "N", "For scenarios and failures: the most"},
                 options.scenarios, 1, 1000);
  command.Heading("Options");
  return options;
}

}  // namespace

void AddFit(const Command& root) {
  const Command command =
      root.Add("fit", "Learn a network's costs from logs of travel times");
  auto& path = command.Keep<std::string>();
  command.Path({"NETWORK", "", "In any format that \"import\" reads", true},
               path);
  const OutputFlags& output = OutputFlags::Declare(command);
  auto& report = command.Keep<std::string>();
  command.Path({"--report", "FILE.csv",
                "Write each arc's count of readings, and its mean"},
               report);
  const FitOptions& options = DeclareOptions(command);
  const ImportFlags& import = ImportFlags::Declare(command);
  const HistoryFlags& history = HistoryFlags::Declare(command, import);
  command.Examples(R"(
  recourse fit links.csv august.csv.gz --hours 6-8 --days mon-fri -o morning.json
  recourse fit edges.csv speeds.csv --log-unit speed=km/h --zero-speed gap -o roads.json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built, import.Read(path));
    Fitter fitter(built.network, options);
    const auto add = [&](const Reading& reading) {
      return history.window().Contains(reading.time) ? fitter.Add(reading)
                                                     : absl::OkStatus();
    };
    RECOURSE_RETURN_IF_ERROR(history.Read(*built.network, add));
    RECOURSE_ASSIGN_OR_RETURN(Fitted fitted, std::move(fitter).Finish());
    Warn(fitted.built.warnings);
    RECOURSE_RETURN_IF_ERROR(output.Write(*fitted.built.network));
    fitted.built.notes.insert(fitted.built.notes.begin(), built.notes.begin(),
                              built.notes.end());
    ShowSummary(fitted.built);
    return report.empty() ? absl::OkStatus()
                          : WriteReport(report, *built.network, fitted);
  });
}

}  // namespace recourse::cli
