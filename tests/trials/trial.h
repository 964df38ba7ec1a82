// The trials put real processes through what goes wrong in production. They are
// short among the tests, and long under `./run trials`.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <thread>

#include "core/base/status.h"
#include "tests/service/programs.h"

namespace recourse::test {

inline bool IsLong() { return std::getenv("RECOURSE_LONG_TRIALS") != nullptr; }

inline double MebibytesOf(const Server& server) {
  return server.Metric("process_resident_memory_bytes") / (1 << 20);
}

inline void Sleep(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

template <typename... Args>
void Figure(fmt::format_string<Args...> format, Args&&... args) {
  std::puts(("  " + fmt::format(format, std::forward<Args>(args)...)).c_str());
  std::fflush(stdout);
}

}  // namespace recourse::test
