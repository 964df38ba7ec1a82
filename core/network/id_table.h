#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "core/base/typed_id.h"

namespace recourse {

// Numbers distinct strings in the order in which they are added. It keeps the
// text in one block and only indices in the hash table, which takes a third of
// the memory of a map of strings: ids are the bulk of a large network.
template <typename Id>
class IdTable {
 public:
  size_t size() const { return ends_.size() - 1; }

  std::string_view operator[](Id id) const {
    const size_t begin = ends_[Index(id)];
    return {text_.data() + begin, ends_[Index(id) + 1] - begin};
  }

  // kNo<Id> where `name` is absent.
  Id Find(std::string_view name) const { return slots_[SlotOf(name)]; }

  // The id of `name`, and whether it is new.
  std::pair<Id, bool> Add(std::string_view name) {
    const size_t slot = SlotOf(name);
    if (slots_[slot] != kNo<Id>) return {slots_[slot], false};
    const Id id = IdAt<Id>(size());
    text_ += name;
    ends_.push_back(text_.size());
    slots_[slot] = id;
    if (2 * size() > slots_.size()) Grow();
    return {id, true};
  }

 private:
  size_t SlotOf(std::string_view name) const {
    const size_t mask = slots_.size() - 1;
    size_t slot = absl::Hash<std::string_view>()(name) & mask;
    while (slots_[slot] != kNo<Id> && (*this)[slots_[slot]] != name) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  void Grow() {
    slots_.assign(2 * slots_.size(), kNo<Id>);
    for (const Id id : Ids<Id>(0, size())) slots_[SlotOf((*this)[id])] = id;
  }

  std::string text_;
  std::vector<size_t> ends_ = {0};
  std::vector<Id> slots_ = std::vector<Id>(16, kNo<Id>);
};

}  // namespace recourse
