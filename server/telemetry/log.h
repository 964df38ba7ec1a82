#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace recourse {

// Sends spdlog's lines to standard error: as one JSON object each, or as text.
void StartLog(const std::string& level, bool json);

// While it lives, the lines that this thread logs carry these fields.
class LogFields {
 public:
  using List = std::vector<std::pair<std::string_view, std::string>>;

  explicit LogFields(List fields);
  LogFields(const LogFields&) = delete;
  LogFields& operator=(const LogFields&) = delete;
  ~LogFields();

 private:
  List fields_;
  List* before_;
};

// Whether a line that clients can cause at will may be logged now. It allows a
// hundred a second, and says how many it has dropped.
bool MayLogAnother();

}  // namespace recourse
