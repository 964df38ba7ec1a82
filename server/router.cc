#include "server/router.h"

#include <optional>
#include <utility>

#include "core/base/status.h"
#include "core/policy/look_up.h"
#include "proto/convert.h"
#include "proto/names.h"
#include "server/base/failures.h"

namespace recourse {
namespace {

// Beyond these, even a look-up is too slow for a gRPC thread.
constexpr int kLongestQuickRoute = 64;
constexpr size_t kLongestQuickToken = 8192;

Router::ResponseOr Respond(absl::StatusOr<HopAnswer> answer,
                           const NetworkVersion& latest, const Served& served) {
  if (!answer.ok()) return std::move(answer).status();
  answer->stale = served.IsStale(latest);
  return ToProto(*std::move(answer), served.version->stored().version);
}

void Fill(const LookedUp& answers, v1::LookUpHopsResponse& response) {
  response.mutable_actions()->Reserve(static_cast<int>(answers.actions.size()));
  for (const Action action : answers.actions)
    response.add_actions(static_cast<v1::Action>(action));
  response.mutable_arcs()->Add(answers.arcs.begin(), answers.arcs.end());
  response.mutable_expected_costs()->Add(answers.expected_costs.begin(),
                                         answers.expected_costs.end());
  response.mutable_off_model()->Add(answers.off_model.begin(),
                                    answers.off_model.end());
  response.mutable_on_time_probabilities()->Add(answers.on_time.begin(),
                                                answers.on_time.end());
}

}  // namespace

Router::Router(Catalog& catalog, PolicyCache& cache, int threads)
    : catalog_(catalog), cache_(cache), searchers_(threads) {}

bool Router::MayBeLate(const absl::Status& status) const {
  return absl::IsNotFound(status) && FieldOf(status).empty() &&
         catalog_.follower() != nullptr;
}

// The spec is not checked: one that is found in the cache has been.
absl::StatusOr<Router::Aim> Router::AimOf(const std::string& network,
                                          const v1::PolicySpec& spec,
                                          const std::string& token) const {
  const absl::StatusOr<std::string> id = ParseNetworkName(network);
  if (!id.ok()) return InField("network", id.status());
  Aim aim;
  RECOURSE_ASSIGN_OR_RETURN(aim.version, catalog_.Get(*id));
  RECOURSE_ASSIGN_OR_RETURN(aim.spec, FromProto(spec));
  if (aim.spec.destination.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(aim.spec.destination,
                              DestinationOf({.token = token}));
  }
  const Network& base = aim.version->network();
  if (aim.spec.model == Model::kDefault) aim.spec.model = DefaultModel(base);
  const absl::StatusOr<NodeId> destination = base.GetNode(aim.spec.destination);
  if (!destination.ok()) return InField("destination", destination.status());
  aim.spec.destination = base.id(*destination);
  return aim;
}

std::optional<Router::ResponseOr> Router::AnswerNow(
    const v1::NextHopRequest& request) const {
  if (request.route_ahead() > kLongestQuickRoute ||
      request.token().size() > kLongestQuickToken)
    return std::nullopt;
  return Guarded([&]() -> std::optional<ResponseOr> {
    const absl::StatusOr<Aim> aimed =
        AimOf(request.network(), request.spec(), request.token());
    if (MayBeLate(aimed.status())) return std::nullopt;
    if (!aimed.ok()) return aimed.status();
    const Aim& aim = *aimed;
    const std::optional<Served> served =
        cache_.Peek(*aim.version, aim.spec, PolicyCache::Age::kAny);
    if (!served) return std::nullopt;
    if (!served->solution.ok()) return served->solution.status();
    auto answer = AnswerHopQuickly(*(*served->solution)->policy,
                                   FromProto(request), aim.version->closures());
    if (!answer) return std::nullopt;
    return Respond(*std::move(answer), *aim.version, *served);
  });
}

void Router::WhenReady(const std::function<absl::StatusOr<Aim>()>& take_aim,
                       const Caller& caller, const Finish& fail,
                       const Decide& decide) {
  const absl::StatusOr<Aim> aim = Guarded(take_aim);
  if (!MayBeLate(aim.status())) return WhenSolved(aim, caller, fail, decide);
  catalog_.follower()->After([this, take_aim, &caller, fail, decide] {
    WhenSolved(Guarded(take_aim), caller, fail, decide);
  });
}

void Router::WhenSolved(const absl::StatusOr<Aim>& aim, const Caller& caller,
                        const Finish& fail, const Decide& decide) {
  const absl::Status valid =
      aim.ok() ? Resolve(aim->spec, aim->version->network()).status()
               : aim.status();
  if (!valid.ok()) return fail(valid);
  const auto then = [this, &caller, fail, decide,
                     asked = aim->version](const Served& served) {
    if (!served.solution.ok()) return fail(served.solution.status());
    searchers_.Submit(caller, [this, decide, asked, served] {
      // An arc may have been closed during the wait.
      const VersionHandle latest =
          catalog_.Get(asked->stored().id).value_or(asked);
      decide(latest->parts().family == asked->parts().family ? *latest : *asked,
             served);
    });
  };
  if (const auto served =
          cache_.Peek(*aim->version, aim->spec, PolicyCache::Age::kAny))
    return then(*served);
  cache_.Acquire(aim->version, aim->spec, PolicyCache::Age::kAny, caller, then);
}

void Router::Answer(const v1::NextHopRequest& request, const Caller& caller,
                    const Reply& reply) {
  const auto decide = [this, &request, &caller, reply](
                          const NetworkVersion& latest, const Served& served) {
    ResponseOr response;
    const absl::Status status =
        cache_.RunLimited(caller.gone, [&](const Progress& progress) {
          response =
              Respond(AnswerHop(*(*served.solution)->policy, FromProto(request),
                                progress, latest.closures()),
                      latest, served);
          return response.status();
        });
    reply(status.ok() ? std::move(response) : status);
  };
  WhenReady(
      [this, &request] {
        return AimOf(request.network(), request.spec(), request.token());
      },
      caller, reply, decide);
}

void Router::LookUp(const v1::LookUpHopsRequest& request,
                    v1::LookUpHopsResponse& response, const Caller& caller,
                    const Finish& reply) {
  const auto decide = [this, &request, &response, &caller, reply](
                          const NetworkVersion& latest, const Served& served) {
    reply(cache_.RunLimited(
        caller.gone, [&](const Progress& progress) -> absl::Status {
          const LookUps vehicles = {
              {request.at().begin(), request.at().end()},
              {request.came_by().begin(), request.came_by().end()},
              {request.costs().data(),
               static_cast<size_t>(request.costs_size())},
              {request.elapsed().data(),
               static_cast<size_t>(request.elapsed_size())}};
          RECOURSE_ASSIGN_OR_RETURN(
              const LookedUp answers,
              LookUpHops(*(*served.solution)->policy, vehicles, progress,
                         latest.closures()));
          Fill(answers, response);
          response.set_network_version(served.version->stored().version);
          response.set_stale(served.IsStale(latest));
          return absl::OkStatus();
        }));
  };
  WhenReady(
      [this, &request] { return AimOf(request.network(), request.spec(), ""); },
      caller, reply, decide);
}

}  // namespace recourse
