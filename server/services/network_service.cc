#include <google/protobuf/util/time_util.h>

#include <chrono>
#include <semaphore>

#include "absl/cleanup/cleanup.h"
#include "core/formats/network_json.h"
#include "core/network/summary.h"
#include "proto/convert.h"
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
  const StoredNetwork& stored = version.stored;
  v1::Network message;
  message.set_name(NetworkName(stored.id));
  message.set_version(stored.version);
  message.set_etag(std::to_string(stored.revision));
  *message.mutable_create_time() =
      TimeUtil::MicrosecondsToTimestamp(stored.create_micros);
  *message.mutable_update_time() =
      TimeUtil::MicrosecondsToTimestamp(stored.update_micros);
  if (!version.damage.ok()) {
    *message.mutable_damage() = ToProto(version.damage);
    return message;
  }
  const Network& network = version.network();
  message.set_node_count(static_cast<int64_t>(network.node_count()));
  message.set_arc_count(static_cast<int64_t>(network.arc_count()));
  message.set_scenario_count(std::ssize(network.scenarios()));
  message.set_cost_unit(network.cost_unit());
  message.set_default_model(static_cast<v1::Model>(DefaultModel(network)));
  return message;
}

class NetworkService final : public v1::NetworkService::Service {
 public:
  NetworkService(Catalog& catalog, uint64_t max_upload_bytes)
      : catalog_(catalog), max_upload_bytes_(max_upload_bytes) {}

  grpc::Status UploadNetwork(
      grpc::ServerContext* context,
      grpc::ServerReader<v1::UploadNetworkRequest>* reader,
      v1::UploadNetworkResponse* response) override {
    return Handle([&]() -> absl::Status {
      v1::UploadNetworkRequest first;
      if (!reader->Read(&first) || !first.has_header()) {
        return InField("header", Invalid("the first message must have one"));
      }
      const v1::UploadHeader& header = first.header();
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                NetworkIdIn("name", header.name()));
      RECOURSE_ASSIGN_OR_RETURN(const WriteOptions options,
                                OptionsOf(header.request_id(), header.etag()));
      while (!uploads_.try_acquire_for(std::chrono::milliseconds(50))) {
        if (context->IsCancelled()) return CallerGone();
      }
      const absl::Cleanup release = [&] { uploads_.release(); };
      RECOURSE_ASSIGN_OR_RETURN(
          const BuiltNetwork built,
          ReceiveNetwork(
              first, [&](auto& message) { return reader->Read(&message); },
              max_upload_bytes_));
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

  grpc::Status GetNetwork(grpc::ServerContext* /*context*/,
                          const v1::GetNetworkRequest* request,
                          v1::Network* response) override {
    return Handle([&]() -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                NetworkIdIn("name", request->name()));
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version, catalog_.Find(id));
      *response = Describe(*version);
      return absl::OkStatus();
    });
  }

  grpc::Status ListNetworks(grpc::ServerContext* /*context*/,
                            const v1::ListNetworksRequest* request,
                            v1::ListNetworksResponse* response) override {
    return Handle([&] {
      return FillPage(*request, *response,
                      std::bind_front(&Catalog::List, &catalog_),
                      [&](const VersionHandle& version) {
                        *response->add_networks() = Describe(*version);
                        return version->stored.id;
                      });
    });
  }

  grpc::Status DownloadNetwork(
      grpc::ServerContext* /*context*/,
      const v1::DownloadNetworkRequest* request,
      grpc::ServerWriter<v1::DownloadNetworkResponse>* writer) override {
    return Handle([&]() -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                NetworkIdIn("name", request->name()));
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version, catalog_.Get(id));
      v1::DownloadNetworkResponse message;
      *message.mutable_network() = Describe(*version);
      return WriteNetworkJson(version->network(), [&](std::string_view bytes) {
        for (size_t at = 0; at < bytes.size(); at += kChunkBytes) {
          message.set_chunk(std::string(bytes.substr(at, kChunkBytes)));
          RECOURSE_RETURN_IF_ERROR(Send(*writer, message));
          message.clear_network();
        }
        return absl::OkStatus();
      });
    });
  }

  grpc::Status DeleteNetwork(grpc::ServerContext* /*context*/,
                             const v1::DeleteNetworkRequest* request,
                             google::protobuf::Empty* /*response*/) override {
    return Handle([&]() -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                NetworkIdIn("name", request->name()));
      RECOURSE_ASSIGN_OR_RETURN(
          const WriteOptions options,
          OptionsOf(request->request_id(), request->etag()));
      return catalog_.Delete(id, options);
    });
  }

 private:
  Catalog& catalog_;
  const uint64_t max_upload_bytes_;
  // Bounds the memory of networks that are half built.
  std::counting_semaphore<kUploadsAtOnce> uploads_{kUploadsAtOnce};
};

}  // namespace

std::unique_ptr<grpc::Service> MakeNetworkService(Catalog& catalog,
                                                  uint64_t max_upload_bytes) {
  return std::make_unique<NetworkService>(catalog, max_upload_bytes);
}

}  // namespace recourse
