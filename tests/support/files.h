// Files that tests read and write.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace recourse::test {

// The path of `name` in the folder of public data: $RECOURSE_DATA, or else
// ../shared/data beside the source tree. Nothing where it is absent, and the
// test should then skip.
std::optional<std::string> DataPath(std::string_view name = "");

// A new folder, removed with its content when this is destroyed.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  std::string Path(std::string_view name) const { return folder_ / name; }

  // Returns the file's path.
  std::string Write(std::string_view name, std::string_view bytes) const;
  std::string Read(std::string_view name) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace recourse::test
