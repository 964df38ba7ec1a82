// The part of the catalog that brings what is served into step with the store.
#include <spdlog/spdlog.h>

#include <set>

#include "core/base/text.h"
#include "core/formats/import.h"
#include "proto/convert.h"
#include "proto/update.h"
#include "server/base/failures.h"
#include "server/catalog.h"

namespace recourse {
namespace {

using std::chrono::milliseconds;

// Notifications make it sooner.
constexpr milliseconds kLongestBetweenLooks(2000);

// Updates that an upload has left without their arc are kept for a later one.
absl::StatusOr<LiveArcs> Apply(const Snapshot& snapshot, const LiveArcs& live) {
  std::vector<ArcUpdate> updates;
  const auto add = [&](ArcUpdate stated) {
    auto update = Settle(std::move(stated), live.base(), kLatestTime);
    if (update.ok()) updates.push_back(*std::move(update));
  };
  if (snapshot.changed_arcs) {
    for (const std::string& arc : *snapshot.changed_arcs)
      add({.arc = arc, .kind = ArcUpdate::Kind::kReset});
  }
  for (const StoredUpdate& row : *snapshot.updates) {
    v1::ArcUpdate message;
    absl::StatusOr<ArcUpdate> update = message.ParseFromString(row.update)
                                           ? FromProto(message)
                                           : absl::UnknownError("");
    if (!update.ok()) {
      return Error(absl::StatusCode::kDataLoss,
                   "network {}: the update of arc {} is damaged; roll it back, "
                   "or delete it",
                   Quote(snapshot.head.network.id), Quote(row.arc));
    }
    add(*std::move(update));
  }
  return live.With(std::move(updates));
}

void LogNewFile(const NetworkVersion& version) {
  if (!version.damage().ok())
    return spdlog::error("{}", MessageOf(version.damage()));
  spdlog::info("network {}: serving version {}, with {} and {}",
               Quote(version.stored().id), version.stored().version,
               Count(version.network().node_count(), "node"),
               Count(version.network().arc_count(), "arc"));
}

}  // namespace

Catalog::Pins Catalog::PinsOf(const Snapshot& snapshot,
                              const Network& network) {
  Pins pins;
  for (const StoredPin& pin : snapshot.pins) {
    v1::PolicySpec message;
    absl::StatusOr<PolicySpec> spec = message.ParseFromString(pin.spec)
                                          ? FromProto(message)
                                          : absl::UnknownError("");
    if (!spec.ok()) {
      spdlog::error("network {}: the pin {} is damaged",
                    Quote(snapshot.head.network.id), Quote(pin.key));
      continue;
    }
    if (spec->model == Model::kDefault) spec->model = DefaultModel(network);
    // One that no longer fits the network is listed as failed.
    spec = Resolve(*spec, network).value_or(*spec);
    Pinned& pinned = pins[PolicyId(*spec)];
    pinned.spec = *spec;
    pinned.keys.push_back(pin.key);
  }
  return pins;
}

absl::StatusOr<Catalog::File> Catalog::ReadFile(const std::string& id,
                                                int64_t file,
                                                const NetworkVersion* old) {
  if (old != nullptr && old->damage().ok() && old->stored().file == file)
    return File{file, old->parts().live->shared_base()};
  // Only gzip has a checksum, and the importer would take other bytes as text.
  ByteSource source = [rest = store_.ReadFile(id, file),
                       first =
                           true]() mutable -> absl::StatusOr<std::string_view> {
    RECOURSE_ASSIGN_OR_RETURN(const std::string_view piece, rest());
    if (std::exchange(first, false) && !piece.starts_with("\x1F\x8B"))
      return absl::DataLossError("its file is missing or damaged");
    return piece;
  };
  const auto built = ImportNetwork(std::move(source), "network " + Quote(id));
  if (built.ok()) return File{file, built->network};
  if (IsTransient(built.status())) return built.status();
  return Error(absl::StatusCode::kDataLoss,
               "cannot read the stored {}; upload it again",
               MessageOf(built.status()));
}

absl::StatusOr<LiveArcs> Catalog::LiveOf(const Snapshot& snapshot,
                                         const NetworkVersion* old,
                                         const File& file) {
  RECOURSE_RETURN_IF_ERROR(snapshot.updates.status());
  if (snapshot.changed_arcs) return Apply(snapshot, *old->parts().live);
  const StoredNetwork& stored = snapshot.head.network;
  RECOURSE_ASSIGN_OR_RETURN(
      const File base,
      file.id == stored.file ? file : ReadFile(stored.id, stored.file, old));
  return Apply(snapshot, LiveArcs(base.network));
}

VersionHandle Catalog::Adopt(NetworkVersion::Parts parts,
                             const Snapshot& snapshot) {
  const std::string& id = snapshot.head.network.id;
  Pins pins = parts.live ? PinsOf(snapshot, parts.live->base()) : Pins();
  const std::lock_guard serving(serve_mutex_);
  const VersionHandle old = Find(id).value_or(nullptr);
  const bool same = old != nullptr && old->stored() == parts.stored &&
                    old->damage() == parts.damage;
  VersionHandle version = same ? old : Serve(std::move(parts), pins);
  HeldPins& held = pins_[id];
  if (old == nullptr || old->parts().family != version->parts().family) {
    LogNewFile(*version);
  } else {
    for (const auto& [policy, pin] : held.pins) {
      if (!pins.contains(policy)) cache_.Drop(*version, policy);
    }
    for (const auto& [policy, pin] : pins) {
      if (!held.pins.contains(policy)) cache_.Pin(version, pin.spec);
    }
  }
  held = {snapshot.head.pin_changes, std::move(pins)};
  return version;
}

absl::StatusOr<VersionHandle> Catalog::Refresh(const std::string& id,
                                               const File& file) {
  const VersionHandle old = Get(id).value_or(nullptr);
  absl::StatusOr<Snapshot> snapshot =
      store_.Read(id, old != nullptr ? &old->stored() : nullptr);
  if (absl::IsNotFound(snapshot.status()) && pins_.erase(id) > 0) {
    const std::lock_guard serving(serve_mutex_);
    Swap(id, nullptr);
    spdlog::info("network {}: deleted", Quote(id));
  }
  // What is in memory is better than a store that has become unreadable.
  if (absl::IsDataLoss(snapshot.status()) && old == nullptr) {
    snapshot =
        Snapshot{.head = {{.id = id}},
                 .updates = At("network " + Quote(id), snapshot.status())};
  }
  RECOURSE_RETURN_IF_ERROR(snapshot.status());
  NetworkVersion::Parts parts = {snapshot->head.network};
  absl::StatusOr<LiveArcs> live = LiveOf(*snapshot, old.get(), file);
  if (IsTransient(live.status())) return live.status();
  parts.damage = live.status();
  if (live.ok()) parts.live = *std::move(live);
  if (!parts.live && snapshot->updates.ok()) {
    // Another replica may have pruned the file while it was read.
    const auto now = store_.Read(id, &parts.stored);
    if (IsTransient(now.status())) return now.status();
    if (absl::IsNotFound(now.status()) ||
        (now.ok() && now->head.network.file != parts.stored.file))
      return Refresh(id, file);
  }
  return Adopt(std::move(parts), *snapshot);
}

absl::StatusOr<VersionHandle> Catalog::Latest(const std::string& id) {
  RECOURSE_ASSIGN_OR_RETURN(VersionHandle version, Refresh(id, {}));
  RECOURSE_RETURN_IF_ERROR(version->damage());
  return version;
}

absl::Status Catalog::RefreshAll() {
  RECOURSE_ASSIGN_OR_RETURN(const auto heads, store_.ListNetworks());
  std::set<std::string> gone;
  for (const VersionHandle& version : List("", SIZE_MAX))
    gone.insert(version->stored().id);
  absl::Status status;
  const auto refresh = [&](const std::string& id) {
    const absl::Status one = Guarded([&] { return Refresh(id, {}).status(); });
    if (!absl::IsNotFound(one)) status.Update(one);
  };
  for (const auto& [stored, pin_changes] : heads) {
    gone.erase(stored.id);
    const std::lock_guard writing(write_mutex_);
    const VersionHandle old = Find(stored.id).value_or(nullptr);
    if (old == nullptr || old->stored() != stored ||
        pins_[stored.id].changes != pin_changes)
      refresh(stored.id);
  }
  const std::lock_guard writing(write_mutex_);
  for (const std::string& id : gone) refresh(id);
  return status;
}

bool Catalog::Follow(bool was_in_touch) {
  const absl::Status status = Guarded([&] { return RefreshAll(); });
  if (status.ok() && !was_in_touch) spdlog::info("the store is back");
  if (!status.ok() && was_in_touch) {
    spdlog::error(
        "out of touch with the store, and routing on what was read: {}",
        MessageOf(status));
  }
  return status.ok();
}

absl::Status Catalog::Load() {
  RECOURSE_RETURN_IF_ERROR(RefreshAll());
  if (!store_.shared()) return absl::OkStatus();
  follower_ = std::make_unique<Follower>(
      [this](bool was_in_touch) { return Follow(was_in_touch); },
      kLongestBetweenLooks);
  watch_ = store_.Watch([this] { follower_->Wake(); });
  return absl::OkStatus();
}

void Catalog::CatchUp(const std::string& id) {
  if (follower_ == nullptr) return;
  follower_->Await(milliseconds(200));
  if (!id.empty() && !Find(id).ok()) follower_->Await(milliseconds(60'000));
}

}  // namespace recourse
