#include "client/cli/file_flags.h"

#include "client/cli/output.h"
#include "core/formats/gzip.h"
#include "core/formats/network_json.h"
#include "core/network/schedule.h"
#include "core/network/summary.h"

namespace recourse::cli {
namespace {

absl::StatusOr<HistoryOptions::Zero> ParseZero(const std::string& name) {
  if (name == "closure") return HistoryOptions::Zero::kClosure;
  if (name == "gap") return HistoryOptions::Zero::kGap;
  return Invalid("expected closure or gap, found {}", Quote(name));
}

}  // namespace

void DeclarePairs(const Command& command, const Flag& flag,
                  std::map<std::string, std::string>& pairs) {
  command.Repeated(flag, [&pairs, form = flag.value](const std::string& text) {
    const size_t sign = text.find('=');
    if (sign == std::string::npos || sign == 0 || sign + 1 == text.size()) {
      return Invalid("expected {}, found {}", form, Quote(text));
    }
    pairs[text.substr(0, sign)] = text.substr(sign + 1);
    return absl::OkStatus();
  });
}

void DeclareTextFlags(const Command& command, TextOptions& text,
                      TableOptions& table) {
  command.Text({"--encoding", "NAME",
                "Such as ISO-8859-2 (default: told from the content)"},
               text.encoding);
  command.Parsed(
      {"--decimal", "point|comma", "The mark (default: told from the content)"},
      table.decimal, ParseDecimal);
  command.Switch("--skip-bad-rows",
                 "Count the rows of a table that cannot be read, and go on",
                 table.skip_bad_rows);
}

const ImportFlags& ImportFlags::Declare(const Command& command) {
  auto& flags = command.Keep<ImportFlags>();
  ImportOptions& options = flags.options_;
  command.Heading("Reading files");
  command.Parsed({"--spread", "F:P,...",
                  "Make each certain cost random: times F with probability P, "
                  "as in 1:0.6,1.5:0.3,3:0.1"},
                 options.spread, ParseSpread);
  command.Path(
      {"--nodes", "FILE", "The nodes (default: the file beside the arcs)"},
      options.nodes);
  DeclarePairs(command,
               {"--column", "ROLE=NAME",
                "The network's column for id, from, to, cost, length, speed, "
                "probability, node, x or y"},
               options.table.columns);
  DeclarePairs(
      command,
      {"--unit", "ROLE=UNIT", "The network's unit of cost, length or speed"},
      options.table.units);
  command.Text({"--vehicle", "KIND",
                "For GMNS and SUMO: such as bike, or all (default: car)"},
               options.vehicle);
  DeclareTextFlags(command, options.text, options.table);
  command.Heading("Options");
  return flags;
}

bool ImportFlags::any() const {
  return !options_.spread.factors.empty() || !options_.nodes.empty() ||
         !options_.vehicle.empty() || !options_.table.columns.empty() ||
         !options_.table.units.empty();
}

absl::StatusOr<BuiltNetwork> ImportFlags::Read(const std::string& path) const {
  absl::StatusOr<BuiltNetwork> built = ImportNetworkFile(path, options_);
  if (built.ok()) Warn(built->warnings);
  return built;
}

void ShowSummary(const BuiltNetwork& built) {
  for (const std::string& line : SummaryOf(built)) Note(line);
}

const HistoryFlags& HistoryFlags::Declare(const Command& command,
                                          const ImportFlags& import) {
  auto& flags = command.Keep<HistoryFlags>();
  flags.import_ = &import;
  HistoryOptions& options = flags.options_;
  command.Repeated(
      {"HISTORY", "",
       "CSV files with the columns arc, time and cost or speed, or with a "
       "time and a column for each arc",
       true},
      [&](const std::string& path) {
        flags.paths_.push_back(path);
        return absl::OkStatus();
      });
  command.Heading("History");
  command.Option(
      {"--hours", "H-H,...", "Only these, as in 6-8 or 6:30-9,15-17"},
      [&](const std::string& text) { return options.window.SetHours(text); });
  command.Option(
      {"--days", "D-D,...", "Only these, as in mon-fri"},
      [&](const std::string& text) { return options.window.SetDays(text); });
  DeclarePairs(command,
               {"--log-column", "ROLE=NAME",
                "Its column for arc, time, date, cost, speed or count"},
               options.table.columns);
  DeclarePairs(
      command,
      {"--log-unit", "ROLE=UNIT",
       "Its unit of cost or speed; speed=km/h also says that a column for "
       "each arc holds speeds"},
      options.table.units);
  command.Parsed({"--zero-speed", "closure|gap", "What a speed of zero means"},
                 options.zero_speed, ParseZero);
  command.Parsed({"--date-order", "dmy|mdy", "For dates such as 03/04/2014"},
                 options.time.order, ParseDateOrder);
  command.Parsed({"--time-zone", "ZONE",
                  "That of periods, and the one that times are converted to "
                  "(default: the network's)"},
                 options.time.zone, LoadZone);
  command.Heading("Options");
  return flags;
}

absl::Status HistoryFlags::Read(const Network& network,
                                const ReadingSink& sink) const {
  HistoryOptions options = options_;
  if (!options.time.zone && network.schedule() != nullptr)
    options.time.zone = network.schedule()->zone();
  options.text = import_->options().text;
  options.table.decimal = import_->options().table.decimal;
  options.table.skip_bad_rows = import_->options().table.skip_bad_rows;
  RECOURSE_ASSIGN_OR_RETURN(const Warnings warnings,
                            ReadHistory(paths_, network, options, sink,
                                        ProgressLine("reading").progress()));
  Warn(warnings);
  return absl::OkStatus();
}

const OutputFlags& OutputFlags::Declare(const Command& command) {
  auto& flags = command.Keep<OutputFlags>();
  command.Path({"-o,--output", "FILE",
                "Gzipped if it ends in .gz (default: standard output)"},
               flags.path_);
  return flags;
}

absl::Status OutputFlags::Write(const ByteProducer& produce) const {
  return WriteFile(path_, path_.ends_with(".gz") ? Gzipped(produce) : produce);
}

absl::Status OutputFlags::Write(const Network& network) const {
  return Write(
      [&](const ByteSink& sink) { return WriteNetworkJson(network, sink); });
}

}  // namespace recourse::cli
