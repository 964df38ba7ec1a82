#pragma once

#include <malloc.h>

namespace recourse {

// For a program's main. A solve frees all but its table, and by default the C
// library gives that memory back, so that the next must fault it in again.
inline void KeepFreedMemory() {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

}  // namespace recourse
