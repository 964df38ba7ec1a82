// Fits August and replays September, by the commands that a user would give.
#include "tests/bench/bench.h"
#include "tests/service/programs.h"

namespace recourse::bench {

absl::StatusOr<bool> Aarhus(const Data& data) {
  using test::Arguments;
  using test::operator+;
  const Data folder = data / "aarhus";
  if (!Present(folder)) return true;
  const test::TempFolder scratch;
  const std::string fitted = scratch.Path("fitted.json");
  struct Row {
    std::string name;
    std::string savings;
    double cost = 0;
  };
  std::vector<Row> rows;
  for (const std::string hours : {"6-8", "10-12", "13-15", "15-17"}) {
    const Arguments window = {"--hours", hours, "--days", "mon-fri"};
    const test::Outcome fit =
        test::Cli(Arguments{"fit", folder / "links.csv",
                            folder / "august.csv.gz", "-o", fitted} +
                  window);
    if (fit.code != 0) return absl::InternalError(fit.err);
    const nlohmann::json methods =
        test::CliJson(Arguments{"replay", fitted, folder / "september.csv.gz",
                                "--live", "--trips", "40000"} +
                      window)["methods"];
    rows.resize(methods.size());
    for (size_t i = 0; i < rows.size(); ++i) {
      rows[i].name = methods[i]["method"];
      rows[i].savings +=
          fmt::format(" {:.2f}% |", 100 * methods[i]["saving"].get<double>());
      rows[i].cost += methods[i]["mean_cost"].get<double>();
    }
  }
  Say("| time saved | 6–8 h | 10–12 h | 13–15 h | 15–17 h | together "
      "|\n|---|--:|--:|--:|--:|--:|\n");
  for (const Row& row : std::span(rows).subspan(1))
    Say("| {} |{} {:.2f}% |\n", row.name, row.savings,
        100 * (1 - row.cost / rows[0].cost));
  // The policy with the feed, and the fixed route on it.
  return rows.at(3).cost < rows.at(1).cost;
}

}  // namespace recourse::bench
