// The groups of flags that several commands take. Declare adds a group to a
// command, and gives what it will be read into.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "client/cli/backend.h"
#include "client/cli/file_flags.h"
#include "client/cli/time_flags.h"
#include "core/network/units.h"

namespace recourse::cli {

bool& DeclareJson(const Command& command);

// A flag that names a node, and may be repeated.
void DeclareNodes(const Command& command, const Flag& flag,
                  std::vector<std::string>& nodes);

// Reads "ARC=VALUE". An id may hold the sign too.
absl::StatusOr<std::pair<std::string, std::string>> SplitAtArc(
    const std::string& text);

// What an answer should carry.
void DeclareAnswerFlags(const Command& command, HopRequest& request);

// --server, and how to prove to it who is asking.
class ServerFlags {
 public:
  // Unless the command works only on a server, it has no default.
  static const ServerFlags& Declare(const Command& command, bool always = true);

  bool given() const { return !address_.empty(); }
  Client Connect() const { return Client(address_, options_); }

 private:
  std::string address_;
  ClientOptions options_;
};

// The arguments NETWORK [POLICY], which name something in a server.
struct ResourceFlags {
  static const ResourceFlags& Declare(const Command& command);

  const ServerFlags* server = nullptr;
  std::string network;
  std::string policy;  // Empty where the network is meant.
};

// The argument NETWORK: a file, or with --server an uploaded network.
class NetworkFlags {
 public:
  static const NetworkFlags& Declare(const Command& command);

  const ImportFlags& import() const { return *import_; }
  bool reads_standard_input() const { return network_ == "-"; }
  absl::StatusOr<std::unique_ptr<Backend>> Open() const;

 private:
  std::string network_;
  const ServerFlags* server_ = nullptr;
  const ImportFlags* import_ = nullptr;
};

// --to, and what the policy is.
class PolicyFlags {
 public:
  // With `destinations`, --to may be repeated, and goes there.
  static const PolicyFlags& Declare(
      const Command& command, bool needs_destination = true,
      std::vector<std::string>* destinations = nullptr);

  absl::StatusOr<PolicySpec> SpecIn(const Units& units) const;

 private:
  PolicySpec spec_;
  std::optional<TypedCost> give_up_cost_;
  TypedCost restart_cost_;
  const TimeFlags* time_ = nullptr;
};

// The cost in the network's unit. It says so if it must assume one.
absl::StatusOr<double> Convert(const TypedCost& cost, const std::string& flag,
                               const std::string& cost_unit);

}  // namespace recourse::cli
