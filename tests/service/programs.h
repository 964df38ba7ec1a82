// Runs the project's programs as a user would.
#pragma once

#include <sys/types.h>

#include <csignal>
#include <cstdio>
#include <memory>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "client/client.h"
#include "tests/support/files.h"

namespace recourse::test {

using Arguments = std::vector<std::string>;

Arguments operator+(Arguments first, const Arguments& second);

// A child with pipes to its standard input and output. It is killed when this
// is destroyed, or when the test's process dies.
class Process {
 public:
  // `program` is in the build's bin folder.
  Process(const std::string& program, const Arguments& arguments);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void Write(std::string_view text) const;
  void CloseInput();
  // Nothing at the end of the output.
  std::optional<std::string> ReadLine() const;
  std::string Errors() const { return folder_.Read("errors"); }

  bool Running();
  // Gives the exit code, or minus the signal that ended it.
  int Wait();
  int Stop(int signal);

 private:
  TempFolder folder_;
  pid_t id_ = 0;
  int input_ = -1;
  FILE* output_ = nullptr;
  std::optional<int> code_;
};

struct Outcome {
  int code = 0;
  std::string out;
  std::string err;
};

Outcome RunProgram(const std::string& program, const Arguments& arguments,
                   const std::string& input = "");
Outcome Cli(const Arguments& arguments, const std::string& input = "");
// Adds --json, and throws unless the command succeeds.
nlohmann::json CliJson(const Arguments& arguments);

// A server on a free port of the loopback interface, with a store of its own.
class Server {
 public:
  explicit Server(Arguments flags = {}) : flags_(std::move(flags)) { Start(); }

  // After a Stop, on the same port and store.
  void Start();
  int Stop(int signal = SIGTERM) { return process_->Stop(signal); }

  const std::string& address() const { return address_; }
  Arguments flag() const { return {"--server", address_}; }
  std::string store() const { return folder_.Path("store.db"); }
  std::string Log() const { return process_->Errors(); }
  Client client() const { return Client(address_); }

  // Throws if it fails.
  NetworkInfo Upload(const std::string& name, std::string_view file) const;

 private:
  Arguments flags_;
  TempFolder folder_;
  std::string address_ = "127.0.0.1:0";
  std::unique_ptr<Process> process_;
};

}  // namespace recourse::test
