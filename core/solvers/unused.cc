#include "core/solvers/unused.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/policy/clock.h"
#include "core/solvers/timed/step.h"

namespace recourse {

namespace {

void WarnOfTime(const Network& network, const PolicySpec& spec,
                Warnings& warnings) {
  const auto warn = [&](bool present, std::string warning) {
    if (present) warnings.push_back(std::move(warning));
  };
  const bool periods = network.schedule() != nullptr;
  const bool timed = KeepsTime(spec, network);
  warn(periods && !timed,
       fmt::format("the model \"{}\" with the method \"{}\" does not use "
                   "periods, and takes the arcs' own costs",
                   NameOf(spec.model), NameOf(spec.method)));
  warn(periods && timed && !spec.departure,
       "the network has periods, but no departure is set (--depart): a trip "
       "that gives no time meets the arcs' own costs");
  warn(
      !periods && spec.departure,
      "the network has no periods, so the departure does not change its costs");
  warn(!timed && spec.time_step,
       "time_step has no effect without a deadline, a window or periods");
  warn(!spec.earliest && spec.early_penalty != 1,
       "early_penalty has no effect without an earliest arrival");
  warn(!spec.latest && spec.late_penalty != 1,
       "late_penalty has no effect without a latest arrival");
  if (!timed || LosesNothing(spec, network, *spec.time_step)) return;
  const double typical = TypicalCost(network);
  warn(*spec.time_step > typical / 2,
       fmt::format("the time step of {:.3g} is coarse beside the mean arc's "
                   "{:.3g}, so trips seem to take longer than they do; a "
                   "smaller --time-step would help",
                   *spec.time_step, typical));
}

}  // namespace

Warnings WarnOfUnusedParts(const Network& network, const PolicySpec& spec) {
  Warnings warnings;
  const auto unused = [&](bool present, std::string_view part,
                          std::string_view instead = "") {
    if (!present) return;
    warnings.push_back(fmt::format("the model \"{}\" does not use {}{}",
                                   NameOf(spec.model), part, instead));
  };
  const auto idle = [&](bool present, std::string_view option) {
    if (!present) return;
    warnings.push_back(fmt::format("the method \"{}\" does not use {}",
                                   NameOf(spec.method), option));
  };
  const Network::Features& features = network.features();
  const bool redraw = spec.model == Model::kRedraw;
  const bool anew = DrawsAnew(spec.model);
  const bool failures = spec.model == Model::kFailures;
  const bool listed = HasScenarios(spec.model);
  const std::string_view alone = listed ? "" : ", and draws each arc alone";
  unused(!IsSpatial(spec.model) && features.given, "\"given\" tables", alone);
  unused(!failures && features.failed_lists, "the scenarios' \"failed\" lists");
  unused(!redraw && features.states, "node states", alone);
  unused(!redraw && !listed && !network.scenarios().empty(), "scenarios",
         alone);
  unused(failures && std::ranges::any_of(network.arcs(),
                                         [&](ArcId arc) {
                                           return network.costs(arc).size() > 1;
                                         }),
         "several costs on an arc",
         ": it takes their mean, and the arc fails where it is closed");
  unused(!redraw && features.waiting, "\"wait_cost\"", ": it never waits");
  unused(!anew && spec.max_revisits, "max_revisits", ": it never circles");
  unused(!failures && spec.restart_cost != 0, "restart_cost");
  unused(spec.model != Model::kScenarios && spec.tolerance != kUsualTolerance,
         "tolerance");
  unused((anew || failures) && spec.learn_by_paying, "learn_by_paying");
  unused(anew && spec.budget, "budget");
  idle(spec.method != Method::kHybrid && spec.depth, "depth");
  idle(spec.method != Method::kNaiveAdaptive && spec.replan_from_origin,
       "replan_from_origin");
  if (anew && spec.max_revisits && spec.method == Method::kExact) {
    warnings.emplace_back(
        "the expected cost is that without max_revisits, which can raise it");
  }
  if (!anew && spec.method == Method::kForward &&
      !network.forbidden_turns().empty()) {
    warnings.emplace_back(
        "the expected cost is an estimate where a forbidden turn brings a "
        "vehicle back to a node");
  }
  WarnOfTime(network, spec, warnings);
  return warnings;
}

}  // namespace recourse
