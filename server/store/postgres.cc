#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "server/store/drivers.h"
#include "server/store/postgres_session.h"

namespace recourse {
namespace {

constexpr std::chrono::milliseconds kRetryPause(200);
constexpr std::chrono::seconds kPatienceAtStart(10);

void Listen(const std::stop_token& stop, const std::string& url,
            const std::function<void()>& changed) {
  PostgresSession session(url);
  while (!stop.stop_requested()) {
    if (session.connected()) {
      if (session.AwaitNotice(kRetryPause).value_or(true)) changed();
    } else if (session.Connect().ok() &&
               session.Script("LISTEN recourse").ok()) {
      changed();
    } else {
      session.Disconnect();
      std::this_thread::sleep_for(kRetryPause);
    }
  }
}

class Postgres final : public Database {
 public:
  explicit Postgres(const std::string& url) : url_(url), session_(url) {}

  absl::Status Open() {
    const auto deadline = std::chrono::steady_clock::now() + kPatienceAtStart;
    absl::Status status;
    while (absl::IsUnavailable(status = session_.Connect()) &&
           std::chrono::steady_clock::now() < deadline)
      std::this_thread::sleep_for(kRetryPause);
    // It may have come up between the attempt and the check of why it failed.
    return absl::IsFailedPrecondition(status) ? session_.Connect() : status;
  }

  absl::Status Transaction(Access access,
                           const std::function<absl::Status()>& body) override {
    const bool writes = access == Access::kWrite;
    // The lock's number is "Rcrs".
    const char* begin =
        writes ? "BEGIN ISOLATION LEVEL READ COMMITTED;"
                 "SELECT pg_advisory_xact_lock(1382249075)"
               : "BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY";
    bool committed = false;
    const absl::Cleanup undo = [&] {
      if (!committed && session_.connected() &&
          !session_.Script("ROLLBACK").ok())
        session_.Disconnect();
    };
    // A connection may have been lost while it was idle.
    absl::Status status = session_.Script(begin);
    if (!status.ok() && !session_.connected()) {
      status = session_.Connect();
      if (!status.ok()) return absl::UnavailableError(status.message());
      status = session_.Script(begin);
    }
    RECOURSE_RETURN_IF_ERROR(status);
    RECOURSE_RETURN_IF_ERROR(body());
    status = session_.Script(writes ? "NOTIFY recourse; COMMIT" : "COMMIT");
    committed = status.ok();
    return status;
  }

  absl::Status ForEach(const std::string& sql, const Arguments& arguments,
                       const Visit& visit) override {
    return session_.ForEach(sql, arguments, visit);
  }

  absl::StatusOr<int64_t> Format() override {
    RECOURSE_ASSIGN_OR_RETURN(
        const auto tables,
        Query("SELECT tablename = 'format' AS ours FROM pg_tables WHERE "
              "schemaname = 'recourse' ORDER BY ours DESC"));
    if (tables.empty()) return 0;
    if (tables[0][0].bytes == "\1")
      return Number("SELECT version FROM recourse.format");
    return absl::FailedPreconditionError(
        "its schema \"recourse\" holds another program's tables");
  }

  absl::Status Migrate(const std::string& script, int64_t format) override {
    // A role that was given the schema may lack the right to make one.
    RECOURSE_ASSIGN_OR_RETURN(
        const int64_t schemas,
        Number("SELECT count(*) FROM pg_namespace WHERE nspname = 'recourse'"));
    return session_.Script(fmt::format(
        "{} {} CREATE TABLE IF NOT EXISTS format (version BIGINT NOT NULL);"
        "DELETE FROM format; INSERT INTO format VALUES ({})",
        schemas == 0 ? "CREATE SCHEMA recourse;" : "", script, format));
  }

  bool shared() const override { return true; }

  std::shared_ptr<void> Watch(const std::function<void()>& changed) override {
    return std::make_shared<std::jthread>(Listen, url_, changed);
  }

 private:
  std::string url_;
  PostgresSession session_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url) {
  auto postgres = std::make_unique<Postgres>(url);
  RECOURSE_RETURN_IF_ERROR(postgres->Open());
  return postgres;
}

}  // namespace recourse
