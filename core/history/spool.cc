#include "core/history/spool.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <queue>
#include <system_error>
#include <tuple>

#include "core/base/status.h"

namespace recourse {
namespace {

absl::Status FileError() {
  return Exhausted("cannot use a temporary file: {}",
                   std::generic_category().message(errno));
}

auto SortKeyOf(const Reading& reading) {
  return std::tuple(reading.time, reading.arc, reading.cost);
}

// The unread part of a run.
struct Run {
  size_t next;
  size_t end;
  std::vector<Reading> buffer;  // In reverse.

  bool Refill(FILE* file, size_t most) {
    if (!buffer.empty()) return true;
    buffer.resize(std::min(most, end - next));
    const size_t bytes = buffer.size() * sizeof(Reading);
    const auto offset = static_cast<off_t>(next * sizeof(Reading));
    next += buffer.size();
    const ssize_t read = pread(fileno(file), buffer.data(), bytes, offset);
    std::ranges::reverse(buffer);
    return std::cmp_equal(read, bytes);
  }
};

}  // namespace

absl::Status Spool::Add(const Reading& reading) {
  pending_.push_back(reading);
  return pending_.size() < most_ ? absl::OkStatus() : Flush();
}

absl::Status Spool::Flush() {
  if (pending_.empty()) return absl::OkStatus();
  if (file_ == nullptr) {
    FILE* file = std::tmpfile();
    if (file == nullptr) return FileError();
    file_ = {file, [](FILE* f) { std::fclose(f); }};
  }
  std::ranges::sort(pending_, {}, SortKeyOf);
  if (std::fwrite(pending_.data(), sizeof(Reading), pending_.size(),
                  file_.get()) != pending_.size() ||
      std::fflush(file_.get()) != 0) {
    return FileError();
  }
  run_ends_.push_back((run_ends_.empty() ? 0 : run_ends_.back()) +
                      pending_.size());
  pending_.clear();
  return absl::OkStatus();
}

absl::Status Spool::ForEachTime(
    const std::function<void(std::span<const Reading>)>& visit) {
  RECOURSE_RETURN_IF_ERROR(Flush());
  pending_.shrink_to_fit();
  const size_t share = most_ / (run_ends_.size() + 1) + 1;
  std::vector<Run> runs;
  const auto later = [&](size_t a, size_t b) {
    return SortKeyOf(runs[a].buffer.back()) > SortKeyOf(runs[b].buffer.back());
  };
  std::priority_queue<size_t, std::vector<size_t>, decltype(later)> queue(
      later);
  for (const size_t end : run_ends_) {
    runs.push_back({runs.empty() ? 0 : runs.back().end, end});
    if (!runs.back().Refill(file_.get(), share)) return FileError();
    queue.push(runs.size() - 1);
  }
  std::vector<Reading> together;
  while (!queue.empty()) {
    const size_t index = queue.top();
    Run& run = runs[index];
    queue.pop();
    if (!together.empty() && together[0].time != run.buffer.back().time) {
      visit(together);
      together.clear();
    }
    together.push_back(run.buffer.back());
    run.buffer.pop_back();
    if (!run.Refill(file_.get(), share)) return FileError();
    if (!run.buffer.empty()) queue.push(index);
  }
  if (!together.empty()) visit(together);
  return absl::OkStatus();
}

}  // namespace recourse
