// What a deadline costs to solve, and whether its chances come true on real
// roads.
#include <ctime>
#include <fstream>

#include "core/base/text.h"
#include "core/solvers/solver.h"
#include "tests/bench/dijkstra.h"
#include "tests/bench/networks.h"
#include "tests/service/programs.h"

namespace recourse::bench {
namespace {

// Other work on the machine would interrupt a solve far more than a Dijkstra.
double CpuSeconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

// In seconds.
struct DeadlineTimes {
  double dijkstra = kInfinity;
  double table = kInfinity;
  double with_bound = kInfinity;
};

// The origin whose chance is nearest to one half.
absl::StatusOr<NodeId> DoubtfulOrigin(const Policy& policy) {
  RECOURSE_ASSIGN_OR_RETURN(const Survey all, policy.EvaluateAll({}));
  const auto doubt = [](double chance) { return std::abs(chance - 0.5); };
  return IdAt<NodeId>(std::ranges::min_element(all.on_time, {}, doubt) -
                      all.on_time.begin());
}

absl::StatusOr<DeadlineTimes> TimeDeadline(const Solver& solver,
                                           Dijkstra& dijkstra,
                                           const PolicySpec& spec) {
  DeadlineTimes best;
  for (int run = 0; run < 3; ++run) {
    double last = CpuSeconds();
    const auto lap = [&] {
      const double before = std::exchange(last, CpuSeconds());
      return last - before;
    };
    for (int i = 0; i < 3; ++i) {
      dijkstra.Run(solver.network()->FindNode(spec.destination));
      best.dijkstra = std::min(best.dijkstra, lap());
    }
    RECOURSE_ASSIGN_OR_RETURN(const Solution solution, solver.Solve(spec));
    const double table = lap();
    RECOURSE_ASSIGN_OR_RETURN(const NodeId origin,
                              DoubtfulOrigin(*solution.policy));
    RECOURSE_RETURN_IF_ERROR(solution.policy->Evaluate(origin, {}).status());
    best.table = std::min(best.table, table);
    best.with_bound = std::min(best.with_bound, table + lap());
  }
  return best;
}

// Of a whole process that reads the file, solves, and answers a vehicle.
absl::StatusOr<double> PeakOfDrive(const Source& source,
                                   const PolicySpec& spec) {
  const test::Process drive(
      "recourse",
      {"drive", source.file, "--spread", "1:0.6,1.5:0.3,3:0.1", "--to",
       spec.destination, "--model", std::string(NameOf(spec.model)),
       "--deadline", FormatNumber(*spec.deadline), "--time-step",
       FormatNumber(*spec.time_step)});
  drive.Write(R"({"trip": 1, "at": "1"})"
              "\n");
  if (!drive.ReadLine()) return absl::InternalError(drive.Errors());
  std::ifstream status(fmt::format("/proc/{}/status", drive.id()));
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  double kibibytes = 0;
  if (status >> kibibytes) return kibibytes / 1024;
  return absl::InternalError("the peak memory cannot be read");
}

}  // namespace

absl::StatusOr<bool> Deadlines(const Data& data) {
  const Source source = {"ChicagoRegional",
                         data / "tntp" / "ChicagoRegional_net.tntp"};
  if (!Present(source.file)) return true;
  RECOURSE_ASSIGN_OR_RETURN(const auto network, source.Load(Mild()));
  const Solver solver(network);
  Dijkstra dijkstra(*network);
  Targets targets;
  Say("| model | table (≤ 300) | with the upper bound (≤ 300) | the same, "
      "slowest destination | peak MiB (≤ 100) |\n|---|--:|--:|--:|--:|\n");
  for (const Model model : {Model::kPersistent, Model::kRedraw}) {
    DeadlineTimes sum = {0, 0, 0};
    double slowest = 0;
    double peak = 0;
    for (const std::string& destination : Destinations(*network, 10)) {
      // The file's costs are minutes.
      const PolicySpec spec = {.destination = destination,
                               .model = model,
                               .deadline = 60,
                               .time_step = 1.0 / 6};
      RECOURSE_ASSIGN_OR_RETURN(const DeadlineTimes times,
                                TimeDeadline(solver, dijkstra, spec));
      sum = {sum.dijkstra + times.dijkstra, sum.table + times.table,
             sum.with_bound + times.with_bound};
      slowest = std::max(slowest, times.with_bound / times.dijkstra);
      RECOURSE_ASSIGN_OR_RETURN(const double mebibytes,
                                PeakOfDrive(source, spec));
      peak = std::max(peak, mebibytes);
    }
    Say("| `{}` | {} | {} | {:.0f} | {} |\n", NameOf(model),
        targets.AtMost(sum.table / sum.dijkstra, 300),
        targets.AtMost(sum.with_bound / sum.dijkstra, 300), slowest,
        targets.AtMost(peak, 100));
  }
  return targets.met();
}

absl::StatusOr<bool> OnTime(const Data& data) {
  using test::Arguments;
  using test::operator+;
  const Data folder = data / "aarhus";
  if (!Present(folder)) return true;
  const test::TempFolder scratch;
  const std::string fitted = scratch.Path("fitted.json");
  const auto percent = [](const nlohmann::json& share) {
    return fmt::format("{:.1f}", 100 * share.get<double>());
  };
  Say("| hours | budget | policy, on time % | predicted | fixed route, on time "
      "% | predicted | gain, points |\n|---|--:|--:|--:|--:|--:|--:|\n");
  for (const std::string hours : {"6-8", "10-12", "13-15", "15-17"}) {
    const Arguments window = {"--hours", hours, "--days", "mon-fri"};
    const test::Outcome fit =
        test::Cli(Arguments{"fit", folder / "links.csv",
                            folder / "august.csv.gz", "-o", fitted} +
                  window);
    if (fit.code != 0) return absl::InternalError(fit.err);
    const nlohmann::json replayed = test::CliJson(
        Arguments{"replay", fitted, folder / "september.csv.gz", "--budgets",
                  "1,1.1,1.2", "--trips", "10000", "--time-step", "1s"} +
        window);
    for (const nlohmann::json& budget : replayed["budgets"]) {
      Say("| {} | {:.1f} | {} ± {} | {} | {} | {} | {} ± {} |\n", hours,
          budget["factor"].get<double>(), percent(budget["policy"]["actual"]),
          percent(budget["policy"]["standard_error"]),
          percent(budget["policy"]["predicted"]),
          percent(budget["fixed_route"]["actual"]),
          percent(budget["fixed_route"]["predicted"]), percent(budget["gain"]),
          percent(budget["gain_standard_error"]));
    }
  }
  return true;
}

}  // namespace recourse::bench
