#include "server/telemetry/probes.h"

#include <civetweb.h>
#include <spdlog/spdlog.h>

#include <array>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

std::pair<int, std::string> PageAt(std::string_view path,
                                   const ProbePages& pages) {
  if (path == "/metrics") return {200, pages.metrics()};
  if (path == "/healthz") return {200, "alive\n"};
  if (path != "/readyz") return {404, "see /metrics, /readyz and /healthz\n"};
  if (pages.ready()) return {200, "ready\n"};
  return {503, "not ready\n"};
}

int AnswerProbe(mg_connection* connection) try {
  const mg_request_info& request = *mg_get_request_info(connection);
  const auto [code, body] =
      PageAt(request.local_uri ? request.local_uri : "",
             *static_cast<ProbePages*>(request.user_data));
  const std::string response = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: text/plain; version=0.0.4; "
      "charset=utf-8\r\n"
      "Content-Length: {}\r\nConnection: close\r\n\r\n{}",
      code, mg_get_response_code_text(connection, code), body.size(),
      request.request_method == std::string_view("HEAD") ? "" : body);
  mg_write(connection, response.data(), response.size());
  return code;
} catch (const std::exception&) {
  return 500;
}

}  // namespace

absl::StatusOr<std::shared_ptr<void>> ServeProbes(const std::string& address,
                                                  ProbePages pages) {
  const auto held = std::make_shared<ProbePages>(std::move(pages));
  mg_callbacks callbacks = {};
  callbacks.begin_request = AnswerProbe;
  std::array<const char*, 7> options = {
      "listening_ports",    address.c_str(), "num_threads", "4",
      "request_timeout_ms", "2000",          nullptr};
  mg_init_library(0);
  mg_context* server = mg_start(&callbacks, held.get(), options.data());
  if (server == nullptr) {
    return Error(
        absl::StatusCode::kUnavailable,
        "cannot serve metrics on {}: the port is in use, or the address "
        "is not one of this machine's",
        Quote(address));
  }
  mg_server_port port = {};
  mg_get_server_ports(server, 1, &port);
  spdlog::info("metrics on {}:{}", address.substr(0, address.rfind(':')),
               port.port);
  return std::shared_ptr<mg_context>(server, [held](mg_context* running) {
    mg_stop(running);
    mg_exit_library();
  });
}

}  // namespace recourse
