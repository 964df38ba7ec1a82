#include "server/access/watched_files.h"

#include <spdlog/spdlog.h>

#include <utility>

#include "core/base/status.h"
#include "core/formats/small_file.h"

namespace recourse {

WatchedFiles::WatchedFiles(std::string flag, std::vector<std::string> paths,
                           Apply apply)
    : flag_(std::move(flag)),
      paths_(std::move(paths)),
      apply_(std::move(apply)) {}

absl::StatusOr<WatchedFiles::Contents> WatchedFiles::Read() const {
  Contents contents;
  for (const std::string& path : paths_) {
    std::string& bytes = contents.emplace_back();
    if (path.empty()) continue;
    RECOURSE_ASSIGN_OR_RETURN(bytes, ReadSmallFile(path));
  }
  return contents;
}

absl::Status WatchedFiles::Load() {
  seen_ = handled_ = Read();
  return At(flag_, seen_.ok() ? apply_(*seen_) : seen_.status());
}

void WatchedFiles::Poll() {
  const absl::StatusOr<Contents> before = std::exchange(seen_, Read());
  if (seen_ != before || seen_ == handled_) return;
  handled_ = seen_;
  const absl::Status status = seen_.ok() ? apply_(*seen_) : seen_.status();
  if (status.ok()) return spdlog::info("{}: reloaded", flag_);
  spdlog::error("{}: {}; the earlier content stays in force", flag_,
                MessageOf(status));
}

}  // namespace recourse
