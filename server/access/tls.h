#pragma once

#include <grpcpp/security/server_credentials.h>

#include <memory>
#include <mutex>
#include <string>

#include "absl/status/status.h"

namespace recourse {

// Credentials whose certificates can be replaced. Open connections go on, and
// new ones get the new. Thread-safe.
class TlsCredentials final : public grpc::ServerCredentials {
 public:
  // All in PEM.
  struct Identity {
    std::string chain;
    std::string key;
    std::string client_authorities;
  };

  // With `mutual`, a client must show a certificate from one of the
  // authorities.
  explicit TlsCredentials(bool mutual) : mutual_(mutual) {}

  // Call it before the server starts. An error changes nothing.
  absl::Status Use(const Identity& identity);

 private:
  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& processor) override;
  int AddPortToServer(const std::string& address, grpc_server* server) override;

  const bool mutual_;
  std::mutex mutex_;
  Identity identity_;
  bool changed_ = false;
};

}  // namespace recourse
