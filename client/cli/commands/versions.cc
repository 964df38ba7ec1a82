#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {

void AddVersions(const Command& root) {
  const Command command = root.Add(
      "versions", "List the versions that a network can be rolled back to");
  auto& network = command.Keep<std::string>();
  command.Text({"NETWORK", "", "An uploaded network's name", true}, network);
  const ServerFlags& server = ServerFlags::Declare(command);
  const bool& as_json = DeclareJson(command);
  command.Examples("\n  recourse versions city");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto versions,
                              server.Connect().ListVersions(network));
    TextTable table("rll");
    table.Row({"version", "stored", "cause"});
    JsonWriter json;
    json.BeginObject().Key("versions").BeginList();
    for (const auto& [version, time, cause] : versions) {
      table.Row({std::to_string(version), TimeText(time), cause});
      json.BeginObject()
          .Field("version", version)
          .Field("created", TimeText(time))
          .Field("cause", cause)
          .EndObject();
    }
    return as_json ? PrintLine(json.EndList().EndObject())
                   : Print(table.Text());
  });
}

}  // namespace recourse::cli
