#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"
#include "client/cli/plot.h"
#include "view/policy_page.h"

namespace recourse::cli {
namespace {

struct Viewing {
  std::string origin;
  std::optional<int> trips;
  std::string output;
};

// Empty where they are too much work, which leaves the page its sample.
absl::StatusOr<ValueTable> ValuesIfAffordable(Backend& backend,
                                              const PolicySpec& spec) {
  absl::StatusOr<Solved> solved =
      backend.Solve({.spec = spec, .include_table = true},
                    ProgressLine("solving").progress());
  if (absl::IsResourceExhausted(solved.status())) return ValueTable();
  RECOURSE_RETURN_IF_ERROR(solved.status());
  return std::move(solved->table);
}

Advisor AdvisorFor(Backend& backend, const PolicySpec& spec) {
  return [&backend, spec](std::span<const HopRequest> requests) {
    return backend.NextHops(spec, requests);
  };
}

absl::Status WriteView(Backend& backend, PolicySpec spec,
                       const Viewing& viewing) {
  const bool everywhere = viewing.origin.empty();
  RECOURSE_ASSIGN_OR_RETURN(
      Solved solved, SolveAloud(backend, {spec, viewing.origin, everywhere}));
  RECOURSE_ASSIGN_OR_RETURN(const auto network, backend.GetNetwork());
  spec.destination = solved.report.spec.destination;
  view::Subject subject = {
      .spec = solved.report.spec,
      .policy = AdvisorFor(backend, spec),
      .fixed_route = AdvisorFor(backend, WithMethod(spec, Method::kFixedRoute)),
      .flows =
          [&](const Demand& demand) { return backend.GetFlows(spec, demand); },
      .trips = viewing.trips};
  if (!everywhere) {
    RECOURSE_ASSIGN_OR_RETURN(subject.origin, network->GetNode(viewing.origin));
    RECOURSE_ASSIGN_OR_RETURN(solved.table, ValuesIfAffordable(backend, spec));
  }
  if (solved.table.size() == network->node_count()) {
    for (const auto& [node, value] : solved.table)
      subject.values.push_back(value);
  }
  RECOURSE_ASSIGN_OR_RETURN(
      const view::Portrait portrait,
      view::Portray(*network, subject, ProgressLine("driving").progress()));
  JsonWriter report;
  Add(solved.report, report.BeginObject());
  return SavePage(
      viewing.output,
      view::PolicyPageData(*network, portrait, report.EndObject().Take()));
}

}  // namespace

void AddView(const Command& root) {
  const Command command =
      root.Add("view", "Draw a policy on a map, as one page for a browser");
  const NetworkFlags& network = NetworkFlags::Declare(command);
  const PolicyFlags& policy = PolicyFlags::Declare(command);
  auto& viewing = command.Keep<Viewing>();
  command.Text({"--from", "NODE", "The origin (default: every node)"},
               viewing.origin);
  command.Number({"--trips", "N", "How many to sample (default: up to 4000)"},
                 viewing.trips, 1, 1'000'000);
  command.Path(
      {"-o,--output", "FILE.html", "The page, or - for standard output", true},
      viewing.output);
  command.Examples(R"(
  recourse view city.json --from 39 --to 820 -o city.html
  recourse view city --server 127.0.0.1:50051 --to 820 --model redraw -o city.html)");

  command.Run([&]() -> absl::Status {
    RECOURSE_ASSIGN_OR_RETURN(const auto backend, network.Open());
    RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                              policy.SpecIn(backend->units()));
    return WriteView(*backend, spec, viewing);
  });
}

}  // namespace recourse::cli
