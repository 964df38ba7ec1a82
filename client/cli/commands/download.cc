#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {
namespace {

absl::Status Copy(const ByteSource& source, const ByteSink& sink) {
  while (true) {
    RECOURSE_ASSIGN_OR_RETURN(const std::string_view piece, source());
    if (piece.empty()) return absl::OkStatus();
    RECOURSE_RETURN_IF_ERROR(sink(piece));
  }
}

}  // namespace

void AddDownload(const Command& root) {
  const Command command = root.Add(
      "download", "Fetch a network, or a policy's table, as a JSON file");
  const ResourceFlags& named = ResourceFlags::Declare(command);
  const OutputFlags& output = OutputFlags::Declare(command);
  auto& as_uploaded = command.Keep<bool>();
  command.Switch("--as-uploaded", "Leave out the live updates", as_uploaded);
  command.Examples(R"(
  recourse download city -o city.json
  recourse download city POLICY -o table.json)");

  command.Run([&]() -> absl::Status {
    const Client client = named.server->Connect();
    if (named.policy.empty()) {
      RECOURSE_RETURN_IF_ERROR(client.GetNetwork(named.network).status());
      RECOURSE_ASSIGN_OR_RETURN(const ByteSource source,
                                client.Download(named.network, as_uploaded));
      return output.Write(
          [&](const ByteSink& sink) { return Copy(source, sink); });
    }
    RECOURSE_ASSIGN_OR_RETURN(const ValueTable table,
                              client.ExportTable(named.network, named.policy));
    JsonWriter json;
    Add(table, json.BeginObject());
    return output.Write([&](const ByteSink& sink) {
      return sink(json.EndObject().Take() + '\n');
    });
  });
}

}  // namespace recourse::cli
