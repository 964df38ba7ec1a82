#include "core/formats/text_reader.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "core/formats/gzip.h"

namespace recourse {

TextReader::TextReader(ByteSource source, const TextOptions& options)
    : source_(Gunzipped(std::move(source))),
      decoder_(options.encoding, options.keep_bad_bytes),
      max_bytes_(options.max_bytes) {}

// Adds to the text not yet taken, and says whether it could.
bool TextReader::Fill() {
  text_.erase(0, std::exchange(at_, 0));
  const size_t before = text_.size();
  while (!ended_ && text_.size() == before) {
    const absl::StatusOr<std::string_view> piece = source_();
    if (!piece.ok()) {
      failure_ = piece.status();
    } else if (bytes_ += piece->size(); bytes_ > max_bytes_) {
      failure_ = Exhausted("the file, unpacked, is over the limit of {} bytes",
                           max_bytes_);
    } else if (const absl::Status decoded = decoder_.Decode(*piece, text_);
               !decoded.ok()) {
      failure_ = AtLine(line_ + std::ranges::count(text_, '\n'), decoded);
    }
    ended_ = !failure_.ok() || piece->empty();
  }
  return text_.size() > before;
}

std::optional<std::string> TextReader::ReadLine() {
  if (previous_ == '\r' && Peek() == '\n') Take();
  if (AtEnd()) return std::nullopt;
  last_line_ = line_;
  std::string line;
  while (!AtEnd()) {
    const char byte = Take();
    if (byte == '\n' || byte == '\r') break;
    line += byte;
  }
  return line;
}

std::string_view TextReader::Preview() {
  constexpr size_t kBytes = 16384;
  while (text_.size() - at_ < kBytes && Fill()) {
  }
  return std::string_view(text_).substr(at_, kBytes);
}

absl::Status TextReader::Finish(const absl::Status& parsed) const {
  return failure_.ok() ? parsed : failure_;
}

absl::Status AtLine(int64_t line, const absl::Status& status) {
  return status.ok() ? status : At(fmt::format("line {}", line), status);
}

}  // namespace recourse
