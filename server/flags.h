#pragma once

#include <string>
#include <variant>

#include "server/serve.h"

namespace recourse {

struct ServerCommand {
  ServerOptions options;
  std::string log_level = "info";
  std::string log_format;
  // Where one is set, that is done in place of serving.
  std::string backup_to;
  std::string restore_from;
};

// Reads the arguments and the environment. After help or a wrong call, it has
// printed what is due, and gives the exit code.
std::variant<ServerCommand, int> ParseServerFlags(int argc, char** argv);

}  // namespace recourse
