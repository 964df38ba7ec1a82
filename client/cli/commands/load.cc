#include "client/load.h"

#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/output.h"
#include "proto/names.h"

namespace recourse::cli {
namespace {

absl::Status ShowLoad(const LoadResult& result, bool paced, bool as_json) {
  JsonWriter json;
  json.BeginObject().Field("seconds", result.seconds).Field("paced", paced);
  TextTable table("lrr");
  table.Row({"", "in all", "a second"});
  for (const auto& [name, count] : {std::pair{"calls", result.calls},
                                    {"decisions", result.decisions},
                                    {"arrivals", result.arrivals},
                                    {"stale", result.stale},
                                    {"unsent", result.unsent}}) {
    const double rate = static_cast<double>(count) / result.seconds;
    json.Field(name, count).Field(fmt::format("{}_per_second", name), rate);
    table.Row({name, std::to_string(count), fmt::format("{:.0f}", rate)});
  }
  TextTable latencies("lr");
  latencies.Row({"percentile", paced ? "ms since due" : "ms since sent"});
  json.Key("latency_seconds").BeginObject();
  for (const double percent : {50.0, 90.0, 99.0, 99.9, 100.0}) {
    json.Field(FormatNumber(percent), result.Percentile(percent));
    latencies.Row({FormatNumber(percent),
                   fmt::format("{:.3f}", 1000 * result.Percentile(percent))});
  }
  if (result.unsent * 100 > result.calls)
    Warn({"the rate was not reached; lower it, or raise --callers"});
  if (!paced)
    Warn(
        {"without a rate, a stall holds back the calls that would have felt "
         "it, so the percentiles are too low"});
  return as_json ? PrintLine(json.EndObject().EndObject())
                 : Print(table.Text() + '\n' + latencies.Text());
}

}  // namespace

void AddLoad(const Command& root) {
  const Command command = root.Add(
      "load", "Drive trips against a server for a while, and time its answers");
  auto& name = command.Keep<std::string>();
  command.Text({"NETWORK", "", "An uploaded network's name", true}, name);
  const ServerFlags& server = ServerFlags::Declare(command);
  const PolicyFlags& policy =
      PolicyFlags::Declare(command, /*needs_destination=*/false);
  auto& options = command.Keep<LoadOptions>();
  command.Number(
      {"--rate", "N", "Calls a second; 0 for as many as are answered"},
      options.rate, 0, 1e6);
  command.Number({"--seconds", "S", "How long"}, options.seconds, 0.01, 3600);
  command.Number({"--callers", "N", "Calls under way at once, at most"},
                 options.callers, 1, 256);
  command.Number({"--batch", "N", "Vehicles in a call"}, options.batch, 1,
                 kLargestBatch);
  command.Number({"--destinations", "N", "Without --to: how many, at random"},
                 options.destinations, 1, 10'000);
  const bool& json = DeclareJson(command);
  command.Examples(R"(
  recourse load city --rate 2000 --seconds 30
  recourse load city --rate 0 --batch 1000 --callers 2)");

  command.Run([&]() -> absl::Status {
    const Client client = server.Connect();
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, RemoteBackend(client, name));
    RECOURSE_ASSIGN_OR_RETURN(options.spec, policy.SpecIn(backend->units()));
    RECOURSE_ASSIGN_OR_RETURN(const auto network, backend->GetNetwork());
    RECOURSE_ASSIGN_OR_RETURN(const LoadResult result,
                              RunLoad(client, name, *network, options));
    return ShowLoad(result, options.rate > 0, json);
  });
}

}  // namespace recourse::cli
