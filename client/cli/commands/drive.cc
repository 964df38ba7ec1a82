#include "client/cli/commands.h"
#include "client/cli/dispatcher.h"
#include "client/cli/flags.h"
#include "client/cli/output.h"

namespace recourse::cli {

void AddDrive(const Command& root) {
  const Command command =
      root.Add("drive", "Answer vehicles: a JSON line in, a JSON line out");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy =
      PolicyFlags::Declare(command, /*needs_destination=*/false);
  auto& defaults = command.Keep<HopRequest>();
  DeclareAnswerFlags(command, defaults);
  command.Examples(R"(
  recourse drive city.json --to 1599
  > {"trip": "van-7", "at": "0", "costs": {"0-1": 31, "0-40": 120}}
  < {"trip": "van-7", "action": "go", "arc": "0-1", "to": "1", ...}

A line may also have: to, state, came_by, paid, failed, token, elapsed,
deadline, time, heading, route_ahead, geometry and alternatives.)");

  command.Run([&]() -> absl::Status {
    if (network.reads_standard_input()) {
      return WrongCall(
          "NETWORK cannot be \"-\": vehicles' lines come from there");
    }
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    if (!spec.destination.empty()) {
      RECOURSE_RETURN_IF_ERROR(
          SolveAloud(*backend, {spec, spec.destination}).status());
    }
    RECOURSE_ASSIGN_OR_RETURN(ByteSource input, FileSource("-"));
    TextReader reader(std::move(input), {.keep_bad_bytes = true});
    Dispatcher dispatcher(*backend, spec, defaults);
    while (const std::optional<std::string> line = reader.ReadLine()) {
      if (Trim(*line).empty()) continue;
      RECOURSE_RETURN_IF_ERROR(Print(dispatcher.Answer(*line) + '\n'));
    }
    return At("standard input", reader.Finish(absl::OkStatus()));
  });
}

}  // namespace recourse::cli
