#pragma once

#include <zlib.h>

#include <cstdint>
#include <string_view>

namespace recourse {

// CRC-32, going on from `before`. Stores hold these.
inline uint64_t Checksum(std::string_view bytes, uint64_t before = 0) {
  if (bytes.empty()) return before;
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()),
                 bytes.size());
}

}  // namespace recourse
