#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/output.h"

namespace recourse::cli {

void AddDelete(const Command& root) {
  const Command command = root.Add(
      "delete", "Delete a network with all its policies, or one policy");
  const ResourceFlags& named = ResourceFlags::Declare(command);
  auto& etag = command.Keep<std::string>();
  command.Text({"--etag", "ETAG", "Only delete the version that has this etag"},
               etag);
  command.Examples("\n  recourse delete city POLICY\n  recourse delete city");

  command.Run([&]() -> absl::Status {
    const Client client = named.server->Connect();
    if (named.policy.empty()) {
      RECOURSE_RETURN_IF_ERROR(client.DeleteNetwork(named.network, etag));
      Note("deleted network " + Quote(named.network));
      return absl::OkStatus();
    }
    if (!etag.empty()) return WrongCall("--etag applies only to a network");
    RECOURSE_RETURN_IF_ERROR(client.DeletePolicy(named.network, named.policy));
    Note("deleted policy " + Quote(named.policy));
    return absl::OkStatus();
  });
}

}  // namespace recourse::cli
