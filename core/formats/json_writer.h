#pragma once

#include <concepts>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>

namespace recourse {

// Writes JSON on one line, with the commas where they belong. Numbers read
// back exactly, and an infinite one is the string "Infinity".
class JsonWriter {
 public:
  JsonWriter& BeginObject() { return Open('{'); }
  JsonWriter& EndObject() { return Close('}'); }
  JsonWriter& BeginList() { return Open('['); }
  JsonWriter& EndList() { return Close(']'); }
  JsonWriter& Key(std::string_view key);

  JsonWriter& Value(std::string_view text);
  JsonWriter& Value(const char* text) { return Value(std::string_view(text)); }
  JsonWriter& Value(double number);
  JsonWriter& Value(bool value) { return Raw(value ? "true" : "false"); }
  JsonWriter& Value(std::integral auto number) {
    return Raw(std::to_string(number));
  }
  template <std::ranges::range List>
    requires(!std::convertible_to<List, std::string_view>)
  JsonWriter& Value(const List& list) {
    BeginList();
    for (const auto& item : list) Value(item);
    return EndList();
  }
  // A value that is already JSON.
  JsonWriter& Raw(std::string_view json);

  template <typename T>
  JsonWriter& Field(std::string_view key, const T& value) {
    return Key(key).Value(value);
  }
  template <typename T>
  JsonWriter& Field(std::string_view key, const std::optional<T>& value) {
    return value ? Field(key, *value) : *this;
  }
  // Leaves out an empty string or list.
  template <typename T>
  JsonWriter& FieldIfAny(std::string_view key, const T& value) {
    return value.empty() ? *this : Field(key, value);
  }

  // Starts the next value on a line of its own.
  JsonWriter& NewLine();

  size_t size() const { return out_.size(); }
  // Gives up the text so far. Writing may go on.
  std::string Take() { return std::exchange(out_, {}); }

 private:
  JsonWriter& Open(char bracket);
  JsonWriter& Close(char bracket);

  std::string out_;
  bool needs_comma_ = false;
};

}  // namespace recourse
