#include <map>

#include "client/routing.h"

namespace recourse {
namespace {

// It has a call for each routing key in use. Each request carries its trip's
// token, so a new call goes on where a broken one left off.
class Stream final : public HopStream {
 public:
  explicit Stream(std::shared_ptr<const Connection> connection)
      : connection_(std::move(connection)) {}

  absl::StatusOr<HopAnswer> NextHop(const std::string& network,
                                    const PolicySpec& spec,
                                    const HopRequest& request) override {
    const v1::NextHopRequest message = ToProto(network, spec, request);
    const std::string key = KeyOfHop(*connection_, network, request);
    v1::NextHopResult result;
    RECOURSE_RETURN_IF_ERROR(
        connection_->Persist([&] { return Exchange(key, message, result); }));
    return FromProto(result);
  }

 private:
  struct Call {
    ~Call() {
      context.TryCancel();
      if (stream != nullptr) stream->Finish();
    }

    grpc::ClientContext context;
    std::unique_ptr<
        grpc::ClientReaderWriter<v1::NextHopRequest, v1::NextHopResult>>
        stream;
  };

  grpc::Status Exchange(const std::string& key,
                        const v1::NextHopRequest& request,
                        v1::NextHopResult& result) {
    // A server that is alone takes all on one call.
    if (key.empty() && calls_.size() > 1) calls_.clear();
    const auto [at, added] = key.empty() && !calls_.empty()
                                 ? std::pair(calls_.begin(), false)
                                 : calls_.try_emplace(key);
    Call& call = at->second;
    if (added) {
      connection_->Prepare(call.context, key, /*timed=*/false);
      call.stream =
          RoutingStub(connection_->channel()).StreamNextHop(&call.context);
    }
    if (call.stream->Write(request) && call.stream->Read(&result)) {
      if (added) connection_->NoteAnswer(call.context);
      return StatusOfShed(result);
    }
    const grpc::Status status = std::exchange(call.stream, nullptr)->Finish();
    calls_.erase(at);
    if (!status.ok()) return status;
    return {grpc::StatusCode::UNAVAILABLE, "the stream ended"};
  }

  std::shared_ptr<const Connection> connection_;
  std::map<std::string, Call> calls_;
};

}  // namespace

std::unique_ptr<HopStream> Client::OpenStream() const {
  return std::make_unique<Stream>(connection_);
}

}  // namespace recourse
