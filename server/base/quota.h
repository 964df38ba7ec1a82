#pragma once

#include <cstddef>
#include <memory>

#include "absl/status/statusor.h"
#include "server/base/caller.h"

namespace recourse {

// A limit on what callers hold together. Its last `reserve` is kept for those
// who hold little, so that one who takes all that it can shuts out no other.
// Thread-safe.
class Quota {
 public:
  // Gives back what was taken when the last copy is dropped. It may outlive the
  // quota.
  using Ticket = std::shared_ptr<void>;

  Quota(size_t limit, size_t reserve, absl::Status refusal);

  absl::StatusOr<Ticket> Take(const Caller& caller, size_t amount = 1);
  size_t used() const;

 private:
  struct Ledger;

  size_t limit_;
  size_t reserve_;
  absl::Status refusal_;
  std::shared_ptr<Ledger> ledger_;
};

}  // namespace recourse
