// How the replay of trips against deadlines is shown.
#pragma once

#include <span>
#include <string>

#include "core/evaluation/punctuality.h"
#include "core/formats/json_writer.h"

namespace recourse::cli {

void Add(std::span<const Punctuality> budgets, JsonWriter& json);
std::string Describe(std::span<const Punctuality> budgets);

}  // namespace recourse::cli
