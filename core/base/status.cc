#include "core/base/status.h"

#include "absl/strings/cord.h"

namespace recourse {
namespace {

constexpr const char* kFieldPayload = "recourse/field";

}  // namespace

absl::Status At(std::string_view place, const absl::Status& status) {
  if (status.ok()) return status;
  absl::Status placed =
      Error(status.code(), "{}: {}", place, MessageOf(status));
  if (auto field = status.GetPayload(kFieldPayload)) {
    placed.SetPayload(kFieldPayload, *std::move(field));
  }
  return placed;
}

absl::Status InField(std::string_view field, const absl::Status& status) {
  if (status.ok()) return status;
  absl::Status placed = At(field, status);
  placed.SetPayload(kFieldPayload, absl::Cord(std::string(field)));
  return placed;
}

std::string FieldOf(const absl::Status& status) {
  const auto field = status.GetPayload(kFieldPayload);
  return field ? std::string(*field) : std::string();
}

}  // namespace recourse
