#include "core/formats/json_writer.h"

#include <fmt/core.h>

#include <cmath>

#include "core/base/text.h"

namespace recourse {

JsonWriter& JsonWriter::Raw(std::string_view json) {
  if (needs_comma_) out_ += ", ";
  out_ += json;
  needs_comma_ = true;
  return *this;
}

JsonWriter& JsonWriter::Open(char bracket) {
  Raw({&bracket, 1});
  needs_comma_ = false;
  return *this;
}

JsonWriter& JsonWriter::Close(char bracket) {
  out_ += bracket;
  needs_comma_ = true;
  return *this;
}

JsonWriter& JsonWriter::NewLine() {
  out_ += std::exchange(needs_comma_, false) ? ",\n" : "\n";
  return *this;
}

JsonWriter& JsonWriter::Key(std::string_view key) {
  Value(key);
  out_ += ": ";
  needs_comma_ = false;
  return *this;
}

JsonWriter& JsonWriter::Value(std::string_view text) {
  Raw("\"");
  while (!text.empty()) {
    const size_t valid = ValidUtf8Prefix(text);
    for (const char byte : text.substr(0, valid)) {
      if (static_cast<unsigned char>(byte) < 0x20) {
        out_ += fmt::format("\\u{:04x}", static_cast<int>(byte));
        continue;
      }
      if (byte == '"' || byte == '\\') out_ += '\\';
      out_ += byte;
    }
    if (valid == text.size()) break;
    out_ += "\\ufffd";
    text.remove_prefix(valid + 1);
  }
  out_ += '"';
  return *this;
}

JsonWriter& JsonWriter::Value(double number) {
  if (std::isnan(number)) return Raw("null");
  const std::string text = FormatNumber(number);
  return std::isinf(number) ? Value(text) : Raw(text);
}

}  // namespace recourse
