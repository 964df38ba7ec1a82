// A thin wrapper of one libpq connection, which never waits without a limit.
#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "server/store/database.h"

struct pg_conn;

namespace recourse {

// Not thread-safe. Its errors never hold the URL.
class PostgresSession {
 public:
  explicit PostgresSession(std::string url) : url_(std::move(url)) {}

  bool connected() const { return connection_ != nullptr; }
  // UNAVAILABLE where trying again may help.
  absl::Status Connect();
  void Disconnect() { connection_.reset(); }

  // These disconnect if the connection breaks or stays silent.
  absl::Status Script(const std::string& sql);
  absl::Status ForEach(const std::string& sql,
                       const Database::Arguments& arguments,
                       const Database::Visit& visit);
  // Whether a notification came in time.
  absl::StatusOr<bool> AwaitNotice(std::chrono::milliseconds patience);

 private:
  absl::Status Lost();
  absl::StatusOr<bool> Receive(bool sending,
                               std::chrono::milliseconds patience);
  absl::Status AwaitResult();
  absl::Status Collect(const Database::Visit& visit);

  std::string url_;
  std::shared_ptr<pg_conn> connection_;
};

}  // namespace recourse
