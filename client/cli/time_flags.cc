#include "client/cli/time_flags.h"

#include "client/cli/flags.h"
#include "core/history/instant.h"

namespace recourse::cli {
namespace {

absl::StatusOr<TypedCost> ParseStep(std::string_view text) {
  RECOURSE_ASSIGN_OR_RETURN(const TypedCost step, ParseDuration(text));
  if (step.number == 0) return Invalid("must be more than zero");
  return step;
}

}  // namespace

absl::StatusOr<TypedCost> ParseDuration(std::string_view text) {
  RECOURSE_ASSIGN_OR_RETURN(const TypedCost cost, ParseCost(text));
  if (cost.number >= 0 && cost.number < kInfinity) return cost;
  return Invalid("expected a finite cost, zero or more, found {}", Quote(text));
}

absl::StatusOr<std::optional<double>> InstantOf(const std::string& text,
                                                std::string_view flag,
                                                const Units& units) {
  if (text.empty()) return std::nullopt;
  const absl::StatusOr<double> instant = ReadInstant(text, units.time_zone);
  if (!instant.ok()) return WrongCall(MessageOf(At(flag, instant.status())));
  return *instant;
}

const TimeFlags& TimeFlags::Declare(const Command& command) {
  auto& flags = command.Keep<TimeFlags>();
  command.Heading("Time");
  command.Parsed({"--deadline", "T",
                  "Maximise the chance of arriving within this, as in 45min"},
                 flags.deadline_, ParseDuration);
  command.Parsed({"--earliest", "T", "A trip that arrives sooner is early"},
                 flags.earliest_, ParseDuration);
  command.Parsed({"--latest", "T", "A trip that takes longer is late"},
                 flags.latest_, ParseDuration);
  command.Number(
      {"--early-penalty", "RATE", "What each unit early adds to the cost"},
      flags.early_penalty_, 0, 1e9);
  command.Number(
      {"--late-penalty", "RATE", "What each unit late adds to the cost"},
      flags.late_penalty_, 0, 1e9);
  command.Text({"--depart", "TIME",
                "When trips start, on a network with periods: now, 07:30 or a "
                "date and time"},
               flags.departure_);
  command.Parsed({"--time-step", "S",
                  "Count time in these (default: chosen and reported)"},
                 flags.time_step_, ParseStep);
  return flags;
}

absl::Status TimeFlags::AddTo(PolicySpec& spec, const Units& units) const {
  if (deadline_ && (earliest_ || latest_))
    return WrongCall("--deadline cannot go with --earliest or --latest");
  for (const auto& [flag, typed, out] :
       {std::tuple{"--deadline", &deadline_, &spec.deadline},
        {"--earliest", &earliest_, &spec.earliest},
        {"--latest", &latest_, &spec.latest},
        {"--time-step", &time_step_, &spec.time_step}}) {
    if (!*typed) continue;
    RECOURSE_ASSIGN_OR_RETURN(*out, Convert(**typed, flag, units.cost_unit));
  }
  spec.early_penalty = early_penalty_;
  spec.late_penalty = late_penalty_;
  RECOURSE_ASSIGN_OR_RETURN(spec.departure,
                            InstantOf(departure_, "--depart", units));
  return absl::OkStatus();
}

}  // namespace recourse::cli
