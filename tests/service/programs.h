// Runs the project's programs as a user would.
#pragma once

#include <memory>
#include <nlohmann/json.hpp>
#include <string>

#include "client/client.h"
#include "tests/service/postgres.h"
#include "tests/service/process.h"

namespace recourse::test {

Outcome Cli(const Arguments& arguments, const std::string& input = "");
// Adds --json, and throws unless the command succeeds.
nlohmann::json CliJson(const Arguments& arguments);

// A server on a free port of the loopback interface.
class Server {
 public:
  // By default it has a store of its own: see NewStore.
  explicit Server(Arguments flags = {}, const std::string& store = "");

  // After a Stop, on the same ports and store.
  void Start();
  int Stop(int signal = SIGTERM) { return process_->Stop(signal); }

  const std::string& address() const { return address_; }
  const std::string& metrics_address() const { return metrics_address_; }
  Arguments flag() const { return {"--server", address_}; }
  const std::string& store() const { return store_; }
  std::string Log() const { return process_->Errors(); }
  pid_t id() const { return process_->id(); }
  Client client() const { return Client(address_); }

  // These throw if they fail.
  NetworkInfo Upload(const std::string& name, std::string_view file) const;
  // The whole response to an HTTP request on the port of the metrics.
  std::string Fetch(const std::string& path) const;
  // `series` is a metric's name, with its labels if it has any.
  double Metric(const std::string& series) const;

 private:
  Arguments flags_;
  TempFolder folder_;
  std::string store_;
  std::string address_ = "127.0.0.1:0";
  std::string metrics_address_ = "127.0.0.1:0";
  std::unique_ptr<Process> process_;
};

// HAProxy, with the settings in deploy/, before three servers.
class Proxy {
 public:
  explicit Proxy(std::span<const Server, 3> replicas);

  const std::string& address() const { return address_; }

 private:
  std::string address_;
  std::unique_ptr<Process> process_;
};

// A producer of these bytes, which must outlive it.
inline ByteProducer FileOf(std::string_view bytes) {
  return [bytes](const ByteSink& sink) { return sink(bytes); };
}

}  // namespace recourse::test
