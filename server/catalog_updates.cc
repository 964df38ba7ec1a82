// The catalog's live updates, versions and clock.
#include <chrono>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "proto/update.h"
#include "server/catalog.h"

namespace recourse {
namespace {

absl::StatusOr<std::vector<ArcUpdate>> SettleAll(const UpdateBatch& batch,
                                                 const Network& network,
                                                 double now) {
  std::vector<ArcUpdate> settled;
  settled.reserve(batch.updates.size());
  for (size_t i = 0; i < batch.updates.size(); ++i) {
    absl::StatusOr<ArcUpdate> update = Settle(batch.updates[i], network, now);
    if (update.ok()) {
      settled.push_back(*std::move(update));
    } else if (!batch.skip_unknown_arcs || !absl::IsNotFound(update.status())) {
      return InField(fmt::format("updates[{}]", i), update.status());
    }
  }
  return settled;
}

}  // namespace

double Catalog::TimeOf(const StoredNetwork& stored) {
  const int64_t wall = std::chrono::system_clock::now().time_since_epoch() /
                       std::chrono::microseconds(1);
  return static_cast<double>(stored.clock_micros.value_or(wall)) / 1e6;
}

absl::StatusOr<Updated> Catalog::UpdateFrom(const NetworkVersion& old,
                                            const UpdateBatch& batch,
                                            const WriteOptions& options) {
  NetworkVersion::Parts parts = {old.stored()};
  if (batch.wall_clock) parts.stored.clock_micros.reset();
  if (batch.clock) parts.stored.clock_micros = std::llround(1e6 * *batch.clock);
  auto settled = SettleAll(batch, old.network(), TimeOf(parts.stored));
  std::vector<LiveArcs::Edit> edits;
  Updated updated;
  if (settled.ok()) {
    updated.skipped = std::ssize(batch.updates) - std::ssize(*settled);
    parts.live = old.parts().live->With(std::move(*settled), &edits);
  }
  std::vector<StoredUpdate> rows;
  for (const auto& [arc, kind, held] : edits) {
    rows.push_back({std::string(old.network().id(arc)),
                    static_cast<int64_t>(kind),
                    held ? ToProto(*held).SerializeAsString() : ""});
  }
  RECOURSE_ASSIGN_OR_RETURN(
      const std::optional<StoredNetwork> written,
      store_.PutUpdates(parts.stored, rows, settled.status(), options));
  if (!written) {
    RECOURSE_ASSIGN_OR_RETURN(updated.version, Latest(old.stored().id));
    return updated;
  }
  parts.stored = *written;
  const std::lock_guard serving(serve_mutex_);
  updated.version = Serve(std::move(parts));
  return updated;
}

absl::StatusOr<Updated> Catalog::Update(const std::string& id,
                                        const UpdateBatch& batch,
                                        const WriteOptions& options) {
  constexpr int kMostTries = 100;
  if (batch.clock && !(*batch.clock >= 0 && *batch.clock <= kLatestTime)) {
    return InField("clock_time", Invalid("expected a time from 1970 to 9999"));
  }
  const std::lock_guard writing(write_mutex_);
  VersionHandle old = Get(id).value_or(nullptr);
  for (int tries = 0; tries < kMostTries; ++tries, old = nullptr) {
    if (old == nullptr) {
      RECOURSE_ASSIGN_OR_RETURN(old, Latest(id));
    }
    absl::StatusOr<Updated> updated = UpdateFrom(*old, batch, options);
    if (updated.status() != Outdated()) return updated;
  }
  return Outdated();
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
  RECOURSE_ASSIGN_OR_RETURN(const VersionHandle old, Refresh(id, {}));
  RECOURSE_ASSIGN_OR_RETURN(const auto versions, store_.ListVersions(id));
  // It is read first, so that a damaged file does not replace a sound one.
  File file;
  if (const auto kept =
          std::ranges::find(versions, version, &StoredVersion::version);
      kept != versions.end()) {
    RECOURSE_ASSIGN_OR_RETURN(file, ReadFile(id, kept->file, old.get()));
  }
  RECOURSE_RETURN_IF_ERROR(store_.RollBack(id, version, options).status());
  return Refresh(id, file);
}

void Catalog::KeepTime(const std::stop_token& stop) {
  constexpr double kLongestSleep = 60;  // In case the clock is set.
  std::map<int64_t, double> due;        // By generation.
  while (!stop.stop_requested()) {
    std::unique_lock serving(serve_mutex_);
    const int64_t seen = generations_;
    serving.unlock();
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
      const std::lock_guard lock(serve_mutex_);
      if (Find(parts.stored.id).value_or(nullptr) == version) Serve(parts);
    }
    // A busy feed must not keep it scanning.
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    serving.lock();
    written_.wait_for(serving, stop,
                      std::chrono::duration<double>(sleep - 0.01),
                      [&] { return generations_ != seen; });
  }
}

}  // namespace recourse
