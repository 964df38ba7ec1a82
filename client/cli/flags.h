// The groups of flags that several commands take. Declare adds a group to a
// command, and gives what it will be read into.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "client/cli/backend.h"
#include "client/cli/command.h"
#include "core/formats/import.h"
#include "core/network/units.h"

namespace recourse::cli {

bool& DeclareJson(const Command& command);

// For the commands that work only on a server.
class ServerFlags {
 public:
  static const ServerFlags& Declare(const Command& command);
  Client Connect() const;

 private:
  std::string address_;
};

// The arguments NETWORK [POLICY], which name something in a server.
struct ResourceFlags {
  static const ResourceFlags& Declare(const Command& command);

  const ServerFlags* server = nullptr;
  std::string network;
  std::string policy;  // Empty where the network is meant.
};

// How to read a network file.
class ImportFlags {
 public:
  static const ImportFlags& Declare(const Command& command);

  bool any() const;
  // Shows the warnings.
  absl::StatusOr<std::shared_ptr<const Network>> Read(
      const std::string& path) const;

 private:
  ImportOptions options_;
};

// Where to write a network file.
class OutputFlags {
 public:
  static const OutputFlags& Declare(const Command& command);

  absl::Status Write(const ByteProducer& produce) const;
  // Also says what was written.
  absl::Status Write(const Network& network) const;

 private:
  std::string path_ = "-";
};

// The argument NETWORK: a file, or with --server an uploaded network.
class NetworkFlags {
 public:
  static const NetworkFlags& Declare(const Command& command);

  bool reads_standard_input() const { return network_ == "-"; }
  absl::StatusOr<std::unique_ptr<Backend>> Open() const;

 private:
  std::string network_;
  std::string server_;
  const ImportFlags* import_ = nullptr;
};

// --to, and what the policy is.
class PolicyFlags {
 public:
  static const PolicyFlags& Declare(const Command& command,
                                    bool needs_destination = true);

  absl::StatusOr<PolicySpec> SpecIn(const std::string& cost_unit) const;

 private:
  PolicySpec spec_;
  std::optional<TypedCost> give_up_cost_;
  TypedCost restart_cost_;
};

// The cost in the network's unit. It says so if it must assume one.
absl::StatusOr<double> Convert(const TypedCost& cost, const std::string& flag,
                               const std::string& cost_unit);

}  // namespace recourse::cli
