#include "core/formats/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"

namespace recourse {
namespace {

constexpr int kGzipWindowBits = 15 + 16;

void SetInput(z_stream& stream, std::string_view input) {
  stream.next_in = reinterpret_cast<const Bytef*>(input.data());
  stream.avail_in = static_cast<uInt>(input.size());
}

void SetOutput(z_stream& stream, std::string& output) {
  stream.next_out = reinterpret_cast<Bytef*>(output.data());
  stream.avail_out = static_cast<uInt>(output.size());
}

class Unpacker {
 public:
  explicit Unpacker(ByteSource source) : source_(std::move(source)) {}
  Unpacker(const Unpacker&) = delete;
  Unpacker& operator=(const Unpacker&) = delete;
  ~Unpacker() { inflateEnd(&stream_); }

  absl::StatusOr<std::string_view> Next() {
    if (packed_) return Unpack();
    if (!head_.empty()) return source_();
    while (head_.size() < 2) {
      RECOURSE_ASSIGN_OR_RETURN(const std::string_view piece, source_());
      if (piece.empty()) break;
      head_ += piece;
    }
    if (!head_.starts_with("\x1f\x8b")) return head_;
    if (inflateInit2(&stream_, kGzipWindowBits) != Z_OK) {
      return Exhausted("no memory to unpack the file");
    }
    packed_ = true;
    output_.resize(size_t{1} << 16);
    SetInput(stream_, head_);
    return Unpack();
  }

 private:
  absl::StatusOr<std::string_view> Unpack() {
    SetOutput(stream_, output_);
    while (stream_.avail_out == output_.size()) {
      if (stream_.avail_in == 0) {
        RECOURSE_ASSIGN_OR_RETURN(const std::string_view piece, source_());
        if (piece.empty() && ended_) break;
        SetInput(stream_, piece);
      }
      // A file may hold several members, and be padded with zeros.
      if (ended_ && *stream_.next_in == 0) {
        ++stream_.next_in;
        --stream_.avail_in;
        continue;
      }
      if (ended_) inflateReset(&stream_);
      const int result = inflate(&stream_, Z_NO_FLUSH);
      ended_ = result == Z_STREAM_END;
      if (result == Z_BUF_ERROR) return Invalid("the gzip data is cut short");
      if (result != Z_OK && !ended_) return Invalid("the gzip data is damaged");
    }
    return std::string_view(output_.data(), output_.size() - stream_.avail_out);
  }

  ByteSource source_;
  std::string head_;
  std::string output_;
  z_stream stream_ = {};
  bool packed_ = false;
  bool ended_ = false;
};

absl::Status Pack(const ByteProducer& produce, const ByteSink& sink) {
  z_stream stream = {};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, kGzipWindowBits, 8,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    return Exhausted("no memory to pack the file");
  }
  const absl::Cleanup end = [&] { deflateEnd(&stream); };
  std::string output(size_t{1} << 20, '\0');
  SetOutput(stream, output);
  const auto pack = [&](std::string_view piece, int flush) -> absl::Status {
    SetInput(stream, piece);
    while (true) {
      deflate(&stream, flush);
      if (stream.avail_out > 0) return absl::OkStatus();
      RECOURSE_RETURN_IF_ERROR(sink(output));
      SetOutput(stream, output);
    }
  };
  RECOURSE_RETURN_IF_ERROR(
      produce([&](std::string_view piece) { return pack(piece, Z_NO_FLUSH); }));
  RECOURSE_RETURN_IF_ERROR(pack({}, Z_FINISH));
  output.resize(output.size() - stream.avail_out);
  return output.empty() ? absl::OkStatus() : sink(output);
}

}  // namespace

ByteSource Gunzipped(ByteSource source) {
  return [unpacker = std::make_shared<Unpacker>(std::move(source))] {
    return unpacker->Next();
  };
}

ByteProducer Gzipped(ByteProducer produce) {
  return [produce = std::move(produce)](const ByteSink& sink) {
    return Pack(produce, sink);
  };
}

}  // namespace recourse
