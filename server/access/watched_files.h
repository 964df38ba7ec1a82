#pragma once

#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace recourse {

// Some small files that belong together, and may be replaced while the server
// runs. Not thread-safe.
class WatchedFiles {
 public:
  using Contents = std::vector<std::string>;
  using Apply = std::function<absl::Status(const Contents&)>;

  // `flag` names them in messages. An empty path stands for an empty file.
  WatchedFiles(std::string flag, std::vector<std::string> paths, Apply apply);

  absl::Status Load();
  // Applies a change once it has seen it twice, so never a file half written.
  // It logs the result; after a failure, what was applied before stays.
  void Poll();

 private:
  absl::StatusOr<Contents> Read() const;

  std::string flag_;
  std::vector<std::string> paths_;
  Apply apply_;
  absl::StatusOr<Contents> seen_;
  absl::StatusOr<Contents> handled_;
};

}  // namespace recourse
