// Replaces the program's allocation, to tell a MemoryMeter of it.
#include <malloc.h>

#include <cstdlib>
#include <new>

#include "server/base/memory_meter.h"

using recourse::MemoryMeter;

[[gnu::noinline]] void* operator new(size_t bytes,
                                     const std::nothrow_t& /*tag*/) noexcept {
  MemoryMeter* const meter = MemoryMeter::current();
  if (meter != nullptr && !meter->Allows(bytes)) return nullptr;
  void* const block = std::malloc(bytes > 0 ? bytes : 1);
  if (meter != nullptr)
    meter->Add(static_cast<int64_t>(malloc_usable_size(block)));
  return block;
}

void* operator new(size_t bytes) {
  if (void* const block = operator new(bytes, std::nothrow)) return block;
  throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  if (MemoryMeter* const meter = MemoryMeter::current())
    meter->Add(-static_cast<int64_t>(malloc_usable_size(block)));
  std::free(block);
}

void operator delete(void* block, size_t /*bytes*/) noexcept {
  operator delete(block);
}
