#pragma once

#include <functional>
#include <utility>

#include "absl/status/status.h"

namespace recourse {

// How long work reports and learns that it should stop. The work calls Report
// every few milliseconds, and returns at once with any error that it gets.
class Progress {
 public:
  using Listener = std::function<absl::Status(double share_done)>;

  Progress() = default;
  explicit Progress(Listener listener) : listener_(std::move(listener)) {}

  absl::Status Report(double share_done) const {
    return listener_ ? listener_(share_done) : absl::OkStatus();
  }

  // The progress of a stage that covers the share from `begin` to `end`. It
  // must not outlive this object.
  Progress Stage(double begin, double end) const {
    return Progress([this, begin, end](double share) {
      return Report(begin + (end - begin) * share);
    });
  }

 private:
  Listener listener_;
};

}  // namespace recourse
