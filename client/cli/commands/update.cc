#include "absl/time/clock.h"
#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"
#include "core/live/update_table.h"

namespace recourse::cli {
namespace {

using Kind = ArcUpdate::Kind;

struct Request {
  std::string network;
  std::string file;
  std::vector<std::pair<Kind, std::string>> typed;
  std::optional<double> lifetime;
  std::string until;
  std::string clock;
  UpdateOptions options;
  TextOptions text;
  TableOptions table;
  DateOrder order = DateOrder::kUnknown;
};

absl::StatusOr<ArcUpdate> ParseTyped(Kind kind, const std::string& text,
                                     const std::string& unit) {
  if (ValidUtf8Prefix(text) < text.size())
    return Invalid("{} is not UTF-8", Quote(text));
  if (kind != Kind::kOutcomes && kind != Kind::kReading)
    return ArcUpdate{text, kind};
  RECOURSE_ASSIGN_OR_RETURN(const auto parts, SplitAtArc(text));
  ArcUpdate update = {parts.first, kind};
  const auto read = [&](std::string_view cost) -> absl::StatusOr<double> {
    RECOURSE_ASSIGN_OR_RETURN(const TypedCost typed, ParseCost(cost));
    return Convert(typed, "the cost", unit);
  };
  if (kind == Kind::kReading) {
    RECOURSE_ASSIGN_OR_RETURN(update.reading, read(parts.second));
    return update;
  }
  for (const std::string_view outcome : Split(parts.second, ',')) {
    const size_t colon = outcome.find(':');
    RECOURSE_ASSIGN_OR_RETURN(update.outcomes.costs.emplace_back(),
                              read(outcome.substr(0, colon)));
    if (colon == outcome.npos) continue;
    RECOURSE_ASSIGN_OR_RETURN(
        update.outcomes.probabilities.emplace_back(),
        ReadNumber(outcome.substr(colon + 1), Decimal::kPoint));
  }
  return update;
}

absl::StatusOr<UpdateTable> Gather(const Request& request,
                                   const std::string& unit) {
  UpdateTable all;
  if (!request.file.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(ByteSource source, FileSource(request.file));
    TextReader text(std::move(source), request.text);
    absl::StatusOr<UpdateTable> table =
        ReadUpdateTable(text, request.table, request.order, unit);
    RECOURSE_RETURN_IF_ERROR(
        At(Printable(request.file), text.Finish(table.status())));
    all = *std::move(table);
    Warn(all.warnings);
  }
  for (const auto& [kind, text] : request.typed) {
    const absl::StatusOr<ArcUpdate> update = ParseTyped(kind, text, unit);
    if (!update.ok()) return WrongCall(MessageOf(update.status()));
    all.updates.push_back(*update);
  }
  std::optional<double> expiry;
  if (!request.until.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(expiry,
                              ReadInstant(request.until, request.order));
  }
  for (ArcUpdate& update : all.updates) {
    if (update.expiry || update.lifetime ||
        static_cast<size_t>(update.kind) >= ArcUpdate::kHeldKinds)
      continue;
    update.expiry = expiry;
    update.lifetime = request.lifetime;
  }
  return all;
}

// The server names an update by its index, and a user knows it by its line.
absl::Status Locate(const absl::Status& error, const std::string& file,
                    const std::vector<int64_t>& lines) {
  constexpr std::string_view kMark = "updates[";
  const std::string_view message = MessageOf(error);
  const size_t end = message.find("]: ");
  if (!message.starts_with(kMark) || end == message.npos) return error;
  const auto index = static_cast<size_t>(
      ParseNumber(message.substr(kMark.size(), end - kMark.size()))
          .value_or(0));
  const absl::Status cause =
      Error(error.code(), "{}; nothing was changed", message.substr(end + 3));
  return index < lines.size()
             ? At(fmt::format("{}: line {}", Printable(file), lines[index]),
                  cause)
             : cause;
}

absl::Status RunUpdate(const Client& client, Request& request, bool as_json) {
  if (request.file.empty() && request.typed.empty() && request.clock.empty())
    return WrongCall("give a FILE, an update or --clock");
  if (request.lifetime && !request.until.empty())
    return WrongCall("--for and --until cannot both be given");
  request.options.wall_clock = request.clock == "wall";
  if (!request.clock.empty() && !request.options.wall_clock) {
    RECOURSE_ASSIGN_OR_RETURN(request.options.clock,
                              ReadInstant(request.clock, request.order));
  }
  RECOURSE_ASSIGN_OR_RETURN(const NetworkInfo network,
                            client.GetNetwork(request.network));
  RECOURSE_ASSIGN_OR_RETURN(const UpdateTable all,
                            Gather(request, network.cost_unit));
  const absl::StatusOr<UpdateResult> result =
      client.Update(request.network, all.updates, request.options);
  if (!result.ok()) return Locate(result.status(), request.file, all.lines);
  if (result->skipped > 0)
    Warn({fmt::format("skipped {} of unknown arcs",
                      Count(result->skipped, "update"))});
  const absl::Time long_ago =
      result->network.clock.value_or(absl::Now()) - absl::Hours(24 * 365);
  if (const size_t old =
          std::ranges::count_if(all.updates, [&](const ArcUpdate& update) {
            return update.time &&
                   absl::UnixEpoch() + absl::Seconds(*update.time) < long_ago;
          })) {
    Warn(
        {fmt::format("the time of {} is over a year ago, so readings have "
                     "faded; a bare number counts "
                     "seconds since 1970, and not a spreadsheet's days",
                     Count(old, "update"))});
  }
  const size_t applied = all.updates.size() - result->skipped;
  if (!as_json) {
    return Print(fmt::format("{}: version {}, after {}\n",
                             Printable(network.id), result->network.version,
                             Count(applied, "update")));
  }
  JsonWriter json;
  Add(result->network, json.BeginObject());
  return PrintLine(json.Field("updates", applied)
                       .Field("skipped", result->skipped)
                       .EndObject());
}

}  // namespace

void AddUpdate(const Command& root) {
  const Command command =
      root.Add("update", "Change arcs of a served network, in one batch");
  auto& request = command.Keep<Request>();
  command.Text({"NETWORK", "", "An uploaded network's name", true},
               request.network);
  command.Path({"FILE", "",
                "CSV with the column arc, and reading, cost or closed; - for "
                "standard input"},
               request.file);
  const ServerFlags& server = ServerFlags::Declare(command);
  const bool& json = DeclareJson(command);
  const auto declare = [&](Kind kind, const Flag& flag) {
    command.Repeated(flag, [&request, kind](const std::string& text) {
      request.typed.emplace_back(kind, text);
      return absl::OkStatus();
    });
  };
  command.Heading("Updates");
  declare(Kind::kReset, {"--reset", "ARC", "Put it back as it was uploaded"});
  declare(Kind::kOpen, {"--open", "ARC", "End its closure"});
  declare(Kind::kClose, {"--close", "ARC", "Close it"});
  declare(Kind::kReading,
          {"--reading", "ARC=COST", "A cost just measured, which fades"});
  declare(Kind::kOutcomes, {"--costs", "ARC=C:P,...", "A new distribution"});
  command.Parsed({"--for", "TIME", "They expire after this long, as in 30min"},
                 request.lifetime, ReadLifetime);
  command.Text(
      {"--until", "DATE", "Or at this time, in UTC unless it has a zone"},
      request.until);
  command.Text({"--clock", "DATE|wall",
                "For a simulator: the time now, for expiry and fading"},
               request.clock);
  command.Text({"--etag", "ETAG", "Only change the version that has this etag"},
               request.options.etag);
  command.Text({"--request-id", "ID", "Makes it safe to run this again"},
               request.options.request_id);
  command.Heading("Reading files");
  command.Switch("--skip-unknown-arcs",
                 "Count the updates of arcs that the network lacks, and go on",
                 request.options.skip_unknown_arcs);
  DeclarePairs(command,
               {"--column", "ROLE=NAME",
                "The column for arc, reading, cost, probability, closed, "
                "reset, time, expires or lifetime"},
               request.table.columns);
  command.Parsed({"--date-order", "dmy|mdy", "For dates such as 03/04/2026"},
                 request.order, ParseDateOrder);
  DeclareTextFlags(command, request.text, request.table);
  command.Examples(R"(
  recourse update city --close 0-1 --for 2h
  recourse update city --costs 0-40=60:0.8,5min:0.2 --reading 1-2=95
  recourse update city readings.csv --skip-unknown-arcs)");

  command.Run([&] { return RunUpdate(server.Connect(), request, json); });
}

}  // namespace recourse::cli
