#include "server/store/postgres_session.h"

#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>

#include <array>
#include <cstring>

#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

constexpr std::chrono::seconds kLongestSilence(30);
constexpr Oid kBytea = 17;
constexpr Oid kBigint = 20;
constexpr Oid kText = 25;

std::string FirstLine(std::string_view text) {
  return Printable(text.substr(0, text.find('\n')));
}

absl::Status StatusOf(const PGresult* result) {
  const char* field = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  const std::string_view state = field != nullptr ? field : "08";
  const std::string cause = FirstLine(PQresultErrorMessage(result));
  if (state.starts_with("53")) return Exhausted("PostgreSQL: {}", cause);
  for (const char* passing : {"08", "25", "40", "55", "57", "58"}) {
    if (state.starts_with(passing))
      return absl::UnavailableError("the database is unavailable: " + cause);
  }
  return Error(state.starts_with("XX") ? absl::StatusCode::kDataLoss
                                       : absl::StatusCode::kFailedPrecondition,
               "PostgreSQL: {}", cause);
}

// Writes "?" and "?N" as "$N".
std::string WithDollars(const std::string& sql) {
  std::string text;
  int next = 0;
  for (size_t at = 0; at < sql.size(); ++at) {
    text += sql[at] == '?' ? '$' : sql[at];
    if (sql[at] == '?' && !absl::ascii_isdigit(sql[at + 1]))
      text += std::to_string(++next);
  }
  return text;
}

Database::Row RowOf(const PGresult* result) {
  Database::Row row(PQnfields(result));
  for (int column = 0; Database::Cell & cell : row) {
    cell.bytes.assign(PQgetvalue(result, 0, column),
                      PQgetlength(result, 0, column));
    if (PQftype(result, column++) != kBigint || cell.bytes.empty()) continue;
    uint64_t number = 0;
    std::memcpy(&number, cell.bytes.data(), sizeof number);
    cell = {.number = static_cast<int64_t>(be64toh(number))};
  }
  return row;
}

}  // namespace

absl::Status PostgresSession::Connect() {
  // libpq's own message would repeat the URL. It reads a password with a bare
  // "@" or "/" as part of the host's name, and would repeat that too.
  PQconninfoOption* parsed = PQconninfoParse(url_.c_str(), nullptr);
  PQconninfoFree(parsed);
  const std::string place = url_.substr(0, url_.find('?'));
  const size_t user_end =
      std::min(url_.find('@'), url_.find('/', url_.find("//") + 2));
  if (parsed == nullptr ||
      (user_end != place.npos && place.find('@', user_end + 1) != place.npos)) {
    return Invalid(
        "the URL is not valid; in a password, write @ as %40, / as %2F and % "
        "as "
        "%25");
  }
  // The URL's own settings win over those before it.
  const std::array<const char*, 6> keys = {
      "connect_timeout",           "tcp_user_timeout", "keepalives_idle",
      "fallback_application_name", "dbname",           nullptr};
  const std::array<const char*, 6> values = {"3",        "15000",      "10",
                                             "recourse", url_.c_str(), nullptr};
  connection_.reset(PQconnectdbParams(keys.data(), values.data(), 1), PQfinish);
  if (PQstatus(connection_.get()) != CONNECTION_OK) {
    const absl::Status lost = Lost();
    const bool refused =
        PQpingParams(keys.data(), values.data(), 1) == PQPING_OK;
    return {refused ? absl::StatusCode::kFailedPrecondition : lost.code(),
            lost.message()};
  }
  PQsetNoticeProcessor(connection_.get(), [](void*, const char*) {}, nullptr);
  PQsetnonblocking(connection_.get(), 1);
  // A replica that freezes within a write must not hold up the others for ever.
  absl::Status status = Script(
      "SET search_path = recourse; SET lock_timeout = '20s';"
      "SET idle_in_transaction_session_timeout = '60s';"
      "SELECT set_config('synchronous_commit', 'on', false) "
      "WHERE current_setting('synchronous_commit') = 'off'");
  if (!status.ok()) Disconnect();
  return status;
}

absl::Status PostgresSession::Lost() {
  const std::string cause = FirstLine(PQerrorMessage(connection_.get()));
  Disconnect();
  return absl::UnavailableError("the database is unavailable: " +
                                (cause.empty() ? "it does not answer" : cause));
}

absl::StatusOr<bool> PostgresSession::Receive(
    bool sending, std::chrono::milliseconds patience) {
  pollfd socket = {PQsocket(connection_.get()),
                   static_cast<int16_t>(POLLIN | (sending ? POLLOUT : 0)), 0};
  const int ready = poll(&socket, 1, static_cast<int>(patience.count()));
  if (PQconsumeInput(connection_.get()) == 0) return Lost();
  return ready != 0;
}

absl::Status PostgresSession::AwaitResult() {
  while (true) {
    const int unsent = PQflush(connection_.get());
    if (unsent < 0) return Lost();
    if (unsent == 0 && PQisBusy(connection_.get()) == 0)
      return absl::OkStatus();
    RECOURSE_ASSIGN_OR_RETURN(const bool moved,
                              Receive(unsent > 0, kLongestSilence));
    if (!moved) return Lost();
  }
}

absl::Status PostgresSession::Collect(const Database::Visit& visit) {
  absl::Status status;
  while (true) {
    RECOURSE_RETURN_IF_ERROR(AwaitResult());
    const std::unique_ptr<PGresult, decltype(&PQclear)> result(
        PQgetResult(connection_.get()), PQclear);
    if (result == nullptr) return status;
    const ExecStatusType kind = PQresultStatus(result.get());
    if (kind == PGRES_FATAL_ERROR) status.Update(StatusOf(result.get()));
    if (kind == PGRES_SINGLE_TUPLE && status.ok()) {
      Database::Row row = RowOf(result.get());
      status = visit(row);
    }
  }
}

absl::Status PostgresSession::Script(const std::string& sql) {
  if (PQsendQuery(connection_.get(), sql.c_str()) == 0) return Lost();
  return Collect(nullptr);
}

absl::Status PostgresSession::ForEach(const std::string& sql,
                                      const Database::Arguments& arguments,
                                      const Database::Visit& visit) {
  const size_t count = arguments.size();
  std::vector<uint64_t> numbers(count);
  std::vector<Oid> types(count, kBigint);
  std::vector<const char*> values(count);
  std::vector<int> sizes(count);
  for (size_t i = 0; i < count; ++i) {
    std::string_view bytes(reinterpret_cast<const char*>(&numbers[i]), 8);
    if (const auto* number = std::get_if<int64_t>(&arguments[i])) {
      numbers[i] = htobe64(*number);
    } else if (const auto* blob = std::get_if<Database::Blob>(&arguments[i])) {
      types[i] = kBytea;
      bytes = blob->bytes;
    } else {
      types[i] = kText;
      bytes = std::get<std::string_view>(arguments[i]);
    }
    values[i] = bytes.empty() ? "" : bytes.data();
    sizes[i] = static_cast<int>(bytes.size());
  }
  const std::vector<int> binary(count, 1);
  if (PQsendQueryParams(connection_.get(), WithDollars(sql).c_str(),
                        static_cast<int>(count), types.data(), values.data(),
                        sizes.data(), binary.data(), 1) == 0) {
    return Lost();
  }
  PQsetSingleRowMode(connection_.get());
  return Collect(visit);
}

absl::StatusOr<bool> PostgresSession::AwaitNotice(
    std::chrono::milliseconds patience) {
  RECOURSE_RETURN_IF_ERROR(Receive(/*sending=*/false, patience).status());
  bool any = false;
  for (PGnotify* notice = nullptr;
       (notice = PQnotifies(connection_.get())) != nullptr; any = true)
    PQfreemem(notice);
  return any;
}

}  // namespace recourse
