#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {

void AddShow(const Command& root) {
  const Command command =
      root.Add("show", "Describe a network or a policy in a server");
  const ResourceFlags& named = ResourceFlags::Declare(command);
  const bool& json = DeclareJson(command);
  command.Examples(
      "\n  recourse show city\n  recourse show city POLICY --json");

  command.Run([&]() -> absl::Status {
    const Client client = named.server->Connect();
    if (named.policy.empty()) {
      RECOURSE_ASSIGN_OR_RETURN(const NetworkInfo network,
                                client.GetNetwork(named.network));
      return Show(network, json);
    }
    RECOURSE_ASSIGN_OR_RETURN(const PolicyInfo policy,
                              client.GetPolicy(named.network, named.policy));
    return Show(policy, json);
  });
}

}  // namespace recourse::cli
