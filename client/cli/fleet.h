// How simulated trips are shown.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "client/cli/backend.h"
#include "core/evaluation/statistics.h"
#include "core/formats/json_writer.h"

namespace recourse::cli {

// Drives trips on the backend's advice, and shows the progress.
absl::StatusOr<std::vector<TripResult>> DriveFleet(
    Backend& backend, const Network& network, const PolicySpec& spec,
    Model world, const SimulationOptions& options);

// These write members of an object that is already open.
void Add(const FleetStatistics& fleet, JsonWriter& json);
void AddSaving(const std::optional<Sampled>& saving, JsonWriter& json);
void AddTraces(std::span<const TripResult> trips, JsonWriter& json);

std::string DescribeTraces(std::span<const TripResult> trips);

// "4.10% ± 0.20%".
std::string DescribeSaving(const Sampled& saving);

}  // namespace recourse::cli
