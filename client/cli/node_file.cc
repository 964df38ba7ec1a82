#include "client/cli/file_flags.h"
#include "client/cli/output.h"
#include "core/formats/table/table_reader.h"

namespace recourse::cli {

absl::StatusOr<Demand> ReadNodes(const std::string& path,
                                 const ImportOptions& options, bool counted) {
  static constexpr Role kNode = {"node",
                                 "node nodeid origin destination from to id"};
  static constexpr Role kTrips = {"trips", "trips demand amount volume count"};
  RECOURSE_ASSIGN_OR_RETURN(ByteSource source, FileSource(path));
  TextReader text(std::move(source), options.text);
  TableReader table(text, {.decimal = options.table.decimal,
                           .skip_bad_rows = options.table.skip_bad_rows});
  Demand nodes;
  const auto read = [&]() -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(table.Open([&](const Header& header) {
      if (header.Find(kNode) && (!counted || header.Find(kTrips)))
        return absl::OkStatus();
      return Invalid("expected the {}",
                     counted ? "columns node and trips" : "column node");
    }));
    const Column node = table.header().Find(kNode).value();
    const MaybeColumn trips = table.header().Find(kTrips);
    return table.ForEachRow([&]() -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(std::string id, table.Id(node));
      RECOURSE_ASSIGN_OR_RETURN(const double amount,
                                counted ? table.Number(trips->index) : 1.0);
      nodes.emplace_back(std::move(id), amount);
      return absl::OkStatus();
    });
  };
  RECOURSE_RETURN_IF_ERROR(At(Printable(path), text.Finish(read())));
  if (!table.Skipped().empty()) Warn({path + ": " + table.Skipped()});
  return nodes;
}

}  // namespace recourse::cli
