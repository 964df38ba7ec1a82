#include "core/formats/table/times.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <vector>

#include "absl/time/civil_time.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/table/cells.h"
#include "core/network/window.h"

namespace recourse {
namespace {

struct Digits {
  int64_t value;
  size_t count;
};

// The parts of a date and time, in whatever order they come.
struct Parts {
  std::vector<Digits> date;
  std::optional<int> month;  // By name.
  bool dotted = false;
  std::vector<int64_t> clock;
  std::optional<bool> afternoon;
  std::optional<int64_t> offset;  // East of UTC, in seconds.
};

class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  std::optional<Parts> Scan() && {
    while (!text_.empty()) {
      const auto next = static_cast<unsigned char>(text_[0]);
      bool known = true;
      if (std::isdigit(next) != 0) {
        known = ScanNumber();
      } else if (std::isalpha(next) != 0) {
        known = ScanWord();
      } else if ((next == '+' || next == '-') && HasDate() &&
                 !parts_.clock.empty()) {
        known = ScanOffset();
      } else if ((next == '[' || next == '(') && parts_.offset) {
        break;  // The zone's name.
      } else {
        parts_.dotted =
            parts_.dotted || (next == '.' && parts_.date.size() == 1);
        text_.remove_prefix(1);
      }
      if (!known) return std::nullopt;
    }
    return std::move(parts_);
  }

 private:
  bool HasDate() const {
    return parts_.date.size() + (parts_.month ? 1 : 0) >= 3;
  }

  bool Take(std::string_view some) {
    if (text_.empty() || some.find(text_[0]) == some.npos) return false;
    text_.remove_prefix(1);
    return true;
  }

  Digits TakeDigits() {
    Digits digits = {0, 0};
    for (; !text_.empty() && text_[0] >= '0' && text_[0] <= '9';
         ++digits.count) {
      if (digits.count < 15)
        digits.value = 10 * digits.value + (text_[0] - '0');
      text_.remove_prefix(1);
    }
    return digits;
  }

  void AddPacked(Digits clock) {
    if (clock.count == 4) clock.value *= 100;
    parts_.clock = {clock.value / 10000, clock.value / 100 % 100,
                    clock.value % 100};
  }

  bool ScanNumber() {
    Digits digits = TakeDigits();
    if (parts_.date.empty() && digits.count >= 8) {
      if (digits.count > 8) {
        if (digits.count != 12 && digits.count != 14) return false;
        const int64_t scale = digits.count == 12 ? 10'000 : 1'000'000;
        AddPacked({digits.value % scale, digits.count - 8});
        digits.value /= scale;
      }
      parts_.date = {{digits.value / 10000, 4},
                     {digits.value / 100 % 100, 2},
                     {digits.value % 100, 2}};
      return true;
    }
    if (!HasDate() && !text_.starts_with(':')) {
      parts_.date.push_back(digits);
      return true;
    }
    if (digits.count == 4 || digits.count == 6) {
      if (!parts_.clock.empty()) return false;
      AddPacked(digits);
    } else {
      parts_.clock.push_back(digits.value);
      while (parts_.clock.size() < 3 && text_.size() > 1 &&
             std::isdigit(static_cast<unsigned char>(text_[1])) != 0 &&
             Take(":.h")) {
        parts_.clock.push_back(TakeDigits().value);
      }
    }
    if (parts_.clock.size() == 3 && Take(".,")) TakeDigits();
    return parts_.clock.size() <= 3;
  }

  bool ScanOffset() {
    const int sign = text_[0] == '-' ? -1 : 1;
    text_.remove_prefix(1);
    const Digits digits = TakeDigits();
    int64_t hours = digits.value;
    int64_t minutes = Take(":") ? TakeDigits().value : 0;
    if (digits.count > 2) {
      hours = digits.value / 100;
      minutes = digits.value % 100;
    }
    parts_.offset = sign * 60 * (60 * hours + minutes);
    return digits.count > 0 && hours <= 14 && minutes < 60;
  }

  bool ScanWord() {
    std::string word;
    while (!text_.empty() &&
           std::isalpha(static_cast<unsigned char>(text_[0])) != 0) {
      word += text_[0];
      text_.remove_prefix(1);
      if (word.size() == 1 && Lower(text_.substr(0, 2)) == ".m") Take(".");
    }
    word = Lower(word);
    const auto place = [&](std::string_view words,
                           size_t length) -> std::optional<int> {
      const std::vector<std::string_view> all = Split(words, ' ');
      const auto found = std::ranges::find(all, word.substr(0, length));
      if (found == all.end()) return std::nullopt;
      return found - all.begin();
    };
    if (place("t st nd rd th at of h", word.npos)) return true;
    if (word == "am" || word == "pm") {
      parts_.afternoon = word == "pm";
    } else if (const auto month = place(
                   "jan feb mar apr may jun jul aug sep oct nov dec", 3)) {
      parts_.month = *month + 1;
    } else if (!place("mon tue wed thu fri sat sun", 3)) {
      return ScanZone(word);
    }
    return true;
  }

  // Only the abbreviations that have one usual meaning.
  bool ScanZone(std::string_view word) {
    for (const auto& [name, hours] :
         std::initializer_list<std::pair<std::string_view, int>>{
             {"z", 0},     {"utc", 0},   {"gmt", 0},   {"wet", 0},
             {"west", 1},  {"bst", 1},   {"cet", 1},   {"cest", 2},
             {"eet", 2},   {"eest", 3},  {"msk", 3},   {"jst", 9},
             {"kst", 9},   {"aest", 10}, {"aedt", 11}, {"nzst", 12},
             {"nzdt", 13}, {"edt", -4},  {"est", -5},  {"cdt", -5},
             {"cst", -6},  {"mdt", -6},  {"mst", -7},  {"pdt", -7},
             {"pst", -8}}) {
      if (word != name) continue;
      parts_.offset = parts_.offset.value_or(3600 * hours);
      return true;
    }
    return false;
  }

  std::string_view text_;
  Parts parts_;
};

absl::Status NotATime(std::string_view text) {
  return Invalid("expected a date and time such as 2014-08-01 07:50, found {}",
                 text.empty() ? "nothing" : Quote(text));
}

void SetInstant(int64_t unix_seconds, int64_t offset,
                const TimeOptions& options, Moment& moment) {
  if (options.zone) {
    offset = options.zone->At(absl::FromUnixSeconds(unix_seconds)).offset;
  }
  moment.seconds = unix_seconds + offset;
  moment.in_utc = !options.zone && offset == 0;
}

// Nothing where the digits are those of a date, as in 20140801.
std::optional<Moment> FromNumber(double number, const TimeOptions& options) {
  for (const double scale : {1.0, 1e4, 1e6}) {
    if (number >= 1970e4 * scale && number < 2100e4 * scale)
      return std::nullopt;
  }
  if (!(number >= 0 && number < 1e19)) return std::nullopt;
  Moment moment;
  if (number >= 1e8) {
    while (number >= 1e11)
      number /= 1000;  // From milli-, micro- or nanoseconds.
    SetInstant(static_cast<int64_t>(number), 0, options, moment);
  } else if (options.count == TimeOptions::Count::kSpreadsheetDays) {
    constexpr double kStartOf1970 = 25569;
    moment.seconds = std::llround((number - kStartOf1970) * kSecondsInADay);
  } else {
    moment.has_date = false;
    moment.has_clock = options.count == TimeOptions::Count::kSeconds;
    moment.seconds =
        std::llround(number * (moment.has_clock ? 1 : kSecondsInADay));
  }
  return moment;
}

absl::StatusOr<absl::CivilDay> DayOf(const Parts& parts, std::string_view text,
                                     DateOrder order, Moment& moment) {
  std::vector<Digits> date = parts.date;
  if (parts.month && date.size() == 2)
    date.insert(date.begin() + 1, {*parts.month, 2});
  if (date.size() != 3 || (parts.month && parts.date.size() != 2))
    return NotATime(text);
  if (date[0].count < 4) {
    std::swap(date[0], date[2]);
    if (parts.month || parts.dotted) {
      if (parts.month || order == DateOrder::kUnknown)
        order = DateOrder::kDayFirst;
    } else if (std::max(date[1].value, date[2].value) > 12) {
      moment.shown =
          date[2].value > 12 ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
      if (order == DateOrder::kUnknown) order = moment.shown;
    }
    if (order == DateOrder::kUnknown && date[1].value != date[2].value) {
      return Error(
          absl::StatusCode::kFailedPrecondition,
          "the date {} is ambiguous: say whether the day or the month is "
          "first, with --date-order dmy or --date-order mdy",
          Quote(text));
    }
    if (order == DateOrder::kMonthFirst) std::swap(date[1], date[2]);
    if (date[0].count <= 2) date[0].value += date[0].value < 70 ? 2000 : 1900;
  }
  const absl::CivilDay day(date[0].value, date[1].value, date[2].value);
  if (day.month() != date[1].value || day.day() != date[2].value ||
      day.year() > 9999) {
    return Invalid("{} is not a day of the calendar", Quote(text));
  }
  return day;
}

}  // namespace

absl::StatusOr<DateOrder> ParseDateOrder(std::string_view name) {
  if (name == "dmy") return DateOrder::kDayFirst;
  if (name == "mdy") return DateOrder::kMonthFirst;
  return Invalid("expected dmy or mdy, found {}", Quote(name));
}

absl::StatusOr<Moment> ReadTime(std::string_view text,
                                const TimeOptions& options) {
  if (text.find_first_not_of("0123456789.,eE+") == text.npos) {
    const absl::StatusOr<double> number =
        ReadNumber(text, DecimalShownBy(text));
    if (number.ok()) {
      if (const auto moment = FromNumber(*number, options)) return *moment;
    }
  }
  std::optional<Parts> parts = Scanner(text).Scan();
  if (!parts) return NotATime(text);
  Moment moment = {.has_date = !parts->date.empty(),
                   .has_clock = !parts->clock.empty()};
  if (moment.has_date || !moment.has_clock) {
    RECOURSE_ASSIGN_OR_RETURN(const absl::CivilDay day,
                              DayOf(*parts, text, options.order, moment));
    moment.seconds = kSecondsInADay * (day - absl::CivilDay());
  }
  std::vector<int64_t>& clock = parts->clock;
  clock.resize(3);
  if (parts->afternoon && clock[0] <= 12) {
    clock[0] = clock[0] % 12 + (*parts->afternoon ? 12 : 0);
  }
  if (clock[0] > 24 || clock[1] > 59 || clock[2] > 60) return NotATime(text);
  moment.seconds += 3600 * clock[0] + 60 * clock[1] + clock[2];
  if (parts->offset) {
    SetInstant(moment.seconds - *parts->offset, *parts->offset, options,
               moment);
  }
  return moment;
}

}  // namespace recourse
