// Declares a command and its flags. It stands before CLI11, whose headers take
// ten seconds to compile, so that each command can have a file of its own.
#pragma once

#include <charconv>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/status.h"
#include "core/base/text.h"

namespace CLI {
class App;
}

namespace recourse::cli {

// A command that returns this was called wrongly, and exits with 2.
absl::Status WrongCall(std::string_view message);

// `names` is "--flag" or "-f,--flag", or an argument's name in capitals. The
// variables must live until the command has run: see Keep.
struct Flag {
  std::string names;
  std::string value;  // What the value is called in the help.
  std::string help;
  bool required = false;
};

class Command {
 public:
  using Parser = std::function<absl::Status(const std::string&)>;
  using Body = std::function<absl::Status()>;

  // Parses the arguments for the commands that `declare` adds, runs the one
  // that they name, and gives the exit code.
  static int Main(int argc, char** argv, const std::string& about,
                  const std::function<void(Command)>& declare);

  Command Add(const std::string& name, const std::string& summary) const;
  void Examples(const std::string& text) const;
  // Later flags are listed under this heading.
  void Heading(const std::string& heading) const;

  // A new T that lives as long as the program.
  template <typename T>
  T& Keep() const {
    const auto kept = std::make_shared<T>();
    Hold(kept);
    return *kept;
  }

  void Option(const Flag& flag, Parser parse) const;
  // `parse` gets each of any number of values.
  void Repeated(const Flag& flag, Parser parse) const;
  void Switch(const std::string& names, const std::string& help,
              bool& out) const;
  // Ids must be UTF-8, and paths need not be.
  void Text(const Flag& flag, std::string& out) const;
  void Path(const Flag& flag, std::string& out) const;

  // `parse` gives a StatusOr of something that `out` can hold.
  template <typename T, typename Parse>
  void Parsed(const Flag& flag, T& out, Parse parse) const {
    Option(flag, [&out, parse](const std::string& text) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(out, parse(text));
      return absl::OkStatus();
    });
  }

  // The help shows the present value of `out` as the default.
  template <typename T>
  void Number(
      Flag flag, T& out, std::type_identity_t<T> least,
      std::type_identity_t<T> most = std::numeric_limits<T>::max()) const {
    flag.help += fmt::format(" (default: {})", out);
    Parsed(flag, out, NumberBetween(least, most));
  }
  template <typename T>
  void Number(
      const Flag& flag, std::optional<T>& out, std::type_identity_t<T> least,
      std::type_identity_t<T> most = std::numeric_limits<T>::max()) const {
    Parsed(flag, out, NumberBetween(least, most));
  }

  void Run(Body body) const;

 private:
  struct Program;

  Command(CLI::App& app, Program& program) : app_(&app), program_(&program) {}

  void Hold(std::shared_ptr<void> kept) const;

  template <typename T>
  static auto NumberBetween(T least, T most) {
    return [least, most](std::string_view text) -> absl::StatusOr<T> {
      T value = 0;
      const char* end = text.data() + text.size();
      const auto [stop, error] = std::from_chars(text.data(), end, value);
      if (error == std::errc() && stop == end && value >= least &&
          value <= most) {
        return value;
      }
      return Invalid("expected a {}number {}, found {}",
                     std::is_integral_v<T> ? "whole " : "",
                     most == std::numeric_limits<T>::max()
                         ? fmt::format("of {} or more", least)
                         : fmt::format("from {} to {}", least, most),
                     Quote(text));
    };
  }

  CLI::App* app_;
  Program* program_;
};

}  // namespace recourse::cli
