#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/flags.h"
#include "server/store/backup.h"
#include "server/telemetry/log.h"

namespace recourse {
namespace {

int ReportCopy(std::string_view done, const absl::StatusOr<int64_t>& networks) {
  if (networks.ok()) {
    fmt::print("{} {}.\n", done, Count(*networks, "network"));
  } else {
    fmt::print(stderr, "error: {}\n", MessageOf(networks.status()));
  }
  return networks.ok() ? 0 : 1;
}

int Run(const ServerCommand& command) {
  // A closed log or a full quota is an error to report, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const std::string& store = command.options.store;
  if (!command.backup_to.empty())
    return ReportCopy("Backed up", BackUp(store, command.backup_to));
  if (!command.restore_from.empty())
    return ReportCopy("Restored", Restore(command.restore_from, store));
  StartLog(command.log_level, command.log_format == "json");
  const absl::Status status = Serve(command.options);
  if (!status.ok()) spdlog::error("{}", MessageOf(status));
  return status.ok() ? 0 : 1;
}

}  // namespace
}  // namespace recourse

int main(int argc, char** argv) try {
  const auto parsed = recourse::ParseServerFlags(argc, argv);
  if (const int* code = std::get_if<int>(&parsed)) return *code;
  return recourse::Run(std::get<recourse::ServerCommand>(parsed));
} catch (const std::exception& exception) {
  std::fprintf(stderr, "error: %s\n", exception.what());
  return 1;
}
