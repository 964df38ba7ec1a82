#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {

void AddPin(const Command& root) {
  const Command command = root.Add(
      "pin", "Have a server solve a policy ahead, and always keep it solved");
  auto& network = command.Keep<std::string>();
  command.Text({"NETWORK", "", "An uploaded network's name", true}, network);
  const ServerFlags& server = ServerFlags::Declare(command);
  bool& no_wait = command.Keep<bool>();
  command.Switch("--no-wait", "Return before it is solved", no_wait);
  const bool& json = DeclareJson(command);
  const PolicyFlags& flags = PolicyFlags::Declare(command);
  command.Examples("\n  recourse pin city --to 1599");

  command.Run([&]() -> absl::Status {
    const Client client = server.Connect();
    RECOURSE_ASSIGN_OR_RETURN(const NetworkInfo info,
                              client.GetNetwork(network));
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              flags.SpecIn({info.cost_unit, info.time_zone}));
    RECOURSE_ASSIGN_OR_RETURN(PolicyInfo policy, client.Pin(network, spec));
    if (!no_wait) {
      RECOURSE_ASSIGN_OR_RETURN(
          policy, client.AwaitPolicy(network, policy.id,
                                     ProgressLine("solving").progress()));
    }
    RECOURSE_RETURN_IF_ERROR(
        At(fmt::format("policy {} is pinned, but failed", policy.id),
           policy.error));
    return Show(policy, json);
  });
}

}  // namespace recourse::cli
