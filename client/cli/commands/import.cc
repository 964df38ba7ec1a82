#include "client/cli/commands.h"
#include "client/cli/flags.h"

namespace recourse::cli {

void AddImport(const Command& root) {
  const Command command = root.Add(
      "import", "Check a network, and write it as a JSON network file");
  auto& path = command.Keep<std::string>();
  command.Path(
      {"FILE", "", "JSON or TNTP, gzipped or not; - is standard input", true},
      path);
  const OutputFlags& output = OutputFlags::Declare(command);
  const ImportFlags& import = ImportFlags::Declare(command);
  command.Examples(R"(
  recourse import ChicagoRegional_net.tntp --spread 1:0.6,1.5:0.3,3:0.1 -o chicago.json)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto network, import.Read(path));
    return output.Write(*network);
  });
}

}  // namespace recourse::cli
