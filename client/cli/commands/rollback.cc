#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {

void AddRollback(const Command& root) {
  const Command command = root.Add(
      "rollback", "Serve a kept version of a network again, as a new version");
  auto& network = command.Keep<std::string>();
  auto& version = command.Keep<std::optional<int64_t>>();
  auto& etag = command.Keep<std::string>();
  command.Text({"NETWORK", "", "An uploaded network's name", true}, network);
  command.Number({"VERSION", "", "From \"recourse versions\"", true}, version,
                 1);
  const ServerFlags& server = ServerFlags::Declare(command);
  command.Text(
      {"--etag", "ETAG", "Only replace the version that has this etag"}, etag);
  const bool& json = DeclareJson(command);
  command.Examples("\n  recourse rollback city 41");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(
        const NetworkInfo served,
        server.Connect().RollBack(network, version.value_or(0), etag));
    return Show(served, json);
  });
}

}  // namespace recourse::cli
