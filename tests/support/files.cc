#include "tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace recourse::test {

std::optional<std::string> DataPath(std::string_view name) {
  const char* named = std::getenv("RECOURSE_DATA");
  const std::filesystem::path folder =
      named != nullptr ? named : RECOURSE_SOURCE_DIR "/../shared/data";
  if (!std::filesystem::exists(folder / name)) return std::nullopt;
  return (folder / name).string();
}

TempFolder::TempFolder() {
  std::string path = std::filesystem::temp_directory_path() / "recourse-XXXXXX";
  if (mkdtemp(path.data()) == nullptr) {
    throw std::runtime_error("cannot make " + path);
  }
  folder_ = path;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string TempFolder::Write(std::string_view name,
                              std::string_view bytes) const {
  std::ofstream(Path(name), std::ios::binary) << bytes;
  return Path(name);
}

std::string TempFolder::Read(std::string_view name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(Path(name), std::ios::binary).rdbuf();
  return bytes.str();
}

}  // namespace recourse::test
