#include "client/cli/dispatcher.h"

#include <algorithm>
#include <set>

#include "client/cli/describe.h"
#include "core/base/text.h"
#include "core/formats/json_parser.h"
#include "core/history/instant.h"

namespace recourse::cli {
namespace {

// An endless stream of trips must not take endless memory.
constexpr size_t kEndedTripsKept = 100'000;

absl::Status ReadCosts(const JsonValue& json, HopRequest& request) {
  if (json.kind != JsonValue::Kind::kObject) {
    return Expected("an object of costs by arc id", json);
  }
  std::set<std::string_view> arcs;
  for (const JsonValue& member : json.items) {
    if (member.kind == JsonValue::Kind::kNull) continue;
    if (!arcs.insert(member.key).second) {
      return Invalid("arc {} is there twice", Quote(member.key));
    }
    RECOURSE_RETURN_IF_ERROR(
        At("arc " + Quote(member.key),
           Read(member, request.costs.emplace_back(member.key, 0).second)));
  }
  return absl::OkStatus();
}

absl::Status ReadClock(const JsonValue& json, const std::string& zone,
                       HopRequest& request) {
  if (json.kind != JsonValue::Kind::kString &&
      json.kind != JsonValue::Kind::kNumber)
    return Expected("a time such as \"2026-03-30T07:30:00+02:00\"", json);
  RECOURSE_ASSIGN_OR_RETURN(request.time, ReadInstant(json.text, zone));
  return absl::OkStatus();
}

absl::Status ReadLine(const JsonValue& line, std::string& trip,
                      HopRequest& request) {
  std::string token;
  RECOURSE_RETURN_IF_ERROR(
      JsonObject(line, {"trip", "to", "at", "costs", "state", "came_by", "paid",
                        "failed", "token", "elapsed", "deadline", "time",
                        "route_ahead", "heading", "geometry", "alternatives"})
          .Get("trip", trip)
          .Get("to", request.destination)
          .Get("at", request.at)
          .Get("state", request.state)
          .Get("came_by", request.came_by)
          .Get("paid", request.paid)
          .Get("failed", request.failed)
          .Get("token", token)
          .Get("elapsed", request.elapsed)
          .Get("deadline", request.deadline)
          .Get("route_ahead", request.route_ahead)
          .Get("heading", request.heading)
          .Get("geometry", request.geometry)
          .Get("alternatives", request.alternatives)
          .status());
  if (line.Find("trip") == nullptr && token.empty()) {
    return Invalid("trip: an id is required");
  }
  if (const JsonValue* costs = line.Find("costs")) {
    RECOURSE_RETURN_IF_ERROR(At("costs", ReadCosts(*costs, request)));
  }
  const absl::StatusOr<std::string> bytes = ParseTokenText(token);
  if (bytes.ok()) request.token = *bytes;
  return At("token", bytes.status());
}

// A number stays a number, so that a program finds the id that it sent.
void EchoTrip(const JsonValue* trip, JsonWriter& json) {
  std::string id;
  if (trip == nullptr || !Read(*trip, id).ok()) {
    json.Key("trip").Raw("null");
  } else if (trip->kind == JsonValue::Kind::kNumber) {
    json.Key("trip").Raw(id);
  } else {
    json.Field("trip", id);
  }
}

}  // namespace

std::string Dispatcher::Answer(std::string_view line) {
  const absl::StatusOr<JsonValue> parsed = ParseJsonLine(line);
  const absl::StatusOr<HopAnswer> answer =
      parsed.ok() ? Advise(*parsed) : parsed.status();
  JsonWriter json;
  EchoTrip(parsed.ok() ? parsed->Find("trip") : nullptr, json.BeginObject());
  if (answer.ok()) {
    Add(*answer, json);
  } else {
    json.Field("error", MessageOf(answer.status()));
  }
  return json.EndObject().Take();
}

absl::StatusOr<HopAnswer> Dispatcher::Advise(const JsonValue& line) {
  std::string trip;
  HopRequest request = defaults_;
  RECOURSE_RETURN_IF_ERROR(ReadLine(line, trip, request));
  if (const JsonValue* time = line.Find("time"))
    RECOURSE_RETURN_IF_ERROR(
        At("time", ReadClock(*time, backend_.units().time_zone, request)));
  if (const auto known = trips_.find(trip);
      request.token.empty() && known != trips_.end()) {
    // An id that turns up elsewhere after its trip ended starts another.
    const auto& [token, ended_at] = known->second;
    if (ended_at.empty() || ended_at == request.at) request.token = token;
  }
  if (request.destination.empty() && request.token.empty()) {
    if (spec_.destination.empty()) {
      return Invalid("to: a trip needs a destination, here or with --to");
    }
    request.destination = spec_.destination;
  }
  RECOURSE_ASSIGN_OR_RETURN(HopAnswer answer, backend_.NextHop(spec_, request));
  if (line.Find("trip") != nullptr) Remember(trip, request.at, answer);
  return answer;
}

void Dispatcher::Remember(const std::string& trip, const std::string& at,
                          const HopAnswer& answer) {
  const bool ended =
      answer.action != Action::kGo && answer.action != Action::kWait;
  trips_[trip] = {answer.token, ended ? at : ""};
  if (ended) ended_.push_back(trip);
  if (ended_.size() <= kEndedTripsKept) return;
  const auto oldest = trips_.find(ended_.front());
  if (oldest != trips_.end() && !oldest->second.ended_at.empty()) {
    trips_.erase(oldest);
  }
  ended_.pop_front();
}

}  // namespace recourse::cli
