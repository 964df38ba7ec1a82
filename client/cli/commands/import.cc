#include "client/cli/commands.h"
#include "client/cli/file_flags.h"

namespace recourse::cli {

void AddImport(const Command& root) {
  const Command command = root.Add(
      "import", "Check a network, and write it as a JSON network file");
  auto& path = command.Keep<std::string>();
  command.Path({"FILE", "",
                "JSON, CSV, TNTP, GMNS, DIMACS, SUMO or OpenStreetMap, gzipped "
                "or not; - is standard input",
                true},
               path);
  const OutputFlags& output = OutputFlags::Declare(command);
  const ImportFlags& import = ImportFlags::Declare(command);
  command.Examples(R"(
  recourse import liechtenstein.osm.pbf -o roads.json
  recourse import roads.csv --column from=A --column to=B --unit length=km -o roads.json
  recourse import ChicagoRegional_net.tntp --spread 1:0.6,1.5:0.3,3:0.1 -o chicago.json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built, import.Read(path));
    RECOURSE_RETURN_IF_ERROR(output.Write(*built.network));
    ShowSummary(built);
    return absl::OkStatus();
  });
}

}  // namespace recourse::cli
