#pragma once

#include <memory>
#include <string>

#include "tests/service/process.h"

namespace recourse::test {

// A PostgreSQL server of the test's own, which listens only on a socket file.
class Postgres {
 public:
  static constexpr const char* kPassword = "never-in-a-log";

  Postgres();
  ~Postgres() { Stop(); }

  // It stops as in a crash, and recovers when it is started again.
  void Stop() { process_->Stop(SIGQUIT); }
  void Start();

  // The URL of a new, empty database.
  std::string NewDatabase();

 private:
  std::string UrlOf(const std::string& database) const;

  TempFolder folder_;
  int databases_ = 0;
  std::unique_ptr<Process> process_;
};

// A new store: a file in the folder, or with RECOURSE_TEST_STORE=postgresql a
// database. So one suite of tests serves for both.
std::string NewStore(const TempFolder& folder);

}  // namespace recourse::test
