// Usage: fuzz [LIBFUZZER'S FLAGS] FOLDER/TARGET. With no argument, it lists the
// targets. The seeds are added to that folder; a file in it is run alone.
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "tests/fuzz/targets.h"

namespace {

namespace fs = std::filesystem;
using recourse::test::FuzzTarget;

FuzzTarget& Chosen() {
  static FuzzTarget target;
  return target;
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  const fs::path given = (*argv)[*argc - 1];
  const bool one_file = *argc > 1 && fs::is_regular_file(given);
  const fs::path folder = one_file ? given.parent_path() : given;
  for (const auto list :
       {recourse::test::FileTargets, recourse::test::RequestTargets}) {
    for (const FuzzTarget& target : list()) {
      if (*argc == 1) std::puts(target.name.c_str());
      if (target.name == folder.filename()) Chosen() = target;
    }
  }
  if (!Chosen().run) std::exit(*argc == 1 ? 0 : 2);
  fs::create_directories(folder);
  for (int number = 0; const std::string& seed : Chosen().seeds)
    std::ofstream(folder / ("seed" + std::to_string(++number)),
                  std::ios::binary)
        << seed;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  Chosen().run({bytes, size});
  return 0;
}
