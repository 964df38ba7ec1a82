#include "server/flags.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <bit>
#include <regex>
#include <thread>

#include "absl/strings/ascii.h"
#include "core/base/status.h"

namespace recourse {
namespace {

constexpr const char* kExamples =
    R"(Each flag can also come from the environment: --cache-size from
RECOURSE_CACHE_SIZE, and so on. A flag wins over its variable.

Examples:
  recourse-server
  recourse-server --listen 0.0.0.0:50051 --store postgresql://recourse@db/routes \
      --tokens tokens.txt --tls-cert server.pem --tls-key server.key
  recourse-server backup monday.db --store fleet.db)";

std::string CheckAddress(const std::string& address) {
  std::smatch parts;
  const bool valid =
      std::regex_match(address, parts,
                       std::regex(R"(([^:]+|\[.+\]):(\d{1,5}))")) &&
      std::stoi(parts[2]) <= UINT16_MAX;
  return valid ? "" : "expected HOST:PORT, such as 127.0.0.1:50051";
}

void AddSeconds(CLI::App& app, const std::string& flag,
                std::chrono::duration<double>& seconds,
                const std::string& help) {
  app.add_option_function<double>(
         flag,
         [&](double value) { seconds = std::chrono::duration<double>(value); },
         help)
      ->type_name("SECONDS")
      ->check(CLI::Range(0.0, 1e7).description(""))
      ->default_str(fmt::format("{:g}", seconds.count()));
}

void AddBytes(CLI::App& app, const std::string& flag, uint64_t& bytes,
              const std::string& help) {
  const bool gibibytes = std::countr_zero(bytes) >= 30;
  app.add_option(flag, bytes, help)
      ->transform(CLI::AsSizeValue(/*kb_is_1000=*/true).description(""))
      ->type_name("SIZE")
      ->default_str(gibibytes ? fmt::format("{}GiB", bytes >> 30)
                              : fmt::format("{}MiB", bytes >> 20));
}

template <typename T>
void AddCount(CLI::App& app, const std::string& flag, T& count,
              const std::string& help, int64_t most = kMostOutcomes) {
  app.add_option(flag, count, help)
      ->type_name("N")
      ->check(CLI::Range(int64_t{1}, most).description(""));
}

void AddServing(CLI::App& app, ServerOptions& options) {
  app.add_option("--listen", options.listen, "Port 0 picks a free one")
      ->type_name("HOST:PORT")
      ->check(CheckAddress);
  app.add_option("--store", options.store,
                 "A SQLite file, or postgresql://... to share with replicas")
      ->type_name("FILE|URL");
  AddCount(app, "--keep-versions", options.kept_versions,
           "Of each network, to roll back to; uploads stay longer", 100'000);
  AddBytes(app, "--cache-size", options.cache.max_bytes,
           "Memory for solved policies");
  AddCount(app, "--solver-threads", options.cache.threads,
           "Solves at once, and as many searching decisions", 1024);
  AddSeconds(app, "--drain-timeout", options.drain_timeout,
             "How long calls may go on after SIGTERM");
}

void AddSecurity(CLI::App& app, SecurityOptions& security) {
  app.option_defaults()->group(
      "Security (the files are reloaded when they change)");
  const auto file = [&](const char* flag, std::string& path, const char* help) {
    // An unset variable in a script must not turn a check off.
    app.add_option(flag, path, help)
        ->type_name("FILE")
        ->check([](const std::string& text) {
          return text.empty() ? "the path is empty" : "";
        });
  };
  file("--tokens", security.tokens, "Lines of NAME ROLE TOKEN [NETWORK...]");
  file("--tls-cert", security.certificate, "The certificate chain, in PEM");
  file("--tls-key", security.key, "Its key, in PEM");
  file("--tls-client-ca", security.client_authorities,
       "Clients must show a certificate from these authorities");
  app.add_flag(
      "--allow-unauthenticated", security.allow_unauthenticated,
      "Listen beyond loopback with neither tokens nor client certificates");
}

void AddLimits(CLI::App& app, Limits& limits, PolicyCache::Options& cache) {
  app.option_defaults()->group("Limits");
  AddBytes(app, "--max-upload-size", limits.upload_bytes,
           "Of a network file, once unpacked");
  AddCount(app, "--max-nesting", limits.network.nesting,
           "Of JSON or SUMO's XML", 256);
  AddCount(app, "--max-nodes", limits.network.nodes, "In a network");
  AddCount(app, "--max-arcs", limits.network.arcs,
           "In a network; and as many forbidden turns");
  AddCount(app, "--max-outcomes", limits.network.outcomes,
           "Of all its arcs together");
  AddCount(app, "--max-scenarios", limits.network.scenarios, "In a network");
  AddCount(app, "--max-batch", limits.batch, "Requests in a BatchNextHop");
  AddCount(app, "--max-update-batch", limits.update_batch,
           "Updates in a batch");
  AddBytes(app, "--max-token-size", limits.token_bytes, "Of a trip's token");
  AddCount(app, "--max-streams", limits.streams, "Routing streams open at once",
           100'000'000);
  AddCount(app, "--max-routing-calls", limits.routing_calls,
           "Under way at once", 100'000'000);
  AddCount(app, "--max-other-calls", limits.other_calls,
           "Under way at once; each takes a thread", 100'000);
  AddBytes(app, "--max-backlog", limits.backlog_bytes,
           "For requests that wait, and answers not yet read");
  AddCount(app, "--max-queued-solves", cache.queued_solves,
           "That wait for a thread");
  AddSeconds(app, "--solve-timeout", cache.solve_timeout,
             "For one solve or search");
  AddBytes(app, "--solve-memory", cache.solve_bytes, "For one solve or search");
}

void AddWatching(CLI::App& app, ServerCommand& command) {
  app.option_defaults()->group(
      "Metrics and the log, which goes to standard error");
  app.add_option("--metrics-listen", command.options.metrics_listen,
                 "Serve /metrics, /readyz and /healthz over plain HTTP")
      ->type_name("HOST:PORT")
      ->check(CheckAddress);
  app.add_option("--log-level", command.log_level,
                 "debug (every call), info, warning or error")
      ->type_name("LEVEL")
      ->check(
          CLI::IsMember({"debug", "info", "warning", "error"}).description(""));
  app.add_option("--log-format", command.log_format,
                 "json or text (default: text on a terminal)")
      ->type_name("FORMAT")
      ->check(CLI::IsMember({"json", "text"}).description(""));
}

void TakeFromEnvironment(CLI::App& app) {
  for (CLI::Option* option : app.get_options()) {
    if (option == app.get_help_ptr() || option == app.get_version_ptr())
      continue;
    std::string name =
        "RECOURSE_" + absl::AsciiStrToUpper(option->get_lnames()[0]);
    std::ranges::replace(name, '-', '_');
    option->envname(name);
  }
}

// The footer says once what each flag would.
class PlainFormatter final : public CLI::Formatter {
  std::string make_option_opts(const CLI::Option* option) const override {
    const std::string text = Formatter::make_option_opts(option);
    return text.substr(0, text.find(" (Env:"));
  }
};

}  // namespace

std::variant<ServerCommand, int> ParseServerFlags(int argc, char** argv) {
  ServerCommand command;
  ServerOptions& options = command.options;
  options.cache.threads =
      static_cast<int>(std::max(2U, std::thread::hardware_concurrency()));
  CLI::App app("Serves next-hop decisions on networks with random costs.",
               "recourse-server");
  app.formatter(std::make_shared<PlainFormatter>());
  app.get_formatter()->column_width(38);
  app.set_version_flag("--version", "recourse-server " RECOURSE_VERSION);
  app.fallthrough()->require_subcommand(0, 1);
  const auto copying = [&](const char* name, std::string& file,
                           const char* help) {
    app.add_subcommand(name, help)
        ->add_option("FILE", file)
        ->required()
        ->check([](const std::string& text) {
          return text.empty() ? "the path is empty" : "";
        });
  };
  copying("backup", command.backup_to,
          "Copy --store, which may be in use, to a new file");
  copying("restore", command.restore_from,
          "Copy a backup into --store, which must be empty");
  app.footer(kExamples);
  app.option_defaults()->always_capture_default();
  AddServing(app, options);
  AddSecurity(app, options.security);
  AddLimits(app, options.limits, options.cache);
  AddWatching(app, command);
  TakeFromEnvironment(app);
  // CLI11 would repeat an argument that it does not expect, password and all.
  app.failure_message([](const CLI::App* /*app*/, const CLI::Error& error) {
    return std::regex_replace(error.what(), std::regex(R"(://\S*)"), "://...") +
           "\nRun with --help for more information.\n";
  });
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (command.log_format.empty())
    command.log_format = isatty(STDERR_FILENO) == 1 ? "text" : "json";
  return command;
}

}  // namespace recourse
