#include "core/formats/json_parser.h"

#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

using Kind = JsonValue::Kind;

// A parsed value takes 50 times the room of its text, so one item is bounded.
constexpr size_t kMostValuesInAnItem = 4'000'000;

// RapidJSON's input stream, over a TextReader.
struct Stream {
  using Ch = char;
  char Peek() const { return reader.Peek(); }
  char Take() const { return reader.Take(); }
  static size_t Tell() { return 0; }
  // The rest is compiled, but called only for parsing in place.
  static char* PutBegin() { return nullptr; }
  static void Put(char /*byte*/) {}
  static size_t PutEnd(char* /*begin*/) { return 0; }

  TextReader& reader;
};

// RapidJSON's handler. It builds values, and gives them to the visitor if
// there is one.
class Builder : public rapidjson::BaseReaderHandler<> {
 public:
  Builder(TextReader& reader, const JsonVisitor* visitor)
      : reader_(reader), visitor_(visitor) {}

  bool Null() { return Begin(Kind::kNull, "null") && End(); }
  bool Bool(bool value) {
    return Begin(Kind::kBool, value ? "true" : "false") && End();
  }
  bool RawNumber(const char* text, unsigned size, bool /*copy*/) {
    return Begin(Kind::kNumber, {text, size}) && End();
  }
  bool String(const char* text, unsigned size, bool /*copy*/) {
    return Begin(Kind::kString, {text, size}) && End();
  }
  bool Key(const char* text, unsigned size, bool /*copy*/) {
    key_.assign(text, size);
    return true;
  }
  bool StartObject() { return Begin(Kind::kObject, {}); }
  bool EndObject(unsigned /*size*/) { return End(); }
  bool StartArray() { return Begin(Kind::kList, {}); }
  bool EndArray(unsigned /*size*/) { return End(); }

  // The error's line is then line().
  absl::StatusOr<JsonValue> Parse() {
    constexpr unsigned kFlags =
        rapidjson::kParseNumbersAsStringsFlag | rapidjson::kParseCommentsFlag |
        rapidjson::kParseTrailingCommasFlag | rapidjson::kParseNanAndInfFlag;
    Stream stream = {reader_};
    const rapidjson::ParseResult result =
        rapidjson::Reader().Parse<kFlags>(stream, *this);
    RECOURSE_RETURN_IF_ERROR(status_);
    if (!result.IsError() && reader_.AtEnd()) return std::move(root_);
    line_ = reader_.line();
    if (reader_.AtEnd()) return Invalid("the JSON ends too early");
    std::string cause = Lower(rapidjson::GetParseError_En(result.Code()));
    if (cause.ends_with('.')) cause.pop_back();
    if (!result.IsError()) cause = "a zero byte";
    const std::string_view ahead = reader_.Preview().substr(0, 20);
    return Invalid("not valid JSON at {}: {}",
                   Quote(ahead.substr(0, ahead.find_first_of("\r\n"))), cause);
  }

  int64_t line() const { return line_; }

 private:
  bool Begin(Kind kind, std::string_view text) {
    line_ = reader_.line();
    JsonValue& value = open_.emplace_back();
    value.kind = kind;
    value.line = line_;
    value.text = text;
    value.key = std::exchange(key_, {});
    const size_t deepest =
        visitor_ ? visitor_->deepest : NetworkLimits().nesting;
    if (open_.size() > deepest) {
      status_ = Invalid(
          "the JSON is nested more than {} deep (the limit max-nesting)",
          deepest);
    } else if (++values_ > kMostValuesInAnItem) {
      status_ =
          Exhausted("one item holds more than {} values", kMostValuesInAnItem);
    } else if (visitor_ && open_.size() == 1 && kind != Kind::kObject) {
      status_ = Expected("an object", value);
    }
    return status_.ok();
  }

  bool End() {
    JsonValue value = std::move(open_.back());
    open_.pop_back();
    line_ = value.line;
    if (open_.empty()) {
      root_ = std::move(value);
    } else if (visitor_ && open_.size() == 1) {
      status_ = visitor_->member(value);
    } else if (visitor_ && open_.size() == 2 && open_[1].kind == Kind::kList) {
      status_ = visitor_->item(open_[1].key, value);
      values_ = 0;
    } else {
      std::vector<JsonValue>& siblings = open_.back().items;
      if (siblings.empty()) siblings.reserve(6);
      siblings.push_back(std::move(value));
    }
    return status_.ok();
  }

  TextReader& reader_;
  const JsonVisitor* visitor_;
  std::vector<JsonValue> open_;
  JsonValue root_;
  std::string key_;
  size_t values_ = 0;
  int64_t line_ = 1;
  absl::Status status_;
};

}  // namespace

absl::Status ParseJson(TextReader& reader, const JsonVisitor& visitor) {
  Builder builder(reader, &visitor);
  const absl::Status status = builder.Parse().status();
  return reader.Finish(AtLine(builder.line(), status));
}

absl::StatusOr<JsonValue> ParseJsonLine(std::string_view line) {
  if (ValidUtf8Prefix(line) < line.size()) return Invalid("not valid UTF-8");
  TextReader reader(StringSource(line), {.encoding = "UTF-8"});
  return Builder(reader, nullptr).Parse();
}

}  // namespace recourse
