#pragma once

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <chrono>
#include <string>
#include <system_error>
#include <thread>

#include "core/base/status.h"

namespace recourse {

// An advisory lock that SQLite does not use, so that backups can still read.
class FileLock {
 public:
  explicit FileLock(const std::string& path)
      : file_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644)),
        error_(errno) {}
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock() { close(file_); }

  // Gives a server that is just ending a moment to do so.
  absl::Status Take() const {
    if (file_ < 0) {
      return Error(absl::ErrnoToStatusCode(error_), "cannot open it: {}",
                   std::generic_category().message(error_));
    }
    for (int tries = 0; tries < 40; ++tries) {
      if (flock(file_, LOCK_EX | LOCK_NB) == 0) return absl::OkStatus();
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    return absl::FailedPreconditionError("another server is using it");
  }

 private:
  int file_;
  int error_;
};

}  // namespace recourse
