// The server's allocation: it tells a MemoryMeter, and rests on jemalloc. With
// the C library's, each thread's heap would stay at the most that it ever held.
#include <malloc.h>

#include <cstdlib>
#include <new>

#include "server/base/memory_meter.h"

using recourse::MemoryMeter;

// jemalloc's settings: free memory goes back even while the server is idle.
extern "C" {
const char* malloc_conf = "background_thread:true,dirty_decay_ms:5000";
}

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

void* operator new[](size_t bytes) { return operator new(bytes); }

void* operator new[](size_t bytes, const std::nothrow_t& tag) noexcept {
  return operator new(bytes, tag);
}

void operator delete[](void* block) noexcept { operator delete(block); }

void operator delete[](void* block, size_t /*bytes*/) noexcept {
  operator delete(block);
}
