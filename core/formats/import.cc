#include "core/formats/import.h"

#include <filesystem>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/arc_list.h"
#include "core/formats/dimacs.h"
#include "core/formats/gzip.h"
#include "core/formats/network_json.h"
#include "core/formats/osm/osm.h"
#include "core/formats/sumo.h"
#include "core/formats/table/table_reader.h"
#include "core/formats/tntp.h"

namespace recourse {
namespace {

constexpr size_t kBytesSniffed = 65536;

// Gives the first bytes, and leaves them in the source.
absl::StatusOr<std::string> PeekAt(ByteSource& source) {
  std::string head;
  bool ended = false;
  while (!ended && head.size() < kBytesSniffed) {
    RECOURSE_ASSIGN_OR_RETURN(const std::string_view piece, source());
    head += piece;
    ended = piece.empty();
  }
  source = [head, ended, rest = std::move(source),
            first = true]() mutable -> absl::StatusOr<std::string_view> {
    if (std::exchange(first, false)) return head;
    return ended ? "" : rest();
  };
  return head;
}

// The name of the first element.
std::string_view RootOf(std::string_view xml) {
  for (size_t at = xml.find('<'); at != xml.npos; at = xml.find('<', at + 1)) {
    const std::string_view tag = xml.substr(at + 1);
    if (tag.starts_with("!--")) at = std::min(xml.find("-->", at), xml.size());
    if (tag.starts_with('!') || tag.starts_with('?')) continue;
    return tag.substr(0, tag.find_first_of(" \t\r\n>/"));
  }
  return "";
}

absl::Status ReadText(std::string_view start, TextReader& reader,
                      const Importer& importer) {
  if (start.empty()) {
    reader.ReadLine();
    return reader.Finish(Invalid("the file is empty"));
  }
  if (start.find_first_of("{[/") == 0) {
    return ReadNetworkJson(reader, importer.builder);
  }
  if (start[0] == '<' && RootOf(start) == "net")
    return ReadSumo(reader, importer);
  if (LooksLikeDimacs(start)) return ReadDimacs(reader, importer);
  if (LooksLikeTntp(start)) return ReadTntp(reader, importer);
  if (start[0] != '<' && SeparatorIn(start) != 0) {
    return ReadArcList(reader, importer);
  }
  return reader.Finish(
      Invalid("unknown format: expected JSON, CSV, TNTP, GMNS, DIMACS, SUMO or "
              "OpenStreetMap, but it starts with {}",
              Quote(start.substr(0, std::min<size_t>(40, start.find('\n'))))));
}

absl::Status ReadAnyFormat(ByteSource source, const Importer& importer) {
  source = Gunzipped(std::move(source));
  RECOURSE_ASSIGN_OR_RETURN(const std::string head, PeekAt(source));
  if (head.starts_with("PK\3\4") || head.starts_with("\xD0\xCF\x11\xE0")) {
    return Invalid(
        "this is an archive or a workbook; unpack it, or save it as CSV");
  }
  if (head.find("\tOSMHeader") == 5) return ReadOsm(source, "pbf", importer);
  if (head.starts_with("BZh") && head.find("1AY&SY") == 4) {
    return ReadOsm(source, "osm.bz2", importer);
  }
  TextOptions lenient = {importer.options.text.encoding};
  lenient.keep_bad_bytes = true;
  TextReader sniffer(StringSource(head), lenient);
  std::string start;
  while (!sniffer.AtEnd()) start += sniffer.Take();
  start = Trim(start);
  if (start.starts_with('<') && RootOf(start) == "osm") {
    return ReadOsm(source, "osm", importer);
  }
  TextReader reader(std::move(source), importer.options.text);
  RECOURSE_RETURN_IF_ERROR(ReadText(start, reader, importer));
  if (reader.guessed_encoding())
    importer.builder.Warn(std::string(kGuessedEncoding));
  return absl::OkStatus();
}

absl::StatusOr<BuiltNetwork> Import(ByteSource source, const std::string& name,
                                    const std::string& path,
                                    const ImportOptions& options) {
  NetworkBuilder builder(options.spread, options.limits);
  RECOURSE_RETURN_IF_ERROR(
      At(Printable(name),
         ReadAnyFormat(std::move(source), {options, path, builder})));
  absl::StatusOr<BuiltNetwork> built = std::move(builder).Build();
  if (!built.ok()) return At(Printable(name), built.status());
  return built;
}

}  // namespace

absl::StatusOr<BuiltNetwork> ImportNetwork(ByteSource source,
                                           const std::string& name,
                                           const ImportOptions& options) {
  return Import(std::move(source), name, "", options);
}

absl::StatusOr<BuiltNetwork> ImportNetworkFile(const std::string& path,
                                               const ImportOptions& options) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    NetworkBuilder unused;
    const std::string arcs = Importer{options, path + "/.", unused}.Beside(
        {"link.csv", "links.csv", "arcs.csv", "edges.csv"});
    if (!arcs.empty()) return ImportNetworkFile(arcs, options);
    return Invalid("{}: this is a folder, and it has no link.csv",
                   Printable(path));
  }
  absl::StatusOr<ByteSource> source = FileSource(path);
  if (!source.ok()) return At(Printable(path), source.status());
  return path == "-" ? Import(*std::move(source), "standard input", "", options)
                     : Import(*std::move(source), path, path, options);
}

}  // namespace recourse
