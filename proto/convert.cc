#include "proto/convert.h"

#include <utility>

#include "core/base/status.h"
#include "proto/names.h"
#include "proto/update.h"

namespace recourse {
namespace {

void Fill(Step step, v1::Step& message) {
  message.set_arc(std::move(step.arc));
  message.set_to(std::move(step.to));
  for (const Point& point : step.geometry) {
    v1::Point& added = *message.add_geometry();
    added.set_x(point.x);
    added.set_y(point.y);
  }
}

bool IsKnown(v1::Action action) {
  return action != v1::ACTION_UNSPECIFIED && v1::Action_IsValid(action);
}

Step StepOf(const v1::Step& message) {
  Step step = {message.arc(), message.to()};
  for (const v1::Point& point : message.geometry()) {
    step.geometry.push_back({point.x(), point.y()});
  }
  return step;
}

std::optional<double> IfSet(bool set, double value) {
  return set ? std::optional(value) : std::nullopt;
}

void Fill(const LeaveBy& leave_by, v1::LeaveBy& message) {
  for (const LeaveBy::Row& row : leave_by.rows) {
    v1::LeaveBy::Row& added = *message.add_rows();
    added.set_budget(row.budget);
    added.set_on_time_probability(row.on_time);
    added.set_fixed_route_on_time_probability(row.fixed_route_on_time);
  }
  message.set_confidence(leave_by.confidence);
  if (leave_by.least_budget) message.set_least_budget(*leave_by.least_budget);
  if (const auto budget = leave_by.fixed_route_least_budget)
    message.set_fixed_route_least_budget(*budget);
}

LeaveBy LeaveByOf(const v1::LeaveBy& message) {
  LeaveBy leave_by = {
      .confidence = message.confidence(),
      .least_budget = IfSet(message.has_least_budget(), message.least_budget()),
      .fixed_route_least_budget = IfSet(message.has_fixed_route_least_budget(),
                                        message.fixed_route_least_budget())};
  for (const v1::LeaveBy::Row& row : message.rows())
    leave_by.rows.push_back({row.budget(), row.on_time_probability(),
                             row.fixed_route_on_time_probability()});
  return leave_by;
}

}  // namespace

v1::Error ToProto(const absl::Status& error) {
  v1::Error message;
  message.set_code(error.raw_code());
  message.set_message(std::string(MessageOf(error)));
  message.set_field(FieldOf(error));
  return message;
}

absl::Status FromProto(const v1::Error& error) {
  const auto code = error.code() == 0
                        ? absl::StatusCode::kUnknown
                        : static_cast<absl::StatusCode>(error.code());
  return {code, error.message()};
}

v1::PolicySpec ToProto(const PolicySpec& spec) {
  v1::PolicySpec message;
  message.set_destination(spec.destination);
  message.set_model(static_cast<v1::Model>(spec.model));
  message.set_method(static_cast<v1::Method>(spec.method));
  if (spec.give_up_cost != kInfinity) {
    message.set_give_up_cost(spec.give_up_cost);
  }
  if (spec.max_revisits) message.set_max_revisits(*spec.max_revisits);
  message.set_seed(spec.seed);
  message.set_restart_cost(spec.restart_cost);
  if (spec.depth) message.set_depth(*spec.depth);
  if (spec.budget) message.set_budget(*spec.budget);
  if (spec.tolerance != kUsualTolerance) message.set_tolerance(spec.tolerance);
  message.set_learn_by_paying(spec.learn_by_paying);
  message.set_replan_from_origin(spec.replan_from_origin);
  if (spec.deadline) message.set_deadline(*spec.deadline);
  if (spec.earliest) message.set_earliest(*spec.earliest);
  if (spec.latest) message.set_latest(*spec.latest);
  if (spec.early_penalty != 1) message.set_early_penalty(spec.early_penalty);
  if (spec.late_penalty != 1) message.set_late_penalty(spec.late_penalty);
  if (spec.time_step) message.set_time_step(*spec.time_step);
  if (spec.departure)
    SetSeconds(*spec.departure, *message.mutable_departure_time());
  return message;
}

absl::StatusOr<PolicySpec> FromProto(const v1::PolicySpec& spec) {
  if (!v1::Model_IsValid(spec.model())) {
    return InField("model", Invalid("{} is not a model", +spec.model()));
  }
  if (!v1::Method_IsValid(spec.method())) {
    return InField("method", Invalid("{} is not a method", +spec.method()));
  }
  PolicySpec result = {.destination = spec.destination(),
                       .model = static_cast<Model>(spec.model()),
                       .method = static_cast<Method>(spec.method()),
                       .seed = spec.seed(),
                       .restart_cost = spec.restart_cost(),
                       .learn_by_paying = spec.learn_by_paying(),
                       .replan_from_origin = spec.replan_from_origin()};
  if (spec.has_depth()) result.depth = spec.depth();
  if (spec.has_budget()) result.budget = spec.budget();
  if (spec.has_tolerance()) result.tolerance = spec.tolerance();
  if (spec.has_give_up_cost()) result.give_up_cost = spec.give_up_cost();
  if (spec.has_max_revisits()) result.max_revisits = spec.max_revisits();
  if (spec.has_deadline()) result.deadline = spec.deadline();
  if (spec.has_earliest()) result.earliest = spec.earliest();
  if (spec.has_latest()) result.latest = spec.latest();
  if (spec.has_early_penalty()) result.early_penalty = spec.early_penalty();
  if (spec.has_late_penalty()) result.late_penalty = spec.late_penalty();
  if (spec.has_time_step()) result.time_step = spec.time_step();
  if (spec.has_departure_time())
    result.departure = SecondsOf(spec.departure_time());
  return result;
}

v1::NextHopRequest ToProto(std::string_view network_id, const PolicySpec& spec,
                           const HopRequest& request) {
  v1::NextHopRequest message;
  message.set_network(NetworkName(network_id));
  *message.mutable_spec() = ToProto(spec);
  message.mutable_spec()->set_destination(request.destination);
  message.set_at(request.at);
  for (const auto& [arc, cost] : request.costs) {
    (*message.mutable_costs())[arc] = cost;
  }
  if (request.state) message.set_state(*request.state);
  message.set_came_by(request.came_by);
  if (request.paid) message.set_paid(*request.paid);
  message.set_token(request.token);
  message.set_route_ahead(request.route_ahead);
  message.set_failed(request.failed);
  if (request.heading) message.set_heading(*request.heading);
  message.set_geometry(request.geometry);
  message.set_alternatives(request.alternatives);
  if (request.elapsed) message.set_elapsed(*request.elapsed);
  if (request.deadline) message.set_deadline(*request.deadline);
  if (request.time) SetSeconds(*request.time, *message.mutable_time());
  return message;
}

HopRequest FromProto(const v1::NextHopRequest& request) {
  HopRequest result = {.destination = request.spec().destination(),
                       .at = request.at(),
                       .came_by = request.came_by(),
                       .token = request.token(),
                       .route_ahead = request.route_ahead(),
                       .failed = request.failed(),
                       .geometry = request.geometry(),
                       .alternatives = request.alternatives()};
  if (request.has_heading()) result.heading = request.heading();
  result.costs.reserve(request.costs().size());
  for (const auto& [arc, cost] : request.costs()) {
    result.costs.emplace_back(arc, cost);
  }
  if (request.has_state()) result.state = request.state();
  if (request.has_paid()) result.paid = request.paid();
  if (request.has_elapsed()) result.elapsed = request.elapsed();
  if (request.has_deadline()) result.deadline = request.deadline();
  if (request.has_time()) result.time = SecondsOf(request.time());
  return result;
}

v1::NextHopResponse ToProto(HopAnswer answer, int64_t network_version) {
  v1::NextHopResponse message;
  message.set_action(static_cast<v1::Action>(answer.action));
  if (answer.action == Action::kGo) {
    Fill(std::move(answer.step), *message.mutable_step());
  }
  message.set_expected_cost(answer.expected_cost);
  message.set_off_model(answer.off_model);
  for (Step& step : answer.route_ahead) {
    Fill(std::move(step), *message.add_route_ahead());
  }
  for (HopAlternative& other : answer.alternatives) {
    v1::Alternative& added = *message.add_alternatives();
    added.set_action(static_cast<v1::Action>(other.action));
    if (other.action == Action::kGo)
      Fill(std::move(other.step), *added.mutable_step());
    added.set_expected_cost(other.expected_cost);
    if (other.on_time) added.set_on_time_probability(*other.on_time);
  }
  if (answer.on_time) message.set_on_time_probability(*answer.on_time);
  if (answer.elapsed) message.set_elapsed(*answer.elapsed);
  message.set_token(std::move(answer.token));
  message.set_network_version(network_version);
  message.set_stale(answer.stale);
  if (!answer.at.empty()) message.set_at(std::move(answer.at));
  if (!answer.came_by.empty()) message.set_came_by(std::move(answer.came_by));
  return message;
}

absl::StatusOr<HopAnswer> FromProto(const v1::NextHopResponse& response) {
  if (!IsKnown(response.action())) {
    return Error(
        absl::StatusCode::kUnimplemented,
        "the server advises action {}, which this client does not know",
        +response.action());
  }
  HopAnswer answer = {
      .action = static_cast<Action>(response.action()),
      .step = StepOf(response.step()),
      .expected_cost = response.expected_cost(),
      .off_model = response.off_model(),
      .token = response.token(),
      .at = response.at(),
      .came_by = response.came_by(),
      .stale = response.stale(),
      .on_time = IfSet(response.has_on_time_probability(),
                       response.on_time_probability()),
      .elapsed = IfSet(response.has_elapsed(), response.elapsed())};
  for (const v1::Step& step : response.route_ahead()) {
    answer.route_ahead.push_back(StepOf(step));
  }
  for (const v1::Alternative& other : response.alternatives()) {
    if (!IsKnown(other.action())) continue;
    answer.alternatives.push_back(
        {static_cast<Action>(other.action()), StepOf(other.step()),
         other.expected_cost(),
         IfSet(other.has_on_time_probability(), other.on_time_probability())});
  }
  return answer;
}

absl::StatusOr<HopAnswer> FromProto(const v1::NextHopResult& result) {
  if (result.has_error()) return FromProto(result.error());
  return FromProto(result.response());
}

v1::Report ToProto(const Report& report) {
  v1::Report message;
  *message.mutable_spec() = ToProto(report.spec);
  message.set_cost_unit(report.cost_unit);
  message.set_exact(report.exact);
  message.set_solve_seconds(report.solve_seconds);
  message.mutable_warnings()->Add(report.warnings.begin(),
                                  report.warnings.end());
  if (report.estimate) {
    v1::Estimate& estimate = *message.mutable_estimate();
    estimate.set_expected_cost(report.estimate->expected_cost);
    estimate.set_lower_bound(report.estimate->lower_bound);
    estimate.set_upper_bound(report.estimate->upper_bound);
    if (const auto error = report.estimate->standard_error) {
      estimate.set_standard_error(*error);
    }
    if (const auto chance = report.estimate->on_time)
      estimate.set_on_time_probability(*chance);
  }
  if (const auto chance = report.fixed_route_on_time)
    message.set_fixed_route_on_time_probability(*chance);
  if (report.leave_by) Fill(*report.leave_by, *message.mutable_leave_by());
  if (const auto error = report.fixed_route_standard_error) {
    message.set_fixed_route_standard_error(*error);
  }
  message.set_policy_cost(report.policy_cost);
  message.set_fixed_route_cost(report.fixed_route_cost);
  if (const auto saving = report.saving()) message.set_saving(*saving);
  return message;
}

absl::StatusOr<Report> FromProto(const v1::Report& report) {
  Report result = {
      .cost_unit = report.cost_unit(),
      .exact = report.exact(),
      .solve_seconds = report.solve_seconds(),
      .warnings = {report.warnings().begin(), report.warnings().end()},
      .policy_cost = report.policy_cost(),
      .fixed_route_cost = report.fixed_route_cost()};
  RECOURSE_ASSIGN_OR_RETURN(result.spec, FromProto(report.spec()));
  if (report.has_estimate()) {
    const v1::Estimate& estimate = report.estimate();
    result.estimate = {.expected_cost = estimate.expected_cost(),
                       .lower_bound = estimate.lower_bound(),
                       .upper_bound = estimate.upper_bound(),
                       .on_time = IfSet(estimate.has_on_time_probability(),
                                        estimate.on_time_probability()),
                       .bounds_on_time = result.spec.deadline.has_value()};
    if (estimate.has_standard_error()) {
      result.estimate->standard_error = estimate.standard_error();
    }
  }
  if (report.has_fixed_route_on_time_probability())
    result.fixed_route_on_time = report.fixed_route_on_time_probability();
  if (report.has_leave_by()) result.leave_by = LeaveByOf(report.leave_by());
  if (report.has_fixed_route_standard_error()) {
    result.fixed_route_standard_error = report.fixed_route_standard_error();
  }
  return result;
}

}  // namespace recourse
