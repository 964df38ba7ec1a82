#include "client/connection.h"
#include "proto/convert.h"
#include "proto/names.h"
#include "proto/update.h"
#include "recourse/v1/network_service.grpc.pb.h"

namespace recourse {
namespace {

using NetworkStub = v1::NetworkService::Stub;

constexpr size_t kChunkBytes = size_t{1} << 20;

absl::Time TimeOf(const google::protobuf::Timestamp& time) {
  return absl::FromUnixSeconds(time.seconds()) +
         absl::Nanoseconds(time.nanos());
}

NetworkInfo InfoOf(const v1::Network& message) {
  return {.id = ParseNetworkName(message.name()).value_or(message.name()),
          .version = message.version(),
          .etag = message.etag(),
          .create_time = TimeOf(message.create_time()),
          .update_time = TimeOf(message.update_time()),
          .node_count = message.node_count(),
          .arc_count = message.arc_count(),
          .scenario_count = message.scenario_count(),
          .cost_unit = message.cost_unit(),
          .default_model = v1::Model_IsValid(message.default_model())
                               ? static_cast<Model>(message.default_model())
                               : Model::kDefault,
          .damage = message.has_damage() ? FromProto(message.damage())
                                         : absl::OkStatus(),
          .clock = message.has_clock_time()
                       ? std::optional(TimeOf(message.clock_time()))
                       : std::nullopt,
          .time_zone = message.time_zone()};
}

// Protobuf cannot carry a name that is not UTF-8, so it is checked here.
template <typename Message>
absl::StatusOr<Message> Naming(const std::string& network) {
  RECOURSE_RETURN_IF_ERROR(CheckNetworkId(network));
  Message message;
  message.set_name(NetworkName(network));
  return message;
}

class Downloader {
 public:
  explicit Downloader(std::shared_ptr<const Connection> connection)
      : connection_(std::move(connection)) {}
  Downloader(const Downloader&) = delete;
  Downloader& operator=(const Downloader&) = delete;

  ~Downloader() {
    if (reader_ == nullptr) return;
    context_->TryCancel();
    reader_->Finish();
  }

  // Reads the first message.
  grpc::Status Open(const v1::DownloadNetworkRequest& request) {
    connection_->Prepare(context_.emplace());
    reader_ = NetworkStub(connection_->channel())
                  .DownloadNetwork(&*context_, request);
    return Advance();
  }

  absl::StatusOr<std::string_view> Next() {
    while (reader_ != nullptr && (given_ || response_.chunk().empty()))
      end_ = connection_->StatusOf(Advance());
    RECOURSE_RETURN_IF_ERROR(end_);
    given_ = true;
    return reader_ != nullptr ? response_.chunk() : std::string_view();
  }

 private:
  grpc::Status Advance() {
    given_ = false;
    if (reader_->Read(&response_)) return grpc::Status::OK;
    return std::exchange(reader_, nullptr)->Finish();
  }

  std::shared_ptr<const Connection> connection_;
  std::optional<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientReader<v1::DownloadNetworkResponse>> reader_;
  v1::DownloadNetworkResponse response_;
  bool given_ = false;
  absl::Status end_;
};

// `produced` is set where the file fails, and not the call.
grpc::Status SendFile(const Connection& connection,
                      v1::UploadNetworkRequest message,
                      const ByteProducer& file, absl::Status& produced,
                      v1::UploadNetworkResponse& response) {
  grpc::ClientContext context;
  connection.Prepare(context);
  const auto writer =
      NetworkStub(connection.channel()).UploadNetwork(&context, &response);
  bool open = writer->Write(message);
  const absl::Status status = file([&](std::string_view piece) {
    for (size_t at = 0; open && at < piece.size(); at += kChunkBytes) {
      message.set_chunk(std::string(piece.substr(at, kChunkBytes)));
      open = writer->Write(message);
    }
    return open ? absl::OkStatus() : absl::CancelledError();
  });
  // Where the server ended the call, its status says why.
  if (open && !status.ok()) {
    produced = status;
    context.TryCancel();
  } else if (open) {
    message.Clear();
    message.set_last(true);
    writer->WriteLast(message, {});
  }
  return writer->Finish();
}

grpc::Status SendUpdates(const Connection& connection,
                         v1::UpdateArcsRequest part,
                         std::span<const ArcUpdate> updates,
                         v1::UpdateArcsResponse& response) {
  grpc::ClientContext context;
  connection.Prepare(context);
  const auto stream =
      NetworkStub(connection.channel()).StreamUpdateArcs(&context);
  do {
    part.clear_updates();
    for (size_t bytes = 0; !updates.empty() && bytes < kChunkBytes;
         updates = updates.subspan(1)) {
      bytes += (*part.add_updates() = ToProto(updates.front())).ByteSizeLong();
    }
    part.set_more(!updates.empty());
  } while (stream->Write(part) && part.more());
  stream->WritesDone();
  stream->Read(&response);
  return stream->Finish();
}

}  // namespace

absl::StatusOr<Uploaded> Client::Upload(const std::string& network,
                                        const ByteProducer& file,
                                        const UploadOptions& options) const {
  v1::UploadNetworkRequest message;
  v1::UploadHeader& header = *message.mutable_header();
  RECOURSE_ASSIGN_OR_RETURN(header, Naming<v1::UploadHeader>(network));
  header.set_etag(options.etag);
  header.set_request_id(RequestId(options.request_id));
  header.set_spread(options.spread);
  header.set_encoding(options.encoding);
  header.mutable_columns()->insert(options.columns.begin(),
                                   options.columns.end());
  header.mutable_units()->insert(options.units.begin(), options.units.end());
  header.set_decimal(options.decimal);
  header.set_skip_bad_rows(options.skip_bad_rows);
  header.set_vehicle(options.vehicle);

  v1::UploadNetworkResponse response;
  absl::Status produced;
  const absl::Status sent = connection_->Retry(
      [&] { return SendFile(*connection_, message, file, produced, response); },
      [&] { return options.repeatable && produced.ok(); });
  RECOURSE_RETURN_IF_ERROR(produced);
  RECOURSE_RETURN_IF_ERROR(sent);
  return Uploaded{InfoOf(response.network()),
                  {response.warnings().begin(), response.warnings().end()},
                  {response.summary().begin(), response.summary().end()}};
}

absl::StatusOr<NetworkInfo> Client::GetNetwork(
    const std::string& network) const {
  RECOURSE_ASSIGN_OR_RETURN(const auto request,
                            Naming<v1::GetNetworkRequest>(network));
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::Network response,
      connection_->Call(&NetworkStub::GetNetwork, request));
  return InfoOf(response);
}

absl::StatusOr<std::vector<NetworkInfo>> Client::ListNetworks() const {
  std::vector<NetworkInfo> networks;
  RECOURSE_RETURN_IF_ERROR(connection_->ForEachPage(
      &NetworkStub::ListNetworks, v1::ListNetworksRequest(),
      [&](const v1::ListNetworksResponse& page) {
        for (const v1::Network& one : page.networks()) {
          networks.push_back(InfoOf(one));
        }
        return absl::OkStatus();
      }));
  return networks;
}

absl::StatusOr<ByteSource> Client::Download(const std::string& network,
                                            bool as_uploaded) const {
  RECOURSE_ASSIGN_OR_RETURN(auto request,
                            Naming<v1::DownloadNetworkRequest>(network));
  request.set_as_uploaded(as_uploaded);
  const auto downloader = std::make_shared<Downloader>(connection_);
  RECOURSE_RETURN_IF_ERROR(
      connection_->Retry([&] { return downloader->Open(request); }));
  return [downloader] { return downloader->Next(); };
}

absl::Status Client::DeleteNetwork(const std::string& network,
                                   const std::string& etag) const {
  RECOURSE_ASSIGN_OR_RETURN(auto request,
                            Naming<v1::DeleteNetworkRequest>(network));
  request.set_etag(etag);
  request.set_request_id(RequestId());
  return connection_->Call(&NetworkStub::DeleteNetwork, request).status();
}

absl::StatusOr<UpdateResult> Client::Update(
    const std::string& network, std::span<const ArcUpdate> updates,
    const UpdateOptions& options) const {
  RECOURSE_ASSIGN_OR_RETURN(auto part, Naming<v1::UpdateArcsRequest>(network));
  part.set_etag(options.etag);
  part.set_request_id(RequestId(options.request_id));
  part.set_skip_unknown_arcs(options.skip_unknown_arcs);
  if (options.wall_clock) part.set_wall_clock(true);
  if (options.clock) SetSeconds(*options.clock, *part.mutable_clock_time());
  v1::UpdateArcsResponse response;
  RECOURSE_RETURN_IF_ERROR(connection_->Retry(
      [&] { return SendUpdates(*connection_, part, updates, response); }));
  return UpdateResult{InfoOf(response.network()), response.skipped_count()};
}

absl::StatusOr<std::vector<VersionInfo>> Client::ListVersions(
    const std::string& network) const {
  RECOURSE_ASSIGN_OR_RETURN(const auto request,
                            Naming<v1::ListNetworkVersionsRequest>(network));
  std::vector<VersionInfo> versions;
  RECOURSE_RETURN_IF_ERROR(connection_->ForEachPage(
      &NetworkStub::ListNetworkVersions, request,
      [&](const v1::ListNetworkVersionsResponse& page) {
        for (const v1::NetworkVersion& one : page.versions())
          versions.push_back(
              {one.version(), TimeOf(one.create_time()), one.cause()});
        return absl::OkStatus();
      }));
  return versions;
}

absl::StatusOr<NetworkInfo> Client::RollBack(const std::string& network,
                                             int64_t version,
                                             const std::string& etag) const {
  RECOURSE_ASSIGN_OR_RETURN(auto request,
                            Naming<v1::RollbackNetworkRequest>(network));
  request.set_version(version);
  request.set_etag(etag);
  request.set_request_id(RequestId());
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::Network response,
      connection_->Call(&NetworkStub::RollbackNetwork, request));
  return InfoOf(response);
}

}  // namespace recourse
