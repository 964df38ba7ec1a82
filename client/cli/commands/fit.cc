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

// Reads "am=mon-fri 7-9", where the days or the hours may be left out.
absl::StatusOr<Period> ParsePeriod(const std::string& text) {
  const size_t sign = text.find('=');
  const std::vector<std::string_view> words =
      WordsOf(std::string_view(text).substr(sign + 1));
  Period period = {std::string(Trim(std::string_view(text).substr(0, sign)))};
  if (sign == text.npos || period.id.empty() || words.empty())
    return Invalid("expected a period such as \"am=mon-fri 7-9\", found {}",
                   Quote(text));
  for (const std::string_view word : words)
    (word[0] >= '0' && word[0] <= '9' ? period.hours : period.days) += word;
  RECOURSE_RETURN_IF_ERROR(Schedule::Make("UTC", {period}).status());
  return period;
}

absl::StatusOr<std::optional<Schedule>> ScheduleOf(std::vector<Period> periods,
                                                   const HistoryFlags& history,
                                                   const Network& network) {
  const Schedule* own = network.schedule();
  if (periods.empty() && own != nullptr && history.zone() &&
      *history.zone() != own->zone())
    periods = own->periods();
  if (periods.empty()) return std::nullopt;
  if (!history.zone() && own == nullptr)
    return WrongCall("--period needs --time-zone, such as Europe/Copenhagen");
  absl::StatusOr<Schedule> schedule =
      Schedule::Make(history.zone() ? history.zone()->name() : own->zone_name(),
                     std::move(periods));
  if (!schedule.ok()) return WrongCall(MessageOf(schedule.status()));
  return *std::move(schedule);
}

FitOptions& DeclareOptions(const Command& command,
                           std::vector<Period>& periods) {
  auto& options = command.Keep<FitOptions>();
  command.Heading("What to learn");
  command.Parsed(
      {"--model", "M",
       "The data of this model: given tables for spatial, node chains for "
       "redraw, clusters of days for scenarios and failures (default: "
       "persistent)"},
      options.model, ParseModel);
  command.Repeated({"--period", "'ID=DAYS HOURS'",
                    "Costs of its own, as in 'am=mon-fri 7-9' (default: the "
                    "network's periods)"},
                   [&periods](const std::string& text) -> absl::Status {
                     RECOURSE_ASSIGN_OR_RETURN(periods.emplace_back(),
                                               ParsePeriod(text));
                     return absl::OkStatus();
                   });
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
  auto& periods = command.Keep<std::vector<Period>>();
  FitOptions& options = DeclareOptions(command, periods);
  const ImportFlags& import = ImportFlags::Declare(command);
  const HistoryFlags& history = HistoryFlags::Declare(command, import);
  command.Examples(R"(
  recourse fit links.csv august.csv.gz --hours 6-8 --days mon-fri -o morning.json
  recourse fit links.csv august.csv.gz --time-zone Europe/Copenhagen \
      --period 'am=mon-fri 6-9' --period 'pm=mon-fri 14-17' -o week.json
  recourse fit edges.csv speeds.csv --log-unit speed=km/h --zero-speed gap -o roads.json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built, import.Read(path));
    RECOURSE_ASSIGN_OR_RETURN(options.schedule,
                              ScheduleOf(periods, history, *built.network));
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
