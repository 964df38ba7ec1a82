// The groups of flags that say how to read and write files.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "client/cli/command.h"
#include "core/evaluation/flows.h"
#include "core/formats/import.h"
#include "core/history/history.h"

namespace recourse::cli {

// A flag that is repeated, as KEY=VALUE.
void DeclarePairs(const Command& command, const Flag& flag,
                  std::map<std::string, std::string>& pairs);
// Encodings, decimal marks and bad rows.
void DeclareTextFlags(const Command& command, TextOptions& text,
                      TableOptions& table);

// Reads nodes from the column `node` of a CSV file, with the column `trips` if
// `counted`, and otherwise one each.
absl::StatusOr<Demand> ReadNodes(const std::string& path,
                                 const ImportOptions& options, bool counted);

// How to read a network file.
class ImportFlags {
 public:
  static const ImportFlags& Declare(const Command& command);

  const ImportOptions& options() const { return options_; }
  // Whether one was given that applies to nothing but a network file.
  bool any() const;
  // Shows the warnings.
  absl::StatusOr<BuiltNetwork> Read(const std::string& path) const;

 private:
  ImportOptions options_;
};

void ShowSummary(const BuiltNetwork& built);

// The arguments HISTORY..., and how to read them.
class HistoryFlags {
 public:
  // Histories share `import`'s flags for encodings, decimals and bad rows.
  static const HistoryFlags& Declare(const Command& command,
                                     const ImportFlags& import);

  const Window& window() const { return options_.window; }
  const std::optional<absl::TimeZone>& zone() const {
    return options_.time.zone;
  }
  // Gives all the readings, also those outside the window, and shows the
  // warnings.
  absl::Status Read(const Network& network, const ReadingSink& sink) const;

 private:
  std::vector<std::string> paths_;
  HistoryOptions options_;
  const ImportFlags* import_ = nullptr;
};

// Where to write a network file.
class OutputFlags {
 public:
  static const OutputFlags& Declare(const Command& command);

  absl::Status Write(const ByteProducer& produce) const;
  absl::Status Write(const Network& network) const;

 private:
  std::string path_ = "-";
};

}  // namespace recourse::cli
