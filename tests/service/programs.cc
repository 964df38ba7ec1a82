#include "tests/service/programs.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <stdexcept>
#include <thread>
#include <utility>

#include "tests/support/networks.h"

namespace recourse::test {

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Process::Process(const std::string& program, const Arguments& arguments) {
  std::signal(SIGPIPE, SIG_IGN);
  Arguments all = Arguments{RECOURSE_BIN_DIR "/" + program} + arguments;
  std::vector<char*> argv;
  for (std::string& argument : all) argv.push_back(argument.data());
  argv.push_back(nullptr);
  std::array<int, 2> in = {};
  std::array<int, 2> out = {};
  const int errors =
      open(folder_.Write("errors", "").c_str(), O_WRONLY | O_CLOEXEC);
  if (errors < 0 || pipe2(in.data(), O_CLOEXEC) != 0 ||
      pipe2(out.data(), O_CLOEXEC) != 0) {
    throw std::runtime_error("cannot make pipes");
  }
  // Unlike fork, it does not run gRPC's handlers in the child.
  id_ = _Fork();
  if (id_ < 0) throw std::runtime_error("cannot start " + program);
  if (id_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(in[0], STDIN_FILENO);
    dup2(out[1], STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    execv(argv[0], argv.data());
    _exit(127);
  }
  for (const int file : {in[0], out[1], errors}) close(file);
  input_ = in[1];
  output_ = fdopen(out[0], "r");
}

Process::~Process() {
  Stop(SIGKILL);
  CloseInput();
  std::fclose(output_);
}

void Process::Write(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t written = write(input_, text.data(), text.size());
    if (written <= 0) return;
    text.remove_prefix(written);
  }
}

void Process::CloseInput() {
  if (input_ >= 0) close(std::exchange(input_, -1));
}

std::optional<std::string> Process::ReadLine() const {
  std::string line;
  for (int byte = 0; (byte = std::getc(output_)) != '\n';) {
    if (byte == EOF) return line.empty() ? std::nullopt : std::optional(line);
    line += static_cast<char>(byte);
  }
  return line;
}

bool Process::Running() {
  int status = 0;
  if (!code_ && waitpid(id_, &status, WNOHANG) == id_) {
    code_ = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }
  return !code_;
}

int Process::Wait() {
  while (Running()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return *code_;
}

int Process::Stop(int signal) {
  if (Running()) kill(id_, signal);
  return Wait();
}

Outcome RunProgram(const std::string& program, const Arguments& arguments,
                   const std::string& input) {
  Process process(program, arguments);
  const std::jthread feeder([&] {
    process.Write(input);
    process.CloseInput();
  });
  Outcome outcome;
  while (const auto line = process.ReadLine()) outcome.out += *line + '\n';
  outcome.code = process.Wait();
  outcome.err = process.Errors();
  return outcome;
}

Outcome Cli(const Arguments& arguments, const std::string& input) {
  return RunProgram("recourse", arguments, input);
}

nlohmann::json CliJson(const Arguments& arguments) {
  const Outcome outcome = Cli(arguments + Arguments{"--json"});
  if (outcome.code != 0) throw std::runtime_error(outcome.err);
  return nlohmann::json::parse(outcome.out);
}

void Server::Start() {
  process_ = std::make_unique<Process>(
      "recourse-server",
      Arguments{"--listen", address_, "--store", store()} + flags_);
  constexpr std::string_view kMark = "listening on ";
  while (process_->Running()) {
    const std::string log = Log();
    const size_t mark = log.find(kMark);
    if (const size_t end = log.find('\n', mark); end != std::string::npos) {
      address_ = log.substr(0, end).substr(mark + kMark.size());
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  throw std::runtime_error("the server did not start: " + Log());
}

NetworkInfo Server::Upload(const std::string& name,
                           std::string_view file) const {
  return Must(client().Upload(name,
                              [&](const ByteSink& sink) { return sink(file); }))
      .network;
}

}  // namespace recourse::test
