#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace recourse {

// Turns a file's bytes into UTF-8, a piece at a time.
//
// A byte-order mark decides the encoding, or else the name given, or else the
// content: UTF-16 where every other byte is zero, Windows-1252 where the first
// character beyond ASCII is not UTF-8, and otherwise UTF-8.
class Decoder {
 public:
  // `encoding` is a name that iconv knows, or "". With `keep_bad_bytes`, text
  // that is taken for UTF-8 passes unchecked.
  Decoder(std::string encoding, bool keep_bad_bytes)
      : encoding_(std::move(encoding)), keep_bad_bytes_(keep_bad_bytes) {}

  // Appends to `out` all that is decoded, also where an error follows. An
  // empty piece ends the file.
  absl::Status Decode(std::string_view piece, std::string& out);

  // Whether Windows-1252 was assumed, which users should be told.
  bool guessed() const { return guessed_; }

 private:
  absl::Status Start();
  absl::Status Use(const std::string& encoding);
  absl::Status CopyUtf8(bool last, std::string& out);
  absl::Status Convert(bool last, std::string& out);

  std::string encoding_;
  bool keep_bad_bytes_;
  std::string pending_;
  std::shared_ptr<void> converter_;  // An iconv_t; null for UTF-8.
  bool started_ = false;
  bool may_guess_ = false;
  bool guessed_ = false;
};

}  // namespace recourse
