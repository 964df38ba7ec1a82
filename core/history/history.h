// Logs of travel times. docs/fitting.md gives their forms.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/base/progress.h"
#include "core/formats/table/header.h"
#include "core/formats/table/times.h"
#include "core/formats/text_reader.h"
#include "core/network/network_builder.h"
#include "core/network/window.h"

namespace recourse {

struct Reading {
  int64_t time;  // In seconds on the local clock.
  ArcId arc;
  double cost;  // In the network's unit. Infinity for a closure.
};

struct HistoryOptions {
  enum class Zero : uint8_t { kUnsaid, kClosure, kGap };

  TextOptions text;
  TableOptions table;
  TimeOptions time;
  Zero zero_speed = Zero::kUnsaid;
  // The reader only checks that the times can tell who is in it.
  Window window;
};

using ReadingSink = std::function<absl::Status(const Reading&)>;

// Streams the files' readings to `sink`, in their order. Returns warnings.
// Errors name the file and the line.
absl::StatusOr<Warnings> ReadHistory(std::span<const std::string> paths,
                                     const Network& network,
                                     const HistoryOptions& options,
                                     const ReadingSink& sink,
                                     const Progress& progress = {});

}  // namespace recourse
