// The catalog's live updates, versions and clock.
#include <chrono>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "proto/update.h"
#include "server/catalog.h"

namespace recourse {
namespace {

// Returns how many it skipped.
absl::StatusOr<int64_t> SettleAll(UpdateBatch& batch, const Network& network,
                                  double now) {
  size_t kept = 0;
  for (size_t i = 0; i < batch.updates.size(); ++i) {
    absl::StatusOr<ArcUpdate> update =
        Settle(std::move(batch.updates[i]), network, now);
    if (update.ok()) {
      batch.updates[kept++] = *std::move(update);
    } else if (!batch.skip_unknown_arcs || !absl::IsNotFound(update.status())) {
      return InField(fmt::format("updates[{}]", i), update.status());
    }
  }
  const auto skipped = static_cast<int64_t>(batch.updates.size() - kept);
  batch.updates.resize(kept);
  return skipped;
}

}  // namespace

double Catalog::TimeOf(const StoredNetwork& stored) {
  const int64_t wall = std::chrono::system_clock::now().time_since_epoch() /
                       std::chrono::microseconds(1);
  return static_cast<double>(stored.clock_micros.value_or(wall)) / 1e6;
}

// Those that an upload has left without their arc are kept for a later one.
absl::StatusOr<LiveArcs> Catalog::ReadUpdates(
    const StoredNetwork& stored, std::shared_ptr<const Network> network) {
  RECOURSE_ASSIGN_OR_RETURN(const auto rows,
                            store_.ListUpdates(stored.id, stored.version));
  std::vector<ArcUpdate> updates;
  for (const StoredUpdate& row : rows) {
    v1::ArcUpdate message;
    absl::StatusOr<ArcUpdate> update = message.ParseFromString(row.update)
                                           ? FromProto(message)
                                           : absl::UnknownError("");
    if (!update.ok()) {
      return Error(absl::StatusCode::kDataLoss,
                   "network {}: the update of arc {} is damaged; roll it back, "
                   "or delete it",
                   Quote(stored.id), Quote(row.arc));
    }
    update = Settle(*std::move(update), *network, kLatestTime);
    if (update.ok()) updates.push_back(*std::move(update));
  }
  return LiveArcs(std::move(network)).With(std::move(updates));
}

absl::StatusOr<Updated> Catalog::Update(const std::string& id,
                                        UpdateBatch batch,
                                        const WriteOptions& options) {
  if (batch.clock && !(*batch.clock >= 0 && *batch.clock <= kLatestTime)) {
    return InField("clock_time", Invalid("expected a time from 1970 to 9999"));
  }
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const VersionHandle old, Get(id));
  NetworkVersion::Parts parts = {old->stored()};
  if (batch.wall_clock) parts.stored.clock_micros.reset();
  if (batch.clock) parts.stored.clock_micros = std::llround(1e6 * *batch.clock);
  const absl::StatusOr<int64_t> skipped =
      SettleAll(batch, old->network(), TimeOf(parts.stored));
  std::vector<LiveArcs::Edit> edits;
  if (skipped.ok())
    parts.live = old->parts().live->With(std::move(batch.updates), &edits);
  std::vector<StoredUpdate> rows;
  for (const auto& [arc, kind, held] : edits) {
    rows.push_back({std::string(old->network().id(arc)),
                    static_cast<int64_t>(kind),
                    held ? ToProto(*held).SerializeAsString() : ""});
  }
  RECOURSE_ASSIGN_OR_RETURN(
      const bool fresh, store_.PutUpdates(id, rows, parts.stored.clock_micros,
                                          skipped.status(), options));
  if (!fresh) return Updated{old, skipped.value_or(0)};
  RECOURSE_ASSIGN_OR_RETURN(parts.stored, store_.GetNetwork(id));
  return Updated{Serve(std::move(parts)), *skipped};
}

absl::StatusOr<std::vector<StoredVersion>> Catalog::Versions(
    const std::string& id) {
  RECOURSE_RETURN_IF_ERROR(Find(id).status());
  return store_.ListVersions(id);
}

absl::StatusOr<VersionHandle> Catalog::RollBack(const std::string& id,
                                                int64_t version,
                                                const WriteOptions& options) {
  const std::lock_guard writing(write_mutex_);
  RECOURSE_ASSIGN_OR_RETURN(const VersionHandle old, Find(id));
  RECOURSE_ASSIGN_OR_RETURN(const auto versions, store_.ListVersions(id));
  std::shared_ptr<const Network> file;
  if (const auto kept =
          std::ranges::find(versions, version, &StoredVersion::version);
      kept != versions.end()) {
    const bool loaded = old->damage().ok() && old->stored().file == kept->file;
    RECOURSE_ASSIGN_OR_RETURN(file, loaded ? old->parts().live->shared_base()
                                           : ReadFile(id, kept->file));
  }
  RECOURSE_ASSIGN_OR_RETURN(const bool fresh,
                            store_.RollBack(id, version, options));
  return fresh ? Reload(id, file) : old;
}

void Catalog::KeepTime(const std::stop_token& stop) {
  constexpr double kLongestSleep = 60;  // In case the clock is set.
  std::map<int64_t, double> due;        // By generation.
  while (!stop.stop_requested()) {
    std::unique_lock writing(write_mutex_);
    const int64_t seen = generations_;
    writing.unlock();
    double sleep = kLongestSleep;
    const auto known = std::exchange(due, {});
    for (const VersionHandle& version : List("", SIZE_MAX)) {
      const NetworkVersion::Parts& parts = version->parts();
      if (!parts.live || parts.stored.clock_micros) continue;
      const auto found = known.find(parts.generation);
      const double left =
          (due[parts.generation] = found != known.end()
                                       ? found->second
                                       : parts.live->NextChange(parts.time)) -
          TimeOf(parts.stored);
      sleep = std::min(sleep, left);
      if (left > 0) continue;
      const std::lock_guard lock(write_mutex_);
      if (Find(parts.stored.id).value_or(nullptr) == version) Serve(parts);
    }
    // A busy feed must not keep it scanning.
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    writing.lock();
    written_.wait_for(writing, stop,
                      std::chrono::duration<double>(sleep - 0.01),
                      [&] { return generations_ != seen; });
  }
}

}  // namespace recourse
