#include "server/catalog.h"

#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/gzip.h"
#include "core/formats/network_json.h"
#include "proto/convert.h"

namespace recourse {
namespace {

absl::StatusOr<std::vector<std::string>> ChunksOf(const Network& network) {
  std::vector<std::string> chunks;
  const ByteProducer produce = Gzipped(
      [&](const ByteSink& sink) { return WriteNetworkJson(network, sink); });
  RECOURSE_RETURN_IF_ERROR(produce([&](std::string_view chunk) {
    chunks.emplace_back(chunk);
    return absl::OkStatus();
  }));
  return chunks;
}

}  // namespace

absl::Status NoSuchPolicy(std::string_view network, std::string_view policy) {
  return NotFound("network {} has no policy {}", Quote(network), Quote(policy));
}

Catalog::Catalog(Store& store, PolicyCache& cache)
    : store_(store),
      cache_(cache),
      timekeeper_(std::bind_front(&Catalog::KeepTime, this)) {}

absl::StatusOr<VersionHandle> Catalog::Find(const std::string& id) const {
  const std::shared_lock lock(mutex_);
  const auto found = versions_.find(id);
  if (found == versions_.end()) return NoSuchNetwork(id);
  return found->second;
}

absl::StatusOr<VersionHandle> Catalog::Get(const std::string& id) const {
  RECOURSE_ASSIGN_OR_RETURN(VersionHandle version, Find(id));
  RECOURSE_RETURN_IF_ERROR(version->damage());
  return version;
}

std::vector<VersionHandle> Catalog::List(const std::string& after,
                                         size_t most) const {
  const std::shared_lock lock(mutex_);
  std::vector<VersionHandle> page;
  for (auto at = versions_.upper_bound(after);
       at != versions_.end() && page.size() < most; ++at) {
    page.push_back(at->second);
  }
  return page;
}

VersionHandle Catalog::Serve(NetworkVersion::Parts parts, const Pins& pins) {
  const std::string id = parts.stored.id;
  const VersionHandle old = Get(id).value_or(nullptr);
  const bool related =
      old != nullptr && parts.live && &old->network() == &parts.live->base();
  parts.time = TimeOf(parts.stored);
  parts.generation = ++generations_;
  parts.family = related ? old->parts().family : parts.generation;
  auto version = std::make_shared<const NetworkVersion>(std::move(parts));
  if (version->damage().ok()) cache_.Serve(version);
  if (!related) {
    for (const auto& [policy, pin] : pins) cache_.Pin(version, pin.spec);
  }
  Swap(id, version);
  return version;
}

void Catalog::Swap(const std::string& id, VersionHandle version) {
  const int64_t family = version != nullptr ? version->parts().family : 0;
  {
    const std::lock_guard lock(mutex_);
    version.swap(versions_[id]);
    if (versions_[id] == nullptr) versions_.erase(id);
  }
  if (version != nullptr && version->parts().family != family)
    cache_.Retire(*version);
  written_.notify_all();
}

absl::StatusOr<VersionHandle> Catalog::Put(
    const std::string& id, std::shared_ptr<const Network> network,
    const WriteOptions& options) {
  RECOURSE_ASSIGN_OR_RETURN(const auto chunks, ChunksOf(*network));
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const std::optional<StoredNetwork> written,
                            store_.PutNetwork(id, chunks, options));
  return Refresh(id,
                 written ? File{written->file, std::move(network)} : File());
}

absl::Status Catalog::Delete(const std::string& id,
                             const WriteOptions& options) {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_RETURN_IF_ERROR(store_.DeleteNetwork(id, options).status());
  const absl::Status status = Refresh(id, {}).status();
  return absl::IsNotFound(status) ? absl::OkStatus() : status;
}

absl::StatusOr<std::string> Catalog::Pin(const std::string& network,
                                         const PolicySpec& spec,
                                         const WriteOptions& options) {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(VersionHandle version, Latest(network));
  RECOURSE_ASSIGN_OR_RETURN(const PolicySpec resolved,
                            Resolve(spec, version->network()));
  const std::string policy = PolicyId(resolved);
  const bool again = pins_[network].pins.contains(policy);
  const StoredPin pin = {KeyOf(spec), ToProto(spec).SerializeAsString()};
  RECOURSE_RETURN_IF_ERROR(store_.PutPin(network, pin, options).status());
  RECOURSE_ASSIGN_OR_RETURN(version, Latest(network));
  // One that ran out of time gets another try.
  if (again && pins_[network].pins.contains(policy))
    cache_.Pin(version, resolved);
  return policy;
}

absl::Status Catalog::Unpin(const std::string& network,
                            const std::string& policy,
                            const WriteOptions& options) {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version, Latest(network));
  const Pins& pins = pins_[network].pins;
  const auto pin = pins.find(policy);
  const absl::Status refusal = cache_.Find(*version, policy)
                                   ? absl::OkStatus()
                                   : NoSuchPolicy(network, policy);
  RECOURSE_ASSIGN_OR_RETURN(
      const bool fresh,
      store_.DeletePins(
          network, policy,
          pin != pins.end() ? pin->second.keys : std::vector<std::string>(),
          refusal, options));
  if (fresh && pin == pins.end()) cache_.Drop(*version, policy);
  return Latest(network).status();
}

}  // namespace recourse
