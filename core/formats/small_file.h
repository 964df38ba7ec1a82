#pragma once

#include <string>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/bytes.h"

namespace recourse {

// All the bytes of a key, a certificate or the like. Errors name the file.
inline absl::StatusOr<std::string> ReadSmallFile(const std::string& path) {
  constexpr size_t kLargest = size_t{64} << 20;
  const absl::StatusOr<ByteSource> source = FileSource(path);
  if (!source.ok()) return At(Printable(path), source.status());
  std::string bytes;
  while (bytes.size() <= kLargest) {
    const absl::StatusOr<std::string_view> piece = (*source)();
    if (!piece.ok()) return At(Printable(path), piece.status());
    if (piece->empty()) return bytes;
    bytes += *piece;
  }
  return Invalid("{}: it is over {} bytes", Printable(path), kLargest);
}

}  // namespace recourse
