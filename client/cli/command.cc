#include "client/cli/command.h"

#include <CLI/CLI.hpp>
#include <cstdio>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "core/policy/spec.h"

namespace recourse::cli {
namespace {

constexpr const char* kWrongCall = "recourse.cli/wrong-call";

void Check(const std::string& flag, const absl::Status& status) {
  if (status.ok()) return;
  throw CLI::ValidationError(flag.substr(flag.find(',') + 1),
                             std::string(MessageOf(status)));
}

void Describe(CLI::Option& option, const Flag& flag) {
  option.type_name(flag.value)->required(flag.required);
}

std::string PathOf(const CLI::App& app) {
  const CLI::App* parent = app.get_parent();
  return (parent ? PathOf(*parent) + " " : "") + app.get_name();
}

const CLI::App& Innermost(const CLI::App& app) {
  const std::vector<CLI::App*> named = app.get_subcommands();
  return named.empty() ? app : Innermost(*named[0]);
}

// CLI11 reports what is missing before what is unknown, which hides a typo.
std::string Explain(const CLI::App& app, const CLI::ParseError& error) {
  const std::vector<std::string> extras = app.remaining();
  if (extras.empty()) return error.what();
  const std::string typed = extras[0].substr(0, extras[0].find('='));
  const bool flag = typed.starts_with('-');
  std::vector<std::string> names;
  if (flag) {
    for (const CLI::Option* option : app.get_options()) {
      if (option->nonpositional()) names.push_back(option->get_name());
    }
  } else {
    for (const CLI::App* command : app.get_subcommands(nullptr)) {
      names.push_back(command->get_name());
    }
  }
  if (names.empty()) return "unexpected argument " + Quote(extras[0]);
  const std::vector<std::string_view> known(names.begin(), names.end());
  return fmt::format("unknown {} {}{}", flag ? "flag" : "command", Quote(typed),
                     Suggestion(typed, known));
}

std::set<std::string_view> NamesAfter(std::string_view flag) {
  std::set<std::string_view> names;
  for (const Model model :
       {Model::kRedraw, Model::kSpatial, Model::kSpatialLookahead,
        Model::kPersistent, Model::kScenarios, Model::kFailures}) {
    if (flag == "--model") names.insert(NameOf(model));
    if (flag != "--method") continue;
    for (const auto& methods :
         {MethodsOf(model), PaperMethodsOf(model), {Method::kAuto}}) {
      for (const Method method : methods) names.insert(NameOf(method));
    }
  }
  return names;
}

// Prints what may follow the words, for completion.bash: flags if the last word
// begins one, and otherwise commands or the names that a flag takes.
int Complete(const CLI::App& root, std::span<char*> words) {
  const CLI::App* app = &root;
  std::string_view before;
  for (const std::string_view word : words.first(words.size() - 1)) {
    for (const CLI::App* command : app->get_subcommands(nullptr)) {
      if (command->get_name() == word) app = command;
    }
    before = word;
  }
  const std::string_view typed = words.back();
  const auto offer = [&](std::string_view name) {
    if (name.starts_with(typed)) fmt::print("{}\n", name);
  };
  if (typed.starts_with('-')) {
    for (const CLI::Option* option : app->get_options()) {
      for (const std::string& name : option->get_lnames()) offer("--" + name);
    }
  } else {
    for (const CLI::App* command : app->get_subcommands(nullptr))
      offer(command->get_name());
    for (const std::string_view name : NamesAfter(before)) offer(name);
  }
  return 0;
}

int Refuse(const CLI::App& app, std::string_view message) {
  fmt::print(stderr, "error: {}\nSee \"{} --help\".\n", Printable(message),
             PathOf(app));
  return 2;
}

}  // namespace

struct Command::Program {
  Body body;
  std::vector<std::shared_ptr<void>> kept;
};

absl::Status WrongCall(std::string_view message) {
  absl::Status status = Invalid("{}", message);
  status.SetPayload(kWrongCall, absl::Cord());
  return status;
}

int Command::Main(int argc, char** argv, const std::string& about,
                  const std::function<void(Command)>& declare) {
  Program program;
  CLI::App app(about, "recourse");
  app.set_version_flag("--version", "recourse " RECOURSE_VERSION);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("REQUIRED", "(required)");
  app.get_formatter()->label("Positionals", "Arguments");
  app.get_formatter()->column_width(32);
  app.group("Commands");
  declare(Command(app, program));
  if (argc > 2 && std::string_view(argv[1]) == "--complete")
    return Complete(app, std::span(argv, argc).subspan(2));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    return Refuse(Innermost(app), Explain(Innermost(app), error));
  }
  if (!program.body) {
    const CLI::App& named = Innermost(app);
    fmt::print(stderr, "{}", named.help());
    return 2;
  }
  const absl::Status status = program.body();
  if (status.GetPayload(kWrongCall)) {
    return Refuse(Innermost(app), MessageOf(status));
  }
  if (status.ok()) return 0;
  fmt::print(stderr, "error: {}\n", Printable(MessageOf(status)));
  return 1;
}

Command Command::Add(const std::string& name,
                     const std::string& summary) const {
  app_->require_subcommand(0, 1);
  CLI::App& added = *app_->add_subcommand(name, summary);
  added.footer("");
  return {added, *program_};
}

void Command::Examples(const std::string& text) const {
  app_->footer("Examples:" + text);
}

void Command::Heading(const std::string& heading) const {
  app_->option_defaults()->group(heading);
}

void Command::Hold(std::shared_ptr<void> kept) const {
  program_->kept.push_back(std::move(kept));
}

void Command::Option(const Flag& flag, Parser parse) const {
  const auto take = [flag, parse = std::move(parse)](const std::string& text) {
    Check(flag.names, parse(text));
  };
  Describe(*app_->add_option_function<std::string>(flag.names, take, flag.help),
           flag);
}

void Command::Repeated(const Flag& flag, Parser parse) const {
  const auto take = [flag,
                     parse = std::move(parse)](const CLI::results_t& all) {
    for (const std::string& text : all) Check(flag.names, parse(text));
    return true;
  };
  CLI::Option& option = *app_->add_option(flag.names, take, flag.help);
  option.take_all();
  if (option.get_positional()) option.expected(1, -1)->allow_extra_args();
  Describe(option, flag);
}

void Command::Switch(const std::string& names, const std::string& help,
                     bool& out) const {
  app_->add_flag(names, out, help);
}

void Command::Text(const Flag& flag, std::string& out) const {
  Parsed(flag, out, [](const std::string& text) -> absl::StatusOr<std::string> {
    if (text.empty()) return Invalid("it is empty");
    if (ValidUtf8Prefix(text) == text.size()) return text;
    return Invalid("{} is not valid UTF-8", Quote(text));
  });
}

void Command::Path(const Flag& flag, std::string& out) const {
  Parsed(flag, out, [](const std::string& text) -> absl::StatusOr<std::string> {
    if (text.empty()) return Invalid("it is empty");
    return text;
  });
}

void Command::Run(Body body) const {
  app_->callback(
      [program = program_, body = std::move(body)] { program->body = body; });
}

}  // namespace recourse::cli
