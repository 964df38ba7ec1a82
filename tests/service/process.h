#pragma once

#include <sys/types.h>

#include <csignal>
#include <cstdio>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/files.h"

namespace recourse::test {

using Arguments = std::vector<std::string>;

Arguments operator+(Arguments first, const Arguments& second);

// A child with pipes to its standard input and output. It is killed when this
// is destroyed, or when the thread that started it ends.
class Process {
 public:
  // `program` is a whole path, or else in the build's bin folder. With `user`,
  // it runs as that one.
  Process(const std::string& program, const Arguments& arguments,
          std::optional<uid_t> user = std::nullopt);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void Write(std::string_view text) const;
  void CloseInput();
  // Nothing at the end of the output.
  std::optional<std::string> ReadLine() const;
  std::string Errors() const { return folder_.Read("errors"); }

  // Waits until it logs `mark`, and gives the word after that. Throws if it
  // ends.
  std::string AwaitLog(std::string_view mark);

  pid_t id() const { return id_; }
  bool Running();
  // Gives the exit code, or minus the signal that ended it.
  int Wait();
  int Stop(int signal);

 private:
  TempFolder folder_;
  pid_t id_ = 0;
  int input_ = -1;
  FILE* output_ = nullptr;
  std::optional<int> code_;
};

struct Outcome {
  int code = 0;
  std::string out;
  std::string err;
};

Outcome RunProgram(const std::string& program, const Arguments& arguments,
                   const std::string& input = "");

// Throws unless `holds` comes true within a minute.
void Eventually(std::string_view what, const std::function<bool()>& holds);

}  // namespace recourse::test
