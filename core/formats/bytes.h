// Streams of bytes, so that no file need fit in memory.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace recourse {

// Gives the next piece, valid until the next call. An empty piece is the end.
using ByteSource = std::function<absl::StatusOr<std::string_view>()>;

// Takes the next piece.
using ByteSink = std::function<absl::Status(std::string_view)>;

// Produces a whole file into a sink.
using ByteProducer = std::function<absl::Status(const ByteSink&)>;

// `bytes` must outlive the source.
ByteSource StringSource(std::string_view bytes);

// "-" is standard input. From a pipe it gives what has come so far. Its errors,
// like those of the source, do not repeat the path.
absl::StatusOr<ByteSource> FileSource(const std::string& path);

// Replaces the file at `path` only once all of the new one is written, so that
// a failure leaves the old one whole. "-" is standard output.
absl::Status WriteFile(const std::string& path, const ByteProducer& produce);

}  // namespace recourse
