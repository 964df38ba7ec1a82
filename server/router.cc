#include "server/router.h"

#include <optional>
#include <utility>

#include "core/base/status.h"
#include "proto/convert.h"
#include "proto/names.h"
#include "server/failures.h"

namespace recourse {
namespace {

constexpr size_t kLongestQueue = 100'000;
// Beyond these, even a look-up is too slow for a gRPC thread.
constexpr int kLongestQuickRoute = 64;
constexpr size_t kLongestQuickToken = 8192;

}  // namespace

struct Router::Query {
  Gone gone;
  Reply reply;
  VersionHandle version;
  PolicySpec spec;
  HopRequest request;

  void Finish(absl::StatusOr<HopAnswer> answer) const {
    if (answer.ok()) {
      reply(ToProto(*std::move(answer), version->stored.version));
    } else {
      reply(std::move(answer).status());
    }
  }
};

Router::Router(const Catalog& catalog, PolicyCache& cache, int threads)
    : catalog_(catalog), cache_(cache), searchers_(threads, kLongestQueue) {}

absl::Status Router::Prepare(const v1::NextHopRequest& request,
                             Query& query) const {
  const absl::StatusOr<std::string> id = ParseNetworkName(request.network());
  if (!id.ok()) return InField("network", id.status());
  RECOURSE_ASSIGN_OR_RETURN(query.version, catalog_.Get(*id));
  query.request = FromProto(request);
  RECOURSE_ASSIGN_OR_RETURN(PolicySpec spec, FromProto(request.spec()));
  RECOURSE_ASSIGN_OR_RETURN(spec.destination, DestinationOf(query.request));
  RECOURSE_ASSIGN_OR_RETURN(query.spec,
                            Resolve(std::move(spec), query.version->network()));
  return absl::OkStatus();
}

void Router::Answer(const v1::NextHopRequest& request, Gone gone, Reply reply) {
  const auto query = std::make_shared<Query>(
      Query{.gone = std::move(gone), .reply = std::move(reply)});
  const absl::Status status = Guarded([&] { return Prepare(request, *query); });
  if (!status.ok()) {
    query->Finish(status);
    return;
  }
  cache_.Acquire(
      query->version, query->spec, query->gone,
      [this, query](const SolutionOr& solution) { Decide(query, solution); });
}

void Router::Decide(const std::shared_ptr<Query>& query,
                    const SolutionOr& solution) {
  if (!solution.ok()) {
    query->Finish(solution.status());
    return;
  }
  const HopRequest& request = query->request;
  if (request.route_ahead <= kLongestQuickRoute &&
      request.token.size() <= kLongestQuickToken) {
    auto answer = Guarded([&]() -> std::optional<absl::StatusOr<HopAnswer>> {
      return AnswerHopQuickly(*(*solution)->policy, request);
    });
    if (answer) {
      query->Finish(*std::move(answer));
      return;
    }
  }
  const absl::Status queued =
      searchers_.Submit([this, query, policy = (*solution)->policy] {
        query->Finish(Guarded([&]() -> absl::StatusOr<HopAnswer> {
          if (query->gone()) return CallerGone();
          return AnswerHop(*policy, query->request, cache_.Watch(query->gone));
        }));
      });
  if (!queued.ok()) query->Finish(queued);
}

}  // namespace recourse
