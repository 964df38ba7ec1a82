#include "client/cli/plot.h"

#include "client/cli/fleet.h"
#include "view/export.h"
#include "view/page.h"

namespace recourse::cli {

const std::string& DeclarePlot(const Command& command) {
  auto& path = command.Keep<std::string>();
  command.Parsed(
      {"-o,--plot", "FILE.html", "Also write the plots, as one page"}, path,
      [](const std::string& text) -> absl::StatusOr<std::string> {
        if (!text.empty() && text != "-") return text;
        return Invalid("expected a file, as the results go to standard output");
      });
  return path;
}

absl::Status SavePage(const std::string& path, std::string_view data) {
  RECOURSE_RETURN_IF_ERROR(WriteFile(
      path, [&](const ByteSink& sink) { return view::WritePage(data, sink); }));
  if (path != "-") Note(fmt::format("Open {} in a browser.", path));
  return absl::OkStatus();
}

absl::Status PlotStandings(const std::string& path, std::string_view title,
                           std::string_view note, const std::string& unit,
                           const std::vector<Standing>& standings) {
  JsonWriter json;
  json.BeginObject().Field("kind", "standings").Field("unit", unit);
  json.Field("title", title).Field("note", note).Key("standings").BeginList();
  for (const Standing& standing : standings) {
    json.BeginObject()
        .Field("name", standing.name)
        .Field("bound", standing.bound);
    if (standing.trips.ok()) {
      view::AddDistribution(*standing.trips, json.Key("costs").BeginObject());
      json.EndObject();
    }
    AddSaving(standing.saving, json);
    json.FieldIfAny("error", MessageOf(standing.trips.status())).EndObject();
  }
  return SavePage(path, json.EndList().EndObject().Take());
}

const FormatFlags& FormatFlags::Declare(const Command& command) {
  auto& flags = command.Keep<FormatFlags>();
  command.Switch("--json", "Print JSON", flags.json);
  command.Switch("--csv", "Print CSV", flags.csv);
  command.Switch("--geojson", "Print GeoJSON", flags.geojson);
  return flags;
}

absl::Status FormatFlags::Check() const {
  if (csv && json) return WrongCall("--csv and --json cannot both be given");
  if (!geojson || !(csv || json)) return absl::OkStatus();
  return WrongCall(fmt::format("--geojson and {} cannot both be given",
                               csv ? "--csv" : "--json"));
}

absl::StatusOr<std::shared_ptr<const Network>> NetworkForGeoJson(
    Backend& backend) {
  RECOURSE_ASSIGN_OR_RETURN(auto network, backend.GetNetwork());
  Warn(view::GeoJsonWarnings(*network));
  return network;
}

}  // namespace recourse::cli
