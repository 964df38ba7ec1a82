#include "server/services/upload.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "core/formats/import.h"
#include "proto/network_part.h"

namespace recourse {
namespace {

using Request = v1::UploadNetworkRequest;

// The messages of an upload that have content, all of one kind.
class Contents {
 public:
  Contents(const UploadStream& stream, bool ended)
      : stream_(stream), ended_(ended) {}

  // Returns false after the last one.
  absl::StatusOr<bool> Advance() {
    do {
      if (ended_) return false;
      if (!stream_(message_)) {
        return InField("last", Invalid("the upload was cut short: the stream "
                                       "ended before a message that sets it"));
      }
      ended_ = message_.last();
    } while (!message_.has_header() && !message_.has_part() &&
             message_.chunk().empty());
    if (message_.has_header()) {
      return InField("header", Invalid("only the first message may have one"));
    }
    if (typed_.value_or(message_.has_part()) != message_.has_part()) {
      return InField("part", Invalid("parts and chunks cannot be mixed"));
    }
    typed_ = message_.has_part();
    return true;
  }

  const Request& message() const { return message_; }

 private:
  const UploadStream& stream_;
  Request message_;
  std::optional<bool> typed_;
  bool ended_;
};

absl::StatusOr<BuiltNetwork> ReceiveParts(Contents& contents,
                                          const ImportOptions& options) {
  NetworkBuilder builder(options.spread, options.limits);
  uint64_t bytes = 0;
  for (bool more = true; more;) {
    // Typed parts are denser than a file.
    bytes += 4 * contents.message().ByteSizeLong();
    if (bytes > options.text.max_bytes) {
      return Exhausted("the network is too large (the limit max-upload-size)");
    }
    RECOURSE_RETURN_IF_ERROR(AddPart(contents.message().part(), builder));
    RECOURSE_ASSIGN_OR_RETURN(more, contents.Advance());
  }
  return std::move(builder).Build();
}

absl::StatusOr<BuiltNetwork> ReceiveFile(Contents& contents,
                                         const ImportOptions& options) {
  bool first = true;
  const ByteSource source = [&]() -> absl::StatusOr<std::string_view> {
    if (!std::exchange(first, false)) {
      RECOURSE_ASSIGN_OR_RETURN(const bool more, contents.Advance());
      if (!more) return "";
    }
    return contents.message().chunk();
  };
  absl::StatusOr<BuiltNetwork> built =
      ImportNetwork(source, "the uploaded file", options);
  const std::string_view cause = MessageOf(built.status());
  if (absl::IsResourceExhausted(built.status()) &&
      cause.find("unpacked") != cause.npos)
    return Exhausted("{} (the limit max-upload-size)", cause);
  return built;
}

}  // namespace

absl::StatusOr<BuiltNetwork> ReceiveNetwork(const Request& first,
                                            const UploadStream& stream,
                                            const Limits& limits) {
  absl::StatusOr<Spread> spread = ParseSpread(first.header().spread());
  if (!spread.ok()) return InField("spread", spread.status());
  // A long spread multiplies the network, so it counts against the limit.
  const uint64_t max_bytes =
      limits.upload_bytes / std::max<size_t>(1, spread->factors.size() / 4);
  const v1::UploadHeader& header = first.header();
  ImportOptions options = {
      .spread = *std::move(spread),
      .text = {.encoding = header.encoding(), .max_bytes = max_bytes},
      .table = {.columns = {header.columns().begin(), header.columns().end()},
                .units = {header.units().begin(), header.units().end()},
                .skip_bad_rows = header.skip_bad_rows()},
      .vehicle = header.vehicle(),
      .limits = limits.network};
  const absl::StatusOr<Decimal> decimal = ParseDecimal(header.decimal());
  if (!decimal.ok()) return InField("decimal", decimal.status());
  options.table.decimal = *decimal;
  Contents contents(stream, first.last());
  RECOURSE_ASSIGN_OR_RETURN(const bool any, contents.Advance());
  if (!any) return Invalid("the upload has no chunk and no part");
  return contents.message().has_part() ? ReceiveParts(contents, options)
                                       : ReceiveFile(contents, options);
}

}  // namespace recourse
