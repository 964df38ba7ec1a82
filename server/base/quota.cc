#include "server/base/quota.h"

#include <map>
#include <mutex>
#include <utility>

namespace recourse {
namespace {

using Holdings = std::map<std::string, size_t>;

size_t HeldBy(const Holdings& holdings, const std::string& name) {
  const auto found = holdings.find(name);
  return found == holdings.end() ? 0 : found->second;
}

}  // namespace

struct Quota::Ledger {
  std::mutex mutex;
  size_t used = 0;
  Holdings groups;
  Holdings members;
};

Quota::Quota(size_t limit, size_t reserve, absl::Status refusal)
    : limit_(limit),
      reserve_(std::min(reserve, limit)),
      refusal_(std::move(refusal)),
      ledger_(std::make_shared<Ledger>()) {}

absl::StatusOr<Quota::Ticket> Quota::Take(const Caller& caller, size_t amount) {
  amount = std::max<size_t>(amount, 1);
  std::unique_lock lock(ledger_->mutex);
  const size_t after = ledger_->used + amount;
  if (after > limit_ ||
      (after > limit_ - reserve_ &&
       HeldBy(ledger_->members, caller.member) > reserve_ / 16) ||
      (after > limit_ - reserve_ / 2 &&
       HeldBy(ledger_->groups, caller.group) > reserve_ / 8)) {
    return refusal_;
  }
  const auto group = ledger_->groups.try_emplace(caller.group).first;
  const auto member = ledger_->members.try_emplace(caller.member).first;
  group->second += amount;
  member->second += amount;
  ledger_->used = after;
  lock.unlock();
  return Ticket(ledger_.get(),
                [ledger = ledger_, group, member, amount](void*) {
                  const std::lock_guard giving(ledger->mutex);
                  ledger->used -= amount;
                  group->second -= amount;
                  member->second -= amount;
                  if (group->second == 0) ledger->groups.erase(group);
                  if (member->second == 0) ledger->members.erase(member);
                });
}

size_t Quota::used() const {
  const std::lock_guard lock(ledger_->mutex);
  return ledger_->used;
}

}  // namespace recourse
