#include "server/catalog.h"

#include <spdlog/spdlog.h>

#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/gzip.h"
#include "core/formats/import.h"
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

absl::StatusOr<std::shared_ptr<const Network>> Catalog::ReadFile(
    const std::string& id, int64_t file) {
  const auto built =
      ImportNetwork(store_.ReadFile(id, file), "network " + Quote(id));
  if (built.ok()) return built->network;
  return Error(absl::StatusCode::kDataLoss,
               "cannot read the stored {}; upload it again",
               MessageOf(built.status()));
}

absl::StatusOr<VersionHandle> Catalog::Reload(
    const std::string& id,
    const absl::StatusOr<std::shared_ptr<const Network>>& file) {
  NetworkVersion::Parts parts;
  RECOURSE_ASSIGN_OR_RETURN(parts.stored, store_.GetNetwork(id));
  absl::StatusOr<LiveArcs> live =
      file.ok() ? ReadUpdates(parts.stored, *file) : file.status();
  if (live.ok()) {
    parts.live = *std::move(live);
    spdlog::info("network {}: serving version {}, with {} and {}", Quote(id),
                 parts.stored.version, Count((*file)->node_count(), "node"),
                 Count((*file)->arc_count(), "arc"));
  } else {
    parts.damage = live.status();
    spdlog::error("{}", MessageOf(parts.damage));
  }
  return Serve(std::move(parts));
}

absl::Status Catalog::Load() {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const auto networks, store_.ListNetworks());
  for (const StoredNetwork& stored : networks) {
    RECOURSE_RETURN_IF_ERROR(
        Reload(stored.id, ReadFile(stored.id, stored.file)).status());
  }
  return absl::OkStatus();
}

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

absl::StatusOr<std::map<std::string, PolicySpec>> Catalog::PinsOf(
    const NetworkVersion& version) {
  RECOURSE_ASSIGN_OR_RETURN(const auto pins,
                            store_.ListPins(version.stored().id));
  std::map<std::string, PolicySpec> specs;
  for (const StoredPin& pin : pins) {
    v1::PolicySpec message;
    if (!message.ParseFromString(pin.spec)) {
      return Error(absl::StatusCode::kDataLoss, "the pin {} is damaged",
                   Quote(pin.key));
    }
    RECOURSE_ASSIGN_OR_RETURN(PolicySpec spec, FromProto(message));
    if (spec.model == Model::kDefault) {
      spec.model = DefaultModel(version.network());
    }
    // One that no longer fits the network is listed as failed.
    specs.emplace(pin.key, Resolve(spec, version.network()).value_or(spec));
  }
  return specs;
}

VersionHandle Catalog::Serve(NetworkVersion::Parts parts) {
  const std::string id = parts.stored.id;
  const VersionHandle old = Get(id).value_or(nullptr);
  const bool related =
      old != nullptr && parts.live && &old->network() == &parts.live->base();
  parts.time = TimeOf(parts.stored);
  parts.generation = ++generations_;
  parts.family = related ? old->parts().family : parts.generation;
  auto version = std::make_shared<const NetworkVersion>(std::move(parts));
  if (version->damage().ok()) cache_.Serve(version);
  if (version->damage().ok() && !related) {
    if (const auto pins = PinsOf(*version); pins.ok()) {
      for (const auto& [key, spec] : *pins) cache_.Pin(version, spec);
    } else {
      spdlog::error("network {}: cannot read its pins: {}", Quote(id),
                    MessageOf(pins.status()));
    }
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
  RECOURSE_ASSIGN_OR_RETURN(const bool fresh,
                            store_.PutNetwork(id, chunks, options));
  return fresh ? Reload(id, std::move(network)) : Find(id);
}

absl::Status Catalog::Delete(const std::string& id,
                             const WriteOptions& options) {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const bool fresh,
                            store_.DeleteNetwork(id, options));
  if (!fresh) return absl::OkStatus();
  Swap(id, nullptr);
  spdlog::info("network {}: deleted", Quote(id));
  return absl::OkStatus();
}

absl::StatusOr<std::string> Catalog::Pin(const std::string& network,
                                         const PolicySpec& spec,
                                         const WriteOptions& options) {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version, Get(network));
  RECOURSE_ASSIGN_OR_RETURN(const PolicySpec resolved,
                            Resolve(spec, version->network()));
  RECOURSE_ASSIGN_OR_RETURN(
      const bool fresh,
      store_.PutPin(network, {KeyOf(spec), ToProto(spec).SerializeAsString()},
                    options));
  if (fresh) cache_.Pin(version, resolved);
  return PolicyId(resolved);
}

absl::Status Catalog::Unpin(const std::string& network,
                            const std::string& policy,
                            const WriteOptions& options) {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version, Get(network));
  RECOURSE_ASSIGN_OR_RETURN(const auto pins, PinsOf(*version));
  std::vector<std::string> keys;
  for (const auto& [key, spec] : pins) {
    if (PolicyId(spec) == policy) keys.push_back(key);
  }
  const absl::Status refusal = cache_.Find(*version, policy)
                                   ? absl::OkStatus()
                                   : NoSuchPolicy(network, policy);
  RECOURSE_ASSIGN_OR_RETURN(
      const bool fresh,
      store_.DeletePins(network, policy, keys, refusal, options));
  if (fresh) cache_.Drop(*version, policy);
  return absl::OkStatus();
}

}  // namespace recourse
