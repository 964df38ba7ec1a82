#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "core/formats/bytes.h"
#include "core/formats/decoder.h"

namespace recourse {

struct TextOptions {
  std::string encoding;             // See Decoder.
  uint64_t max_bytes = UINT64_MAX;  // After unpacking.
  // For a reader that checks each line itself, and goes on after a bad one.
  bool keep_bad_bytes = false;
};

// The one way in which users' files are read. It unpacks gzip, decodes to
// UTF-8, and counts lines whichever way they end.
//
// A failure looks like the end of the text, so a parser passes its own result
// through Finish, which puts the real cause first.
class TextReader {
 public:
  explicit TextReader(ByteSource source, const TextOptions& options = {});

  // The next byte, or '\0' at the end.
  char Peek() { return at_ < text_.size() || Fill() ? text_[at_] : '\0'; }
  char Take() {
    const char byte = Peek();
    if (at_ < text_.size()) ++at_;
    if (byte == '\r' || (byte == '\n' && previous_ != '\r')) ++line_;
    previous_ = byte;
    return byte;
  }
  bool AtEnd() { return at_ == text_.size() && !Fill(); }

  // The next line without its ending, or nothing at the end.
  std::optional<std::string> ReadLine();

  // The first few thousand bytes not yet taken.
  std::string_view Preview();

  // The line of the next byte, from 1.
  int64_t line() const { return line_; }
  // The line that ReadLine last gave.
  int64_t last_line() const { return last_line_; }
  bool guessed_encoding() const { return decoder_.guessed(); }

  absl::Status Finish(const absl::Status& parsed) const;

 private:
  bool Fill();

  ByteSource source_;
  Decoder decoder_;
  uint64_t max_bytes_;
  uint64_t bytes_ = 0;
  std::string text_;
  size_t at_ = 0;
  int64_t line_ = 1;
  int64_t last_line_ = 0;
  char previous_ = '\0';
  bool ended_ = false;
  absl::Status failure_;
};

// The warning for a reader that has guessed.
inline constexpr std::string_view kGuessedEncoding =
    "the file is not UTF-8, and was read as Windows-1252; if ids look wrong, "
    "name its encoding with --encoding";

// Puts "line N: " before an error.
absl::Status AtLine(int64_t line, const absl::Status& status);

}  // namespace recourse
