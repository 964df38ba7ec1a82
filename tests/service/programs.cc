#include "tests/service/programs.h"

#include <arpa/inet.h>
#include <unistd.h>

#include <array>
#include <stdexcept>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

sockaddr_in LoopbackAt(const std::string& address) {
  return {.sin_family = AF_INET,
          .sin_port = htons(std::stoi(address.substr(address.rfind(':') + 1))),
          .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

}  // namespace

Outcome Cli(const Arguments& arguments, const std::string& input) {
  return RunProgram("recourse", arguments, input);
}

nlohmann::json CliJson(const Arguments& arguments) {
  const Outcome outcome = Cli(arguments + Arguments{"--json"});
  if (outcome.code != 0) throw std::runtime_error(outcome.err);
  return nlohmann::json::parse(outcome.out);
}

Server::Server(Arguments flags, const std::string& store)
    : flags_(std::move(flags)),
      store_(store.empty() ? NewStore(folder_) : store) {
  Start();
}

void Server::Start() {
  // For a moment, another test's connection may have taken a port.
  for (int tries = 1;; ++tries) {
    process_ = std::make_unique<Process>(
        "recourse-server", Arguments{"--listen", address_, "--store", store_,
                                     "--metrics-listen", metrics_address_} +
                               flags_);
    try {
      address_ = process_->AwaitLog("listening on ");
      metrics_address_ = process_->AwaitLog("metrics on ");
      return;
    } catch (const std::runtime_error&) {
      if (tries == 100 || Log().find("port is in use") == std::string::npos)
        throw;
      usleep(100'000);
    }
  }
}

NetworkInfo Server::Upload(const std::string& name,
                           std::string_view file) const {
  return Must(client().Upload(name, FileOf(file))).network;
}

std::string Server::Fetch(const std::string& path) const {
  const int link = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const absl::Cleanup closer = [&] { close(link); };
  const sockaddr_in to = LoopbackAt(metrics_address_);
  const std::string request = "GET " + path + " HTTP/1.0\r\n\r\n";
  if (connect(link, reinterpret_cast<const sockaddr*>(&to), sizeof to) != 0 ||
      write(link, request.data(), request.size()) < 0)
    throw std::runtime_error("cannot fetch " + path + ": " + Log());
  std::string response;
  std::array<char, 4096> piece = {};
  for (ssize_t size = 0; (size = read(link, piece.data(), piece.size())) > 0;)
    response.append(piece.data(), size);
  return response;
}

double Server::Metric(const std::string& series) const {
  const std::string page = Fetch("/metrics");
  const size_t at = page.find("\n" + series + " ");
  if (at == std::string::npos) throw std::runtime_error("no metric " + series);
  return std::stod(page.substr(at + series.size() + 2));
}

Proxy::Proxy(std::span<const Server, 3> replicas) {
  // HAProxy takes over this socket, so that no other can take its port.
  const int listener = socket(AF_INET, SOCK_STREAM, 0);
  const absl::Cleanup closer = [&] { close(listener); };
  sockaddr_in at = LoopbackAt(":0");
  socklen_t size = sizeof at;
  auto* const generic = reinterpret_cast<sockaddr*>(&at);
  if (bind(listener, generic, size) != 0 || listen(listener, 128) != 0 ||
      getsockname(listener, generic, &size) != 0)
    throw std::runtime_error("cannot listen");
  address_ = fmt::format("127.0.0.1:{}", ntohs(at.sin_port));
  Arguments command = {fmt::format("FRONT=fd@{}", listener)};
  for (int number = 1; const Server& replica : replicas) {
    const std::string& probes = replica.metrics_address();
    command.push_back(fmt::format("REPLICA{}={}", number, replica.address()));
    command.push_back(fmt::format("PROBES{}={}", number++,
                                  probes.substr(probes.find(':') + 1)));
  }
  const std::string config = RECOURSE_SOURCE_DIR "/deploy/haproxy/haproxy.cfg";
  process_ = std::make_unique<Process>(
      "/usr/bin/env", command + Arguments{"/usr/sbin/haproxy", "-db", "-n",
                                          "200", "-f", config});
  Eventually("HAProxy answers", [&] {
    if (!process_->Running()) throw std::runtime_error(process_->Errors());
    return Client(address_).CheckHealth().ok();
  });
}

}  // namespace recourse::test
