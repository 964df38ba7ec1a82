#include "server/store/update_rows.h"

#include <algorithm>
#include <bit>
#include <tuple>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/store/checksum.h"

namespace recourse {
namespace {

constexpr int64_t kForEver = INT64_MAX;
// A statement takes up to this many rows, as each is a round trip. It takes a
// power of two, so that few statements are prepared.
constexpr size_t kRowsAtOnce = 256;

uint64_t ChecksumOf(const StoredUpdate& row) {
  return Checksum(row.update, Checksum(row.arc, row.kind + 1));
}

StoredUpdate UpdateOf(Database::Row& row) {
  return {std::move(row[0].bytes), row[1].number, std::move(row[2].bytes)};
}

// Calls `visit` with runs of rows of one kind.
template <typename Visit>
absl::Status InRuns(std::span<const StoredUpdate* const> rows,
                    const Visit& visit) {
  while (!rows.empty()) {
    size_t size = std::bit_floor(std::min(rows.size(), kRowsAtOnce));
    while (rows[size - 1]->kind != rows[0]->kind) size /= 2;
    RECOURSE_RETURN_IF_ERROR(visit(rows.first(size)));
    rows = rows.subspan(size);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<StoredUpdate>> UpdateRows::InForce(int64_t version,
                                                              uint64_t digest) {
  std::vector<StoredUpdate> updates;
  RECOURSE_RETURN_IF_ERROR(
      db_.ForEach("SELECT arc, kind, message FROM updates WHERE network = ?1 "
                  "AND until > ?2 AND since <= ?2",
                  {id_, version}, [&](Database::Row& row) {
                    digest -= ChecksumOf(updates.emplace_back(UpdateOf(row)));
                    return absl::OkStatus();
                  }));
  if (digest == 0) return updates;
  return Error(absl::StatusCode::kDataLoss,
               "the stored updates of version {} are damaged", version);
}

absl::Status UpdateRows::ChangesAfter(int64_t version, Snapshot& snapshot) {
  const std::string changed =
      "SELECT arc FROM updates WHERE network = ?1 AND since > ?2 UNION "
      "SELECT arc FROM updates WHERE network = ?1 AND until > ?2 AND until < "
      "?3";
  std::vector<std::string>& arcs = snapshot.changed_arcs.emplace();
  std::vector<StoredUpdate>& updates = snapshot.updates.emplace();
  RECOURSE_RETURN_IF_ERROR(
      db_.ForEach(changed, {id_, version, kForEver}, [&](Database::Row& row) {
        arcs.push_back(std::move(row[0].bytes));
        return absl::OkStatus();
      }));
  return db_.ForEach(
      "SELECT arc, kind, message FROM updates WHERE network = ?1 AND until = "
      "?3 AND arc IN (" +
          changed + ")",
      {id_, version, kForEver}, [&](Database::Row& row) {
        updates.push_back(UpdateOf(row));
        return absl::OkStatus();
      });
}

// The first arguments are the version and the kind; the network comes last.
absl::Status UpdateRows::End(const std::string& condition,
                             Database::Arguments arguments, uint64_t& digest) {
  arguments.emplace_back(id_);
  return db_.ForEach(
      fmt::format(
          "UPDATE updates SET until = ? WHERE kind = ? {} AND network = "
          "? AND until = {} RETURNING arc, kind, message",
          condition, kForEver),
      arguments, [&](Database::Row& row) {
        digest -= ChecksumOf(UpdateOf(row));
        return absl::OkStatus();
      });
}

absl::Status UpdateRows::Replace(Rows rows, int64_t version, uint64_t& digest) {
  RECOURSE_RETURN_IF_ERROR(InRuns(rows, [&](Rows run) {
    Database::Arguments arguments = {version, run[0]->kind};
    std::string marks;
    for (const StoredUpdate* row : run) {
      marks += marks.empty() ? "?" : ",?";
      arguments.emplace_back(Database::Blob{row->arc});
    }
    return End("AND arc IN (" + marks + ")", std::move(arguments), digest);
  }));
  std::vector<const StoredUpdate*> held(rows.begin(), rows.end());
  std::erase_if(held, [](const auto* row) { return row->update.empty(); });
  return InRuns(held, [&](Rows run) {
    Database::Arguments arguments = {id_, kForEver, run[0]->kind, version};
    std::string sql = "INSERT INTO updates VALUES ";
    for (const StoredUpdate* row : run) {
      sql += fmt::format("(?1,?2,?{},?3,?4,?{}),", arguments.size() + 1,
                         arguments.size() + 2);
      arguments.emplace_back(Database::Blob{row->arc});
      arguments.emplace_back(Database::Blob{row->update});
      digest += ChecksumOf(*row);
    }
    sql.pop_back();
    return db_.Run(sql, arguments);
  });
}

absl::Status UpdateRows::Put(const std::vector<StoredUpdate>& updates,
                             int64_t version, uint64_t& digest) {
  // Of several for one arc and kind, the last counts.
  std::vector<const StoredUpdate*> rows;
  for (size_t i = updates.size(); i-- > 0;) rows.push_back(&updates[i]);
  const auto key = [](const auto* row) {
    return std::tie(row->kind, row->arc);
  };
  std::ranges::stable_sort(rows, {}, key);
  rows.erase(std::ranges::unique(rows, {}, key).begin(), rows.end());
  return Replace(rows, version, digest);
}

absl::Status UpdateRows::EndKind(int64_t kind, int64_t version,
                                 uint64_t& digest) {
  return End("", {version, kind}, digest);
}

absl::Status UpdateRows::EndAll(int64_t version) {
  return db_.Run("UPDATE updates SET until = ? WHERE network = ? AND until = ?",
                 {version, id_, kForEver});
}

absl::Status UpdateRows::Prune(int64_t first, int64_t last) {
  return db_.Run(
      "DELETE FROM updates WHERE network = ?1 AND until BETWEEN ?2 AND ?3 AND "
      "NOT EXISTS (SELECT 1 FROM versions "
      "WHERE versions.network = ?1 AND version >= since AND version < until)",
      {id_, first, last});
}

}  // namespace recourse
