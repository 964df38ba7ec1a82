#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"
#include "core/formats/gzip.h"
#include "core/formats/network_json.h"
#include "proto/names.h"

namespace recourse::cli {

void AddUpload(const Command& root) {
  const Command command =
      root.Add("upload", "Store a network in a server, or a new version of it");
  struct Arguments {
    std::string name;
    std::string path;
    UploadOptions options;
  };
  auto& given = command.Keep<Arguments>();
  command.Text({"NAME", "", "What the server is to call it", true}, given.name);
  command.Path({"FILE", "", "In any format that \"import\" reads", true},
               given.path);
  const ServerFlags& server = ServerFlags::Declare(command);
  command.Text(
      {"--etag", "ETAG", "Only replace the version that has this etag"},
      given.options.etag);
  const bool& json = DeclareJson(command);
  const ImportFlags& import = ImportFlags::Declare(command);
  command.Examples(R"(
  recourse upload city city.json --server 127.0.0.1:50051
  recourse upload chicago ChicagoRegional_net.tntp --spread 1:0.6,1.5:0.3,3:0.1)");

  command.Run([&]() -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(CheckNetworkId(given.name));
    // It is read here, since the server cannot see the files beside it.
    RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built,
                              import.Read(given.path));
    ShowSummary(built);
    const ByteProducer file = Gzipped([&](const ByteSink& sink) {
      return WriteNetworkJson(*built.network, sink);
    });
    given.options.repeatable = true;
    RECOURSE_ASSIGN_OR_RETURN(
        const Uploaded uploaded,
        server.Connect().Upload(given.name, file, given.options));
    return Show(uploaded.network, json);
  });
}

}  // namespace recourse::cli
