#include <google/protobuf/util/time_util.h>

#include <chrono>
#include <future>
#include <semaphore>

#include "absl/cleanup/cleanup.h"
#include "core/formats/network_json.h"
#include "core/network/schedule.h"
#include "core/network/summary.h"
#include "proto/convert.h"
#include "proto/update.h"
#include "recourse/v1/network_service.grpc.pb.h"
#include "server/services/requests.h"
#include "server/services/services.h"
#include "server/services/upload.h"

namespace recourse {
namespace {

using google::protobuf::util::TimeUtil;

constexpr int kUploadsAtOnce = 4;
constexpr size_t kChunkBytes = size_t{1} << 20;

v1::Network Describe(const NetworkVersion& version) {
  const StoredNetwork& stored = version.stored();
  v1::Network message;
  message.set_name(NetworkName(stored.id));
  message.set_version(stored.version);
  message.set_etag(std::to_string(stored.revision));
  *message.mutable_create_time() =
      TimeUtil::MicrosecondsToTimestamp(stored.create_micros);
  *message.mutable_update_time() =
      TimeUtil::MicrosecondsToTimestamp(stored.update_micros);
  if (stored.clock_micros)
    *message.mutable_clock_time() =
        TimeUtil::MicrosecondsToTimestamp(*stored.clock_micros);
  if (!version.damage().ok()) {
    *message.mutable_damage() = ToProto(version.damage());
    return message;
  }
  const Network& network = version.network();
  message.set_node_count(static_cast<int64_t>(network.node_count()));
  message.set_arc_count(static_cast<int64_t>(network.arc_count()));
  message.set_scenario_count(std::ssize(network.scenarios()));
  message.set_cost_unit(network.cost_unit());
  if (const Schedule* schedule = network.schedule())
    message.set_time_zone(schedule->zone_name());
  message.set_default_model(static_cast<v1::Model>(DefaultModel(network)));
  return message;
}

// gRPC's threads serve other calls too, and so must keep their priority.
template <typename Body>
grpc::Status HandleInBackground(Gate& gate, grpc::ServerContext* context,
                                std::string_view method, const Body& body) {
  return Handle(gate, context, method, [&](Call& call) {
    const auto in_background = [&] {
      MoveToBackground();
      return body(call);
    };
    return std::async(std::launch::async, in_background).get();
  });
}

absl::Status AddUpdates(const v1::UpdateArcsRequest& part, size_t most,
                        UpdateBatch& batch) {
  for (const v1::ArcUpdate& message : part.updates()) {
    if (batch.updates.size() == most)
      return Exhausted(
          "a batch holds at most {} updates (the limit max-update-batch)",
          most);
    absl::StatusOr<ArcUpdate> update = FromProto(message);
    if (!update.ok())
      return InField(fmt::format("updates[{}]", batch.updates.size()),
                     update.status());
    batch.updates.push_back(*std::move(update));
  }
  return absl::OkStatus();
}

class NetworkService final : public v1::NetworkService::Service {
 public:
  NetworkService(Gate& gate, Catalog& catalog)
      : gate_(gate), catalog_(catalog) {}

  grpc::Status UploadNetwork(
      grpc::ServerContext* context,
      grpc::ServerReader<v1::UploadNetworkRequest>* reader,
      v1::UploadNetworkResponse* response) override {
    return HandleInBackground(
        gate_, context, __func__, [&](Call& call) -> absl::Status {
          v1::UploadNetworkRequest first;
          if (!reader->Read(&first) || !first.has_header()) {
            return InField("header",
                           Invalid("the first message must have one"));
          }
          const v1::UploadHeader& header = first.header();
          RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                    call.NetworkIn("name", header.name()));
          RECOURSE_ASSIGN_OR_RETURN(
              const WriteOptions options,
              OptionsOf(header.request_id(), header.etag()));
          while (!uploads_.try_acquire_for(std::chrono::milliseconds(50))) {
            if (context->IsCancelled()) return CallerGone();
          }
          const absl::Cleanup release = [&] { uploads_.release(); };
          RECOURSE_ASSIGN_OR_RETURN(
              const BuiltNetwork built,
              ReceiveNetwork(
                  first, [&](auto& message) { return reader->Read(&message); },
                  gate_.limits));
          if (context->IsCancelled()) return CallerGone();
          RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version,
                                    catalog_.Put(id, built.network, options));
          *response->mutable_network() = Describe(*version);
          response->mutable_warnings()->Add(built.warnings.begin(),
                                            built.warnings.end());
          for (std::string& line : SummaryOf(built))
            response->add_summary(std::move(line));
          return absl::OkStatus();
        });
  }

  grpc::Status GetNetwork(grpc::ServerContext* context,
                          const v1::GetNetworkRequest* request,
                          v1::Network* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                call.NetworkIn("name", request->name()));
      catalog_.CatchUp(id);
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version, catalog_.Find(id));
      *response = Describe(*version);
      return absl::OkStatus();
    });
  }

  grpc::Status ListNetworks(grpc::ServerContext* context,
                            const v1::ListNetworksRequest* request,
                            v1::ListNetworksResponse* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) {
      catalog_.CatchUp();
      const auto list = [&](const std::string& after, size_t /*most*/) {
        std::vector<VersionHandle> versions = catalog_.List(after, SIZE_MAX);
        std::erase_if(versions, [&](const VersionHandle& version) {
          return !call.MayUse(version->stored().id);
        });
        return versions;
      };
      return FillPage(*request, *response, list,
                      [&](const VersionHandle& version) {
                        *response->add_networks() = Describe(*version);
                        return version->stored().id;
                      });
    });
  }

  grpc::Status DownloadNetwork(
      grpc::ServerContext* context, const v1::DownloadNetworkRequest* request,
      grpc::ServerWriter<v1::DownloadNetworkResponse>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                call.NetworkIn("name", request->name()));
      catalog_.CatchUp(id);
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version, catalog_.Get(id));
      v1::DownloadNetworkResponse message;
      *message.mutable_network() = Describe(*version);
      return WriteNetworkJson(
          request->as_uploaded() ? version->network()
                                 : *version->solver().network(),
          [&](std::string_view bytes) {
            for (size_t at = 0; at < bytes.size(); at += kChunkBytes) {
              message.set_chunk(std::string(bytes.substr(at, kChunkBytes)));
              RECOURSE_RETURN_IF_ERROR(Send(*writer, message));
              message.clear_network();
            }
            return absl::OkStatus();
          });
    });
  }

  grpc::Status DeleteNetwork(grpc::ServerContext* context,
                             const v1::DeleteNetworkRequest* request,
                             google::protobuf::Empty* /*response*/) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                call.NetworkIn("name", request->name()));
      RECOURSE_ASSIGN_OR_RETURN(
          const WriteOptions options,
          OptionsOf(request->request_id(), request->etag()));
      return catalog_.Delete(id, options);
    });
  }

  grpc::Status UpdateArcs(grpc::ServerContext* context,
                          const v1::UpdateArcsRequest* request,
                          v1::UpdateArcsResponse* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) {
      return Update(
          call, *request, [](v1::UpdateArcsRequest&) { return false; },
          *response);
    });
  }

  grpc::Status StreamUpdateArcs(
      grpc::ServerContext* context,
      grpc::ServerReaderWriter<v1::UpdateArcsResponse, v1::UpdateArcsRequest>*
          stream) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      const auto read = [&](v1::UpdateArcsRequest& message) {
        return stream->Read(&message);
      };
      for (v1::UpdateArcsRequest first; read(first);) {
        v1::UpdateArcsResponse response;
        RECOURSE_RETURN_IF_ERROR(Update(call, first, read, response));
        RECOURSE_RETURN_IF_ERROR(Send(*stream, response));
      }
      return absl::OkStatus();
    });
  }

  grpc::Status ListNetworkVersions(
      grpc::ServerContext* context,
      const v1::ListNetworkVersionsRequest* request,
      v1::ListNetworkVersionsResponse* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                call.NetworkIn("name", request->name()));
      catalog_.CatchUp(id);
      RECOURSE_ASSIGN_OR_RETURN(std::vector<StoredVersion> versions,
                                catalog_.Versions(id));
      const auto key = [](const StoredVersion& version) {
        return fmt::format("{:019}", version.version);
      };
      return FillPage(
          *request, *response,
          [&](const std::string& after, size_t /*most*/) {
            return std::span(std::ranges::upper_bound(versions, after, {}, key),
                             versions.end());
          },
          [&](const StoredVersion& version) {
            v1::NetworkVersion& added = *response->add_versions();
            added.set_version(version.version);
            *added.mutable_create_time() =
                TimeUtil::MicrosecondsToTimestamp(version.micros);
            added.set_cause(version.cause);
            return key(version);
          });
    });
  }

  grpc::Status RollbackNetwork(grpc::ServerContext* context,
                               const v1::RollbackNetworkRequest* request,
                               v1::Network* response) override {
    return HandleInBackground(
        gate_, context, __func__, [&](Call& call) -> absl::Status {
          RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                    call.NetworkIn("name", request->name()));
          RECOURSE_ASSIGN_OR_RETURN(
              const WriteOptions options,
              OptionsOf(request->request_id(), request->etag()));
          RECOURSE_ASSIGN_OR_RETURN(
              const VersionHandle version,
              catalog_.RollBack(id, request->version(), options));
          *response = Describe(*version);
          return absl::OkStatus();
        });
  }

 private:
  // `read` gives the batch's further parts.
  absl::Status Update(Call& call, const v1::UpdateArcsRequest& first,
                      const std::function<bool(v1::UpdateArcsRequest&)>& read,
                      v1::UpdateArcsResponse& response) {
    RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                              call.NetworkIn("name", first.name()));
    RECOURSE_ASSIGN_OR_RETURN(const WriteOptions options,
                              OptionsOf(first.request_id(), first.etag()));
    UpdateBatch batch = {.wall_clock = first.wall_clock(),
                         .skip_unknown_arcs = first.skip_unknown_arcs()};
    if (first.has_clock_time()) batch.clock = SecondsOf(first.clock_time());
    RECOURSE_RETURN_IF_ERROR(
        AddUpdates(first, gate_.limits.update_batch, batch));
    v1::UpdateArcsRequest part;
    for (bool more = first.more(); more; more = part.more()) {
      if (!read(part))
        return InField("more", Invalid("the rest of the batch did not come, so "
                                       "none of it was applied"));
      RECOURSE_RETURN_IF_ERROR(
          AddUpdates(part, gate_.limits.update_batch, batch));
    }
    RECOURSE_ASSIGN_OR_RETURN(const Updated updated,
                              catalog_.Update(id, batch, options));
    *response.mutable_network() = Describe(*updated.version);
    response.set_skipped_count(updated.skipped);
    return absl::OkStatus();
  }

  Gate& gate_;
  Catalog& catalog_;
  // Bounds the memory of networks that are half built.
  std::counting_semaphore<kUploadsAtOnce> uploads_{kUploadsAtOnce};
};

}  // namespace

std::unique_ptr<grpc::Service> MakeNetworkService(Gate& gate,
                                                  Catalog& catalog) {
  return std::make_unique<NetworkService>(gate, catalog);
}

}  // namespace recourse
