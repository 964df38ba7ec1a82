#pragma once

#include <grpcpp/security/server_credentials.h>

#include <memory>
#include <string>
#include <vector>

#include "server/access/bearers.h"
#include "server/access/watched_files.h"

namespace recourse {

struct SecurityOptions {
  // Paths, which are empty where not in use.
  std::string tokens;
  std::string certificate;
  std::string key;
  std::string client_authorities;
  bool allow_unauthenticated = false;
};

// A server's certificates and bearer tokens, as their files have them.
class Security {
 public:
  // It refuses to leave an address beyond loopback open to all, unless told to.
  absl::Status Load(const SecurityOptions& options, const std::string& address);
  // Takes up the files that have changed. Call it a few times a second.
  void Poll();

  const std::shared_ptr<grpc::ServerCredentials>& credentials() const {
    return credentials_;
  }
  // Null where calls need no token.
  const Bearers* bearers() const { return bearers_.get(); }

 private:
  std::shared_ptr<grpc::ServerCredentials> credentials_;
  std::unique_ptr<Bearers> bearers_;
  std::vector<WatchedFiles> files_;
};

}  // namespace recourse
