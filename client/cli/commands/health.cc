#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/output.h"

namespace recourse::cli {

void AddHealth(const Command& root) {
  const Command command =
      root.Add("health", "Exit with 0 if a server is serving, and else with 1");
  const ServerFlags& server = ServerFlags::Declare(command);
  command.Examples("\n  recourse health --server 127.0.0.1:50051");

  command.Run([&]() -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(server.Connect().CheckHealth());
    return Print("serving\n");
  });
}

}  // namespace recourse::cli
