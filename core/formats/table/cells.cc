#include "core/formats/table/cells.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool IsOneOf(std::string_view cell,
             std::initializer_list<std::string_view> words) {
  return cell.size() <= 8 && std::ranges::count(words, Lower(cell)) > 0;
}

// Whether `mark` splits the digits as it would thousands.
bool GroupsThousands(std::string_view number, char mark) {
  if (number.starts_with('-') || number.starts_with('+'))
    number.remove_prefix(1);
  const std::vector<std::string_view> groups = Split(number, mark);
  if (groups.size() < 2 || groups[0].empty() || groups[0].size() > 3 ||
      groups[0][0] == '0') {
    return false;
  }
  return std::ranges::all_of(groups, [&](const std::string_view& group) {
    return (&group == groups.data() || group.size() == 3) &&
           group.find_first_not_of(kDigits) == std::string_view::npos;
  });
}

}  // namespace

absl::StatusOr<Decimal> ParseDecimal(std::string_view name) {
  if (name.empty()) return Decimal::kUnknown;
  if (name == "point" || name == ".") return Decimal::kPoint;
  if (name == "comma" || name == ",") return Decimal::kComma;
  return Invalid("expected point or comma, found {}", Quote(name));
}

Decimal DecimalShownBy(std::string_view cell) {
  const size_t last = cell.find_last_of(".,");
  if (last == std::string_view::npos ||
      cell.find_first_not_of("0123456789.,+-% ") != std::string_view::npos) {
    return Decimal::kUnknown;
  }
  // Twice the same mark is thousands, or a date.
  if (cell.find(cell[last]) != last || GroupsThousands(cell, cell[last])) {
    return Decimal::kUnknown;
  }
  return cell[last] == '.' ? Decimal::kPoint : Decimal::kComma;
}

bool IsBlank(std::string_view cell) {
  if (!cell.empty() && kDigits.find(cell[0]) != std::string_view::npos) {
    return false;
  }
  return IsOneOf(cell,
                 {"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"});
}

absl::StatusOr<double> ReadNumber(std::string_view cell, Decimal decimal) {
  if (decimal != Decimal::kComma || cell.find('.') == std::string_view::npos) {
    if (const std::optional<double> plain = ParseNumber(cell)) return *plain;
  }
  std::string text = absl::StrReplaceAll(std::string(cell), {{"\u2212", "-"},
                                                             {"\u00a0", " "},
                                                             {"\u202f", " "},
                                                             {"\u2019", " "},
                                                             {"'", " "}});
  const bool percent = text.ends_with('%');
  text =
      Trim(std::string_view(text).substr(0, text.size() - (percent ? 1 : 0)));
  if (const Decimal shown = DecimalShownBy(text); shown != Decimal::kUnknown) {
    decimal = shown;
  } else if (std::ranges::count(text, ',') > 1) {
    decimal = Decimal::kPoint;
  } else if (decimal == Decimal::kUnknown && GroupsThousands(text, ',')) {
    return Invalid(
        "{} is ambiguous: the comma may mark decimals or thousands; say which "
        "with --decimal comma or --decimal point",
        Quote(cell));
  } else if (decimal == Decimal::kUnknown &&
             text.find('.') == std::string::npos) {
    decimal = Decimal::kComma;
  }
  const char mark = decimal == Decimal::kComma ? ',' : '.';
  for (const char separator : {mark == ',' ? '.' : ',', ' '}) {
    if (GroupsThousands(std::string_view(text).substr(0, text.find(mark)),
                        separator)) {
      std::erase(text, separator);
    }
  }
  std::ranges::replace(text, mark, '.');
  if (const auto number = ParseNumber(text))
    return *number / (percent ? 100 : 1);
  return Invalid("expected a number, found {}",
                 cell.empty() ? "nothing" : Quote(cell));
}

absl::StatusOr<bool> ReadYesOrNo(std::string_view cell) {
  if (IsOneOf(ReadId(cell), {"1", "true", "t", "yes", "y"})) return true;
  if (IsOneOf(ReadId(cell), {"0", "false", "f", "no", "n"})) return false;
  return Invalid("expected true or false, found {}", Quote(cell));
}

std::string_view ReadId(std::string_view cell) {
  const size_t mark =
      cell.find_first_not_of(kDigits, cell.starts_with('-') ? 1 : 0);
  const bool whole =
      mark != std::string_view::npos && mark > 0 &&
      (cell[mark] == '.' || cell[mark] == ',') && mark + 1 < cell.size() &&
      cell.find_first_not_of('0', mark + 1) == std::string_view::npos;
  return whole ? cell.substr(0, mark) : cell;
}

std::string CsvText(std::string_view text) {
  const std::string_view trimmed = Trim(text);
  const bool formula =
      text.starts_with('\t') || text.starts_with('\r') ||
      (trimmed.find_first_of("=+-@") == 0 &&
       (trimmed.size() == 1 || trimmed[0] != '-' ||
        trimmed.find_first_not_of(kDigits, 1) != std::string_view::npos));
  const std::string field = (formula ? "'" : "") + std::string(text);
  // Some spreadsheets split at semicolons and tabs.
  if (field.find_first_of(",;\t\"\r\n") == std::string::npos) return field;
  return '"' + absl::StrReplaceAll(field, {{"\"", "\"\""}}) + '"';
}

}  // namespace recourse
