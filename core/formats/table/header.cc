#include "core/formats/table/header.h"

#include <algorithm>
#include <cctype>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/units.h"

namespace recourse {
namespace {

std::string KeyOf(std::string_view name) {
  std::string key = Lower(name);
  std::erase_if(
      key, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return key;
}

bool IsUnit(std::string_view word) {
  return !word.empty() &&
         (SecondsIn(word) || MetresIn(word) || MetresPerSecondIn(word));
}

}  // namespace

absl::Status CheckRoles(const std::map<std::string, std::string>& named,
                        std::span<const Role> roles, std::string_view flag) {
  std::vector<std::string_view> names;
  for (const Role& role : roles) names.push_back(role.name);
  for (const auto& [role, value] : named) {
    if (std::ranges::count(names, role) > 0) continue;
    return Invalid("{}: unknown role {}{}", flag, Quote(role),
                   Suggestion(role, names));
  }
  return absl::OkStatus();
}

Header::Header(std::span<const std::string_view> names, TableOptions options)
    : names_(names.begin(), names.end()), options_(std::move(options)) {
  for (const std::string_view name : names) parsed_.push_back(Parse(name));
}

Header::Parsed Header::Parse(std::string_view name) {
  Parsed parsed = {KeyOf(name), KeyOf(name)};
  if (const size_t open = name.find_first_of("(["); open != name.npos) {
    const std::string_view rest = name.substr(open + 1);
    parsed.stem = KeyOf(name.substr(0, open));
    parsed.unit = Trim(rest.substr(0, rest.find_first_of(")]")));
    return parsed;
  }
  size_t last = name.find_last_of("_ -");
  if (last == name.npos) return parsed;
  // As in "speed_km_h".
  const size_t before = name.substr(0, last).find_last_of("_ -");
  std::string unit(name.substr(before + 1));
  std::ranges::replace(unit, name[last], '/');
  if (before != name.npos && MetresPerSecondIn(unit)) {
    last = before;
  } else {
    unit = name.substr(last + 1);
  }
  if (!IsUnit(unit)) return parsed;
  std::string stem = Lower(name.substr(0, last));
  if (stem.ends_with("_in") || stem.ends_with(" in"))
    stem.resize(stem.size() - 3);
  return {parsed.whole, KeyOf(stem), unit};
}

std::optional<size_t> Header::IndexOfName(std::string_view name) const {
  const auto exact = std::ranges::find(names_, name);
  if (exact != names_.end()) return exact - names_.begin();
  for (const auto part : {&Parsed::whole, &Parsed::stem}) {
    const auto found = std::ranges::find(parsed_, KeyOf(name), part);
    if (found != parsed_.end()) return found - parsed_.begin();
  }
  return std::nullopt;
}

std::optional<size_t> Header::IndexOf(const Role& role) const {
  const auto named = options_.columns.find(std::string(role.name));
  if (named != options_.columns.end()) return IndexOfName(named->second);
  for (const std::string_view spelling : Split(role.spellings, ' ')) {
    for (size_t i = 0; i < parsed_.size(); ++i) {
      const Parsed& name = parsed_[i];
      // Such as "_id", which is a database's own.
      if (names_[i].starts_with('_')) continue;
      const bool cut = names_[i].size() == 10 && name.whole.size() >= 8 &&
                       spelling.starts_with(name.whole);
      if (name.whole != spelling && name.stem != spelling && !cut) continue;
      const bool taken = std::ranges::any_of(
          options_.columns,
          [&](const auto& other) { return IndexOfName(other.second) == i; });
      if (!taken) return i;
    }
  }
  return std::nullopt;
}

MaybeColumn Header::Find(const Role& role) const {
  const std::optional<size_t> index = IndexOf(role);
  if (!index) return std::nullopt;
  const auto unit = options_.units.find(std::string(role.name));
  return Column{
      *index, names_[*index],
      unit != options_.units.end() ? unit->second : parsed_[*index].unit};
}

absl::Status Header::CheckNamedColumns() const {
  for (const auto& [role, name] : options_.columns) {
    if (IndexOfName(name)) continue;
    return Invalid("there is no column {}, which was named for \"{}\"",
                   Quote(name), role);
  }
  return absl::OkStatus();
}

absl::Status Header::Missing(std::string_view role,
                             std::string_view flag) const {
  constexpr size_t kMostShown = 12;
  std::string shown;
  for (size_t i = 0; i < std::min(names_.size(), kMostShown); ++i) {
    shown += (i == 0 ? "" : ", ") + Quote(names_[i]);
  }
  return Invalid(
      "found no column for \"{}\" among {}{}; name it with {} {}=NAME", role,
      shown, names_.size() > kMostShown ? " and more" : "", flag, role);
}

}  // namespace recourse
