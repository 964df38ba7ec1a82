#include "server/telemetry/log.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <mutex>

#include "absl/time/time.h"
#include "core/base/text.h"
#include "core/formats/json_writer.h"

namespace recourse {
namespace {

thread_local LogFields::List* current_fields = nullptr;

class LineFormatter final : public spdlog::formatter {
 public:
  explicit LineFormatter(bool json) : json_(json) {}

  void format(const spdlog::details::log_msg& entry,
              spdlog::memory_buf_t& out) override {
    const std::string time =
        absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::FromChrono(entry.time),
                         absl::UTCTimeZone());
    const std::string_view level =
        spdlog::level::to_string_view(entry.level).data();
    const std::string_view message(entry.payload.data(), entry.payload.size());
    const LogFields::List none;
    const LogFields::List& fields = current_fields ? *current_fields : none;
    std::string line;
    if (json_) {
      JsonWriter json;
      json.BeginObject().Field("time", time).Field("level", level);
      json.Field("message", message);
      for (const auto& [name, value] : fields) json.FieldIfAny(name, value);
      line = json.EndObject().Take();
    } else {
      line = fmt::format("{} {}: {}", time, level, Printable(message));
      for (const auto& [name, value] : fields) {
        if (!value.empty()) line += fmt::format(" {}={}", name, Quote(value));
      }
    }
    line += '\n';
    out.append(line.data(), line.data() + line.size());
  }

  std::unique_ptr<formatter> clone() const override {
    return std::make_unique<LineFormatter>(json_);
  }

 private:
  bool json_;
};

}  // namespace

void StartLog(const std::string& level, bool json) {
  spdlog::set_default_logger(spdlog::stderr_logger_mt("recourse"));
  spdlog::set_formatter(std::make_unique<LineFormatter>(json));
  spdlog::set_level(spdlog::level::from_str(level));
}

LogFields::LogFields(List fields)
    : fields_(std::move(fields)),
      before_(std::exchange(current_fields, &fields_)) {}

LogFields::~LogFields() { current_fields = before_; }

bool MayLogAnother() {
  constexpr int64_t kEachSecond = 100;
  static std::mutex mutex;
  static std::chrono::steady_clock::time_point since;
  static int64_t asked = 0;
  const std::lock_guard lock(mutex);
  if (const auto now = std::chrono::steady_clock::now();
      now - since >= std::chrono::seconds(1)) {
    if (asked > kEachSecond)
      spdlog::warn("{} more failures were not logged", asked - kEachSecond);
    since = now;
    asked = 0;
  }
  return ++asked <= kEachSecond;
}

}  // namespace recourse
