#include <cstdio>
#include <exception>
#include <new>

#include "client/cli/commands.h"
#include "core/base/heap.h"

namespace recourse::cli {
namespace {

void Declare(const Command& root) {
  for (const auto add :
       {AddSolve,    AddView,     AddLeaveBy,  AddNext,     AddDrive,
        AddSimulate, AddCompare,  AddFlows,    AddWaiting,  AddSweep,
        AddMatrix,   AddImport,   AddFit,      AddReplay,   AddGenerate,
        AddUpload,   AddUpdate,   AddVersions, AddRollback, AddList,
        AddShow,     AddDownload, AddDelete,   AddPin,      AddHealth,
        AddLoad}) {
    add(root);
  }
  root.Examples(R"(
  recourse generate city -o city.json
  recourse solve city.json --from 0 --to 1599
  recourse upload city city.json --server 127.0.0.1:50051
  recourse simulate city --server 127.0.0.1:50051 --from 0 --to 1599

Each command has a --help of its own.)");
}

}  // namespace
}  // namespace recourse::cli

int main(int argc, char** argv) try {
  recourse::KeepFreedMemory();
  return recourse::cli::Command::Main(
      argc, argv, "Routes vehicles on networks whose costs are random.",
      recourse::cli::Declare);
} catch (const std::bad_alloc&) {
  std::fputs("error: out of memory\n", stderr);
  return 1;
} catch (const std::exception& exception) {
  std::fprintf(stderr, "error: %s\n", exception.what());
  return 1;
}
