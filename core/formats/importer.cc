#include "core/formats/importer.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

namespace fs = std::filesystem;

std::string PlainName(const fs::path& path) {
  std::string name = Lower(path.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return name;
}

}  // namespace

std::string Importer::FileName() const { return PlainName(path); }

std::string Importer::Beside(std::initializer_list<std::string> names) const {
  if (path.empty()) return "";
  const fs::path folder = fs::path(path).parent_path();
  std::set<std::pair<size_t, std::string>> found;
  std::error_code error;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    const auto* name = std::ranges::find(names, PlainName(entry.path()));
    if (name == names.end() || *name == FileName()) continue;
    found.emplace(name - names.begin(), entry.path());
  }
  return found.empty() ? "" : found.begin()->second;
}

absl::Status Importer::Read(
    const std::string& other,
    const std::function<absl::Status(TextReader&)>& read) const {
  absl::StatusOr<ByteSource> source = FileSource(other);
  if (!source.ok()) return At(Printable(other), source.status());
  TextReader reader(*std::move(source), options.text);
  return At(Printable(other), read(reader));
}

bool Allows(std::string_view uses, const ImportOptions& options) {
  const std::string vehicle = Lower(options.vehicle);
  std::string list = Lower(uses);
  std::ranges::replace_if(
      list, [](char c) { return c == ',' || c == ';' || c == '|'; }, ' ');
  const auto is_car = [](std::string_view use) {
    return use == "car" || use == "auto" || use == "passenger" ||
           use == "sov" || use == "drive";
  };
  return std::ranges::any_of(Split(list, ' '), [&](std::string_view use) {
    return use == "all" || (!use.empty() && use == vehicle) ||
           (is_car(use) && (vehicle.empty() || is_car(vehicle)));
  });
}

}  // namespace recourse
