// Each of these declares one command, and is in the file of that name in
// commands/.
#pragma once

#include "client/cli/command.h"

namespace recourse::cli {

void AddSolve(const Command& root);
void AddView(const Command& root);
void AddLeaveBy(const Command& root);
void AddNext(const Command& root);
void AddDrive(const Command& root);
void AddSimulate(const Command& root);
void AddCompare(const Command& root);
void AddFlows(const Command& root);
void AddWaiting(const Command& root);
void AddSweep(const Command& root);
void AddMatrix(const Command& root);
void AddImport(const Command& root);
void AddFit(const Command& root);
void AddReplay(const Command& root);
void AddGenerate(const Command& root);
void AddUpload(const Command& root);
void AddUpdate(const Command& root);
void AddVersions(const Command& root);
void AddRollback(const Command& root);
void AddList(const Command& root);
void AddShow(const Command& root);
void AddDownload(const Command& root);
void AddDelete(const Command& root);
void AddPin(const Command& root);
void AddHealth(const Command& root);
void AddLoad(const Command& root);

}  // namespace recourse::cli
