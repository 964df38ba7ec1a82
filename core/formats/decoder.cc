#include "core/formats/decoder.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kLongestCharacter = 4;

struct Mark {
  std::string_view bytes;
  const char* encoding;
};
constexpr std::array<Mark, 5> kMarks = {{{"\xEF\xBB\xBF"sv, "UTF-8"},
                                         {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                         {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                         {"\xFF\xFE"sv, "UTF-16LE"},
                                         {"\xFE\xFF"sv, "UTF-16BE"}}};

absl::Status NotIn(std::string_view encoding) {
  return Invalid(
      "the text is not valid {}; save the file as UTF-8, or name its encoding "
      "with --encoding",
      Printable(encoding));
}

}  // namespace

absl::Status Decoder::Use(const std::string& encoding) {
  encoding_ = encoding;
  if (Lower(encoding) == "utf-8") return absl::OkStatus();
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return Invalid("unknown encoding {}", Quote(encoding));
  }
  converter_ = std::shared_ptr<void>(converter, iconv_close);
  return absl::OkStatus();
}

absl::Status Decoder::Start() {
  started_ = true;
  for (const Mark& mark : kMarks) {
    if (!pending_.starts_with(mark.bytes)) continue;
    pending_.erase(0, mark.bytes.size());
    return Use(mark.encoding);
  }
  if (!encoding_.empty()) return Use(encoding_);
  if (pending_.size() >= 2 && (pending_[0] == 0) != (pending_[1] == 0)) {
    return Use(pending_[0] == 0 ? "UTF-16BE" : "UTF-16LE");
  }
  may_guess_ = true;
  return Use("UTF-8");
}

absl::Status Decoder::Decode(std::string_view piece, std::string& out) {
  const bool last = piece.empty();
  pending_ += piece;
  if (!started_) {
    if (!last && pending_.size() < kLongestCharacter) return absl::OkStatus();
    RECOURSE_RETURN_IF_ERROR(Start());
  }
  return converter_ ? Convert(last, out) : CopyUtf8(last, out);
}

absl::Status Decoder::CopyUtf8(bool last, std::string& out) {
  const std::string_view valid(
      pending_.data(),
      keep_bad_bytes_ ? pending_.size() : ValidUtf8Prefix(pending_));
  may_guess_ = may_guess_ &&
               std::ranges::none_of(valid, [](char c) { return c & 0x80; });
  out += valid;
  pending_.erase(0, valid.size());
  if (pending_.empty() || (!last && pending_.size() < kLongestCharacter)) {
    return absl::OkStatus();
  }
  if (!may_guess_) return NotIn(encoding_);
  guessed_ = true;
  RECOURSE_RETURN_IF_ERROR(Use("Windows-1252"));
  return Convert(last, out);
}

absl::Status Decoder::Convert(bool last, std::string& out) {
  char* in = pending_.data();
  size_t in_left = pending_.size();
  size_t out_left = kLongestCharacter * in_left;
  out.resize(out.size() + out_left);
  char* to = out.data() + out.size() - out_left;
  const bool failed = iconv(converter_.get(), &in, &in_left, &to, &out_left) ==
                      static_cast<size_t>(-1);
  const bool cut = failed && errno == EINVAL;
  out.resize(out.size() - out_left);
  pending_.erase(0, pending_.size() - in_left);
  return failed && (last || !cut) ? NotIn(encoding_) : absl::OkStatus();
}

}  // namespace recourse
