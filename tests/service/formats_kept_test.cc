// What each format version stored must open for ever. tests/data/kept has a
// folder for each, whose files never change.
#include <gmock/gmock.h>

#include <fstream>

#include "core/formats/network_json.h"
#include "tests/service/programs.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> KeptOf(const std::string& kind) {
  std::vector<fs::path> folders;
  for (const auto& entry :
       fs::directory_iterator(RECOURSE_SOURCE_DIR "/tests/data/kept")) {
    if (entry.path().filename().string().starts_with(kind + "-"))
      folders.push_back(entry.path());
  }
  EXPECT_FALSE(folders.empty());
  return folders;
}

// Each line of a folder's checks.jsonl has the arguments of a command, with
// "{}" for the folder, and members that its output must have.
void RunChecks(const fs::path& folder, const Arguments& more) {
  std::ifstream checks(folder / "checks.jsonl");
  int count = 0;
  for (std::string line; std::getline(checks, line); ++count) {
    const auto check = nlohmann::json::parse(line);
    Arguments arguments = check["run"];
    for (std::string& argument : arguments) {
      if (argument.starts_with("{}")) argument.replace(0, 2, folder);
    }
    const nlohmann::json output = CliJson(arguments + more);
    for (const auto& [pointer, value] : check["expect"].items())
      EXPECT_EQ(output.at(nlohmann::json::json_pointer(pointer)), value)
          << line;
  }
  EXPECT_GT(count, 0);
}

TEST(KeptFormats, NetworkFilesAndTokensOpen) {
  EXPECT_EQ(KeptOf("network").size(), kNetworkFormatVersion);
  for (const char* kind : {"network", "token"}) {
    for (const fs::path& folder : KeptOf(kind)) RunChecks(folder, {});
  }
}

TEST(KeptFormats, StoresOpenAndRestore) {
  for (const fs::path& kept : KeptOf("store")) {
    const TempFolder folder;
    fs::copy(kept / "store.db", folder.Path("opened.db"));
    fs::copy(kept / "store.db", folder.Path("backup.db"));
    const std::string restored = NewStore(folder);
    EXPECT_EQ(
        RunProgram("recourse-server",
                   {"restore", folder.Path("backup.db"), "--store", restored})
            .code,
        0);
    for (const std::string& store : {folder.Path("opened.db"), restored})
      RunChecks(kept, Server({}, store).flag());
  }
}

}  // namespace
}  // namespace recourse::test
