#include "tests/service/postgres.h"

#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

namespace recourse::test {
namespace {

// PostgreSQL will not run as root.
std::optional<uid_t> DatabaseUser() {
  constexpr uid_t kNobody = 65534;
  return geteuid() == 0 ? std::optional(kNobody) : std::nullopt;
}

void RunTool(const std::string& tool, const Arguments& arguments) {
  Process process(RECOURSE_POSTGRES_DIR "/" + tool, arguments, DatabaseUser());
  while (process.ReadLine()) {
  }
  if (process.Wait() != 0)
    throw std::runtime_error(tool + ": " + process.Errors());
}

}  // namespace

Postgres::Postgres() {
  const std::string password = folder_.Write("password", kPassword);
  for (const std::string& path : {folder_.Path(""), password}) {
    if (DatabaseUser() && chown(path.c_str(), *DatabaseUser(), -1) != 0)
      throw std::runtime_error("cannot give away " + path);
  }
  RunTool("initdb",
          {"-D", folder_.Path("data"), "-U", "recourse", "-A", "password",
           "--pwfile", password, "--no-sync", "--locale=C", "-E", "UTF8"});
  Start();
}

void Postgres::Start() {
  // The tests kill processes, and not the machine, so they need no fsync.
  process_ = std::make_unique<Process>(
      RECOURSE_POSTGRES_DIR "/postgres",
      Arguments{"-D", folder_.Path("data"), "-k", folder_.Path(""), "-h", "",
                "-p", "5432", "-F", "-c", "shared_buffers=16MB", "-c",
                "dynamic_shared_memory_type=mmap"},
      DatabaseUser());
  process_->AwaitLog("ready to accept connections");
}

std::string Postgres::UrlOf(const std::string& database) const {
  return std::string("postgresql://recourse:") + kPassword + "@/" + database +
         "?port=5432&host=" + folder_.Path("");
}

std::string Postgres::NewDatabase() {
  const std::string name = "store" + std::to_string(++databases_);
  RunTool("createdb", {"--maintenance-db", UrlOf("postgres"), name});
  return UrlOf(name);
}

std::string NewStore(const TempFolder& folder) {
  const char* kind = std::getenv("RECOURSE_TEST_STORE");
  if (kind == nullptr || kind != std::string("postgresql"))
    return folder.Path("store.db");
  static Postgres postgres;
  return postgres.NewDatabase();
}

}  // namespace recourse::test
