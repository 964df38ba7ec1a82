#include "core/formats/import.h"

#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/network_json.h"
#include "core/formats/tntp.h"

namespace recourse {
namespace {

absl::StatusOr<TntpPositions> ReadNodeFile(const std::string& path,
                                           const TextOptions& options) {
  RECOURSE_ASSIGN_OR_RETURN(ByteSource source, FileSource(path));
  TextReader reader(std::move(source), options);
  return ReadTntpNodes(reader);
}

// `path` is empty where the bytes are not a file of this machine.
absl::Status ReadAnyFormat(TextReader& reader, const std::string& path,
                           const TextOptions& options,
                           NetworkBuilder& builder) {
  while (!reader.AtEnd() && Trim(std::string(1, reader.Peek())).empty()) {
    reader.Take();
  }
  const std::string_view start = reader.Preview();
  if (start.empty()) return reader.Finish(Invalid("the file is empty"));
  if (std::string_view("{[/").find(start[0]) != std::string_view::npos) {
    return ReadNetworkJson(reader, builder);
  }
  if (!LooksLikeTntp(start)) {
    return Invalid(
        "unknown format: expected a network in JSON, or a TNTP link file, but "
        "it starts with {}",
        Quote(start.substr(0, std::min<size_t>(40, start.find('\n')))));
  }
  TntpPositions positions;
  if (const std::string nodes = FindTntpNodeFile(path); !nodes.empty()) {
    auto read = ReadNodeFile(nodes, options);
    if (!read.ok()) return At("node file " + Printable(nodes), read.status());
    positions = *std::move(read);
  }
  return ReadTntp(reader, positions, builder);
}

absl::StatusOr<BuiltNetwork> Import(ByteSource source, const std::string& name,
                                    const std::string& path,
                                    const ImportOptions& options) {
  TextReader reader(std::move(source), options.text);
  NetworkBuilder builder(options.spread);
  RECOURSE_RETURN_IF_ERROR(
      At(Printable(name), ReadAnyFormat(reader, path, options.text, builder)));
  if (reader.guessed_encoding()) {
    builder.Warn(
        "the file is not UTF-8, and was read as Windows-1252; if ids look "
        "wrong, name its encoding with --encoding");
  }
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
  const bool piped = path == "-";
  absl::StatusOr<ByteSource> source = FileSource(path);
  if (!source.ok()) return At(Printable(path), source.status());
  return Import(*std::move(source), piped ? "standard input" : path, path,
                options);
}

}  // namespace recourse
