// Indices that cannot be mixed up, and vectors that accept only their own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <vector>

namespace recourse {

// An id type is declared as `enum class NodeId : uint32_t {};`.
template <typename Id>
constexpr uint32_t Index(Id id) {
  return static_cast<uint32_t>(id);
}

template <typename Id>
constexpr Id IdAt(size_t index) {
  return static_cast<Id>(index);
}

template <typename Id>
inline constexpr Id kNo = static_cast<Id>(UINT32_MAX);

// The ids from `begin` up to, not including, `end`.
template <typename Id>
constexpr auto Ids(size_t begin, size_t end) {
  return std::views::iota(static_cast<uint32_t>(begin),
                          static_cast<uint32_t>(end)) |
         std::views::transform([](uint32_t i) { return IdAt<Id>(i); });
}

template <typename Id, typename T>
class IdVector : public std::vector<T> {
 public:
  using std::vector<T>::vector;

  decltype(auto) operator[](Id id) {
    return std::vector<T>::operator[](Index(id));
  }
  decltype(auto) operator[](Id id) const {
    return std::vector<T>::operator[](Index(id));
  }
  auto ids() const { return Ids<Id>(0, this->size()); }
  size_t ByteSize() const { return this->capacity() * sizeof(T); }
};

// A list of T for each id, all in one array.
template <typename Id, typename T>
class IdLists {
 public:
  // Builds the lists from pairs in any order. `for_each(add)` is called twice,
  // and must call `add(id, item)` for the same pairs each time.
  template <typename ForEach>
  static IdLists Group(size_t ids, const ForEach& for_each) {
    IdLists lists;
    std::vector<uint32_t>& ends = lists.begins_;
    ends.assign(ids + 2, 0);
    for_each([&](Id id, const T&) { ++ends[Index(id) + 2]; });
    for (size_t i = 2; i < ends.size(); ++i) ends[i] += ends[i - 1];
    lists.items_.resize(ends.back());
    for_each([&](Id id, const T& item) {
      lists.items_[ends[Index(id) + 1]++] = item;
    });
    ends.pop_back();
    return lists;
  }

  // To build in order of id: Add the items of a list, then EndList.
  void Add(const T& item) { items_.push_back(item); }
  void EndList() { begins_.push_back(static_cast<uint32_t>(items_.size())); }
  void Reserve(size_t items) { items_.reserve(items); }
  void ShrinkToFit() {
    begins_.shrink_to_fit();
    items_.shrink_to_fit();
  }

  std::span<const T> operator[](Id id) const {
    return {items_.data() + begins_[Index(id)],
            items_.data() + begins_[Index(id) + 1]};
  }
  size_t size() const { return begins_.size() - 1; }
  std::span<const T> items() const { return items_; }

 private:
  std::vector<uint32_t> begins_ = {0};
  std::vector<T> items_;
};

}  // namespace recourse
