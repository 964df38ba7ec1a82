// The ways in which any call can fail, whatever it asks.
#pragma once

#include <exception>
#include <new>

#include "core/base/status.h"

namespace recourse {

inline absl::Status ShuttingDown() {
  return absl::UnavailableError("the server is shutting down");
}

inline absl::Status CallerGone() {
  return absl::CancelledError("the caller has gone");
}

inline absl::Status OutOfMemory() {
  return absl::ResourceExhaustedError("the server is out of memory");
}

// Load that is shed. The client library tries again.
inline absl::Status Overloaded(std::string_view what, std::string_view flag) {
  return Error(absl::StatusCode::kUnavailable,
               "the server is overloaded: {} (the limit {}); try again later",
               what, flag);
}

// Whether trying again could give another result.
inline bool IsTransient(const absl::Status& status) {
  return absl::IsDeadlineExceeded(status) || absl::IsUnavailable(status) ||
         absl::IsCancelled(status) || status == OutOfMemory();
}

// Runs `work`, which returns a Status or StatusOr, so that an exception from a
// library fails one request and not the server.
template <typename Work>
auto Guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return OutOfMemory();
  } catch (const std::exception& exception) {
    return absl::InternalError(exception.what());
  }
}

}  // namespace recourse
