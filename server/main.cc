#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <regex>
#include <thread>

#include "core/base/heap.h"
#include "core/base/status.h"
#include "server/serve.h"

namespace recourse {
namespace {

constexpr const char* kExamples = R"(Examples:
  recourse-server
  recourse-server --listen 0.0.0.0:50051 --store fleet.db --cache-size 8GiB

It has no authentication: listen beyond loopback only on a network you trust.)";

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
  app.add_option(flag, bytes, help)
      ->transform(CLI::AsSizeValue(/*kb_is_1000=*/true).description(""))
      ->type_name("SIZE")
      ->default_str(fmt::format("{}GiB", bytes >> 30));
}

int Main(int argc, char** argv) {
  ServerOptions options;
  options.cache.threads =
      static_cast<int>(std::max(2U, std::thread::hardware_concurrency()));
  std::string level = "info";

  CLI::App app("Serves next-hop decisions on networks with random costs.",
               "recourse-server");
  app.footer(kExamples);
  app.set_version_flag("--version", "recourse-server " RECOURSE_VERSION);
  app.option_defaults()->always_capture_default();
  app.add_option("--listen", options.listen, "Port 0 picks a free one")
      ->type_name("HOST:PORT")
      ->check(CheckAddress);
  app.add_option("--store", options.store, "The SQLite file; made if missing")
      ->type_name("FILE");
  app.add_option("--keep-versions", options.kept_versions,
                 "Of each network, to roll back to; uploads stay longer")
      ->type_name("N")
      ->check(CLI::Range(1, 100'000).description(""));
  AddBytes(app, "--cache-size", options.cache.max_bytes,
           "Memory for solved policies");
  app.add_option("--solver-threads", options.cache.threads,
                 "Solves at once, and as many searching decisions")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
  AddSeconds(app, "--solve-timeout", options.cache.solve_timeout,
             "A longer solve fails");
  AddBytes(app, "--max-upload-size", options.max_upload_bytes,
           "The largest network file, once unpacked");
  AddSeconds(app, "--drain-timeout", options.drain_timeout,
             "How long calls may go on after SIGTERM");
  app.add_option("--log-level", level,
                 "info, warning or error; the log goes to standard error")
      ->type_name("LEVEL")
      ->check(CLI::IsMember({"info", "warning", "error"}).description(""));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }

  spdlog::set_default_logger(spdlog::stderr_color_mt("recourse"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%l%$: %v",
                      spdlog::pattern_time_type::utc);
  spdlog::set_level(spdlog::level::from_str(level));
  const absl::Status status = Serve(options);
  if (!status.ok()) spdlog::error("{}", MessageOf(status));
  return status.ok() ? 0 : 1;
}

}  // namespace
}  // namespace recourse

int main(int argc, char** argv) try {
  recourse::KeepFreedMemory();
  return recourse::Main(argc, argv);
} catch (const std::exception& exception) {
  std::fprintf(stderr, "error: %s\n", exception.what());
  return 1;
}
