#include <utility>

#include "client/cli/backend.h"
#include "core/base/status.h"
#include "core/formats/import.h"

namespace recourse::cli {
namespace {

class Remote final : public Backend {
 public:
  Remote(Client client, NetworkInfo info)
      : client_(std::move(client)), info_(std::move(info)) {}

  const std::string& cost_unit() const override { return info_.cost_unit; }
  Units units() const override { return {info_.cost_unit, info_.time_zone}; }

  absl::StatusOr<std::shared_ptr<const Network>> GetNetwork() override {
    RECOURSE_ASSIGN_OR_RETURN(ByteSource source, client_.Download(info_.id));
    RECOURSE_ASSIGN_OR_RETURN(BuiltNetwork built,
                              ImportNetwork(std::move(source), info_.id));
    return std::move(built.network);
  }

  absl::StatusOr<Solved> Solve(const SolveQuery& query,
                               const Progress& progress) override {
    return client_.Solve(info_.id, query, progress);
  }

  absl::StatusOr<Flows> GetFlows(const PolicySpec& spec,
                                 const Demand& demand) override {
    return client_.GetFlows(info_.id, spec, demand);
  }

  absl::StatusOr<std::vector<SweepCurve>> Sweep(
      const SweepQuery& query) override {
    return client_.Sweep(info_.id, query);
  }

  absl::StatusOr<std::vector<MatrixColumn>> GetMatrix(
      const MatrixQuery& query) override {
    return client_.GetMatrix(info_.id, query);
  }

  absl::StatusOr<HopAnswer> NextHop(const PolicySpec& spec,
                                    const HopRequest& request) override {
    return stream_->NextHop(info_.id, spec, request);
  }

  absl::StatusOr<std::vector<HopAnswer>> NextHops(
      const PolicySpec& spec, std::span<const HopRequest> requests) override {
    RECOURSE_ASSIGN_OR_RETURN(auto results,
                              client_.NextHops(info_.id, spec, requests));
    std::vector<HopAnswer> answers;
    for (absl::StatusOr<HopAnswer>& result : results) {
      RECOURSE_ASSIGN_OR_RETURN(answers.emplace_back(), std::move(result));
    }
    return answers;
  }

 private:
  Client client_;
  NetworkInfo info_;
  std::unique_ptr<HopStream> stream_ = client_.OpenStream();
};

}  // namespace

absl::StatusOr<std::unique_ptr<Backend>> RemoteBackend(
    Client client, const std::string& network) {
  RECOURSE_ASSIGN_OR_RETURN(NetworkInfo info, client.GetNetwork(network));
  return std::make_unique<Remote>(std::move(client), std::move(info));
}

}  // namespace recourse::cli
