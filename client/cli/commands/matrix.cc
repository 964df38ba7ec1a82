#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/output.h"
#include "core/formats/table/cells.h"

namespace recourse::cli {
namespace {

struct MatrixQuestion {
  MatrixQuery query;
  std::string origins_file;
  std::string destinations_file;
  bool csv = false;
};

absl::Status AddNodes(const std::string& path, const ImportOptions& options,
                      std::vector<std::string>& nodes) {
  if (path.empty()) return absl::OkStatus();
  RECOURSE_ASSIGN_OR_RETURN(const Demand listed,
                            ReadNodes(path, options, /*counted=*/false));
  for (const auto& [node, trips] : listed) nodes.push_back(node);
  return absl::OkStatus();
}

std::string AsJson(const MatrixQuery& query,
                   const std::vector<MatrixColumn>& columns) {
  JsonWriter json;
  json.BeginObject()
      .Field("origins", query.origins)
      .Field("destinations", query.destinations);
  for (const auto& [key, field] :
       {std::pair{"costs", &MatrixColumn::costs},
        {"standard_errors", &MatrixColumn::standard_errors}}) {
    if (std::ranges::all_of(columns, &std::vector<double>::empty, field))
      continue;
    json.Key(key).BeginList();
    for (size_t row = 0; row < query.origins.size(); ++row) {
      json.BeginList();
      for (const MatrixColumn& column : columns)
        json.Value((column.*field).empty() ? 0.0 : (column.*field)[row]);
      json.EndList();
    }
    json.EndList();
  }
  return json.EndObject().Take() + '\n';
}

std::string AsText(const MatrixQuery& query,
                   const std::vector<MatrixColumn>& columns, bool csv) {
  std::string lines = "from,to,expected_cost,standard_error\n";
  TextTable table('l' + std::string(columns.size(), 'r'));
  std::vector<std::string> cells = query.destinations;
  cells.insert(cells.begin(), "from \\ to");
  table.Row(cells);
  for (size_t row = 0; row < query.origins.size(); ++row) {
    cells[0] = query.origins[row];
    for (size_t i = 0; i < columns.size(); ++i) {
      const double cost = columns[i].costs[row];
      const double error = columns[i].standard_errors.empty()
                               ? 0
                               : columns[i].standard_errors[row];
      if (csv) {
        lines += fmt::format("{},{},{},{}\n", CsvText(cells[0]),
                             CsvText(query.destinations[i]), FormatNumber(cost),
                             error);
      } else {
        cells[i + 1] =
            Rounded(cost) + (error > 0 ? fmt::format(" ± {:.2g}", error) : "");
      }
    }
    if (!csv) table.Row(cells);
  }
  return csv ? lines : table.Text();
}

}  // namespace

void AddMatrix(const Command& root) {
  const Command command = root.Add(
      "matrix", "Give expected costs from many origins to many destinations");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  auto& question = command.Keep<MatrixQuestion>();
  MatrixQuery& query = question.query;
  const PolicyFlags& policy = PolicyFlags::Declare(
      command, /*needs_destination=*/false, &query.destinations);
  DeclareNodes(command, {"--from", "NODE", "An origin"}, query.origins);
  command.Path({"--origins", "FILE.csv", "More, in the column node"},
               question.origins_file);
  command.Path({"--destinations", "FILE.csv", "The same for destinations"},
               question.destinations_file);
  command.Switch("--csv", "Print CSV, with a row for each pair", question.csv);
  const bool& json = DeclareJson(command);
  command.Examples(R"(
  recourse matrix city.json --from 0 --from 39 --to 820 --to 1599
  recourse matrix city --server 127.0.0.1:50051 --origins vans.csv --destinations jobs.csv --csv)");

  command.Run([&]() -> absl::Status {
    if (question.csv && json)
      return WrongCall("--csv and --json cannot both be given");
    RECOURSE_RETURN_IF_ERROR(AddNodes(
        question.origins_file, network.import().options(), query.origins));
    RECOURSE_RETURN_IF_ERROR(AddNodes(question.destinations_file,
                                      network.import().options(),
                                      query.destinations));
    if (query.origins.empty())
      return WrongCall("--from or --origins is required");
    if (query.destinations.empty())
      return WrongCall("--to or --destinations is required");
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(query.spec, policy.SpecIn(backend->units()));
    RECOURSE_ASSIGN_OR_RETURN(const auto columns, backend->GetMatrix(query));
    return Print(json ? AsJson(query, columns)
                      : AsText(query, columns, question.csv));
  });
}

}  // namespace recourse::cli
