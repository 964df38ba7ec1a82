#include "tests/service/process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <stdexcept>
#include <thread>
#include <utility>

namespace recourse::test {

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Process::Process(const std::string& program, const Arguments& arguments,
                 std::optional<uid_t> user) {
  std::signal(SIGPIPE, SIG_IGN);
  Arguments all =
      Arguments{std::filesystem::path(RECOURSE_BIN_DIR) / program} + arguments;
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
    if (user && (chdir("/") != 0 || setgid(*user) != 0 || setuid(*user) != 0))
      _exit(126);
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

std::string Process::AwaitLog(std::string_view mark) {
  while (true) {
    const bool running = Running();
    const std::string log = Errors();
    if (size_t at = log.find(mark); log.find('\n', at) != std::string::npos) {
      at += mark.size();
      return log.substr(at, log.find_first_of("\" \n", at) - at);
    }
    if (!running) throw std::runtime_error("it did not start: " + log);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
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

void Eventually(std::string_view what, const std::function<bool()>& holds) {
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!holds()) {
    if (std::chrono::steady_clock::now() > deadline)
      throw std::runtime_error("waited in vain until " + std::string(what));
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

}  // namespace recourse::test
