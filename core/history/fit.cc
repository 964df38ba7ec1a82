#include "core/history/fit.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/history/fading.h"
#include "core/history/joint.h"
#include "core/history/period_fit.h"
#include "core/network/probability.h"

namespace recourse {
namespace {

absl::Status FitTogether(Spool& spool, const FitOptions& options,
                         Parts& parts) {
  switch (options.model) {
    case Model::kSpatial:
    case Model::kSpatialLookahead:
      return FitGivenTables(spool, parts);
    case Model::kRedraw:
      return FitNodeChains(spool, options.states, parts);
    case Model::kScenarios:
    case Model::kFailures:
      return FitScenarios(spool, options.scenarios,
                          options.model == Model::kFailures, parts);
    default:
      return absl::OkStatus();
  }
}

absl::Status AddParts(Parts& parts) {
  const Network& network = parts.network;
  NetworkBuilder& builder = parts.builder;
  RECOURSE_RETURN_IF_ERROR(builder.SetCostUnit(network.cost_unit()));
  for (NodeSpec& node : parts.nodes)
    RECOURSE_RETURN_IF_ERROR(builder.AddNode(std::move(node)));
  for (ArcSpec& arc : parts.arcs)
    RECOURSE_RETURN_IF_ERROR(builder.AddArc(std::move(arc)));
  for (const auto& [first, second] : network.forbidden_turns()) {
    builder.AddForbiddenTurn(std::string(network.id(first)),
                             std::string(network.id(second)));
  }
  return absl::OkStatus();
}

}  // namespace

Fitter::Fitter(std::shared_ptr<const Network> network,
               const FitOptions& options)
    : network_(std::move(network)),
      options_(options),
      sketches_(network_->arc_count()),
      readings_(network_->arc_count()) {
  const Schedule* schedule =
      options.schedule ? &*options.schedule : network_->schedule();
  if (schedule != nullptr && options.model == Model::kPersistent)
    periods_ = std::make_unique<PeriodFitter>(*schedule, network_->arc_count());
}

Fitter::~Fitter() = default;

void Fitter::Learn(const Reading& reading, double weight) {
  sketches_[reading.arc].Add(reading.cost, weight);
  if (periods_ != nullptr) periods_->Add(reading, weight);
}

absl::Status Fitter::Add(const Reading& reading) {
  ++readings_[reading.arc];
  latest_ = std::max(latest_, reading.time);
  if (options_.half_life == 0) Learn(reading, 1);
  return spool_.Add(reading);
}

absl::Status Fitter::Weigh() {
  return spool_.ForEachTime([&](std::span<const Reading> readings) {
    const auto age =
        static_cast<double>(DayOf(latest_) - DayOf(readings[0].time));
    const double weight = std::exp2(-std::min(age / options_.half_life, 100.0));
    for (const Reading& reading : readings) Learn(reading, weight);
  });
}

double Fitter::Nominal(ArcId arc) const {
  return OpenMean(network_->costs(arc), network_->probabilities(arc));
}

IdVector<ArcId, Distribution> Fitter::Distributions(
    NetworkBuilder& builder) const {
  const Network& network = *network_;
  const auto scalable = [&](ArcId arc) {
    return Nominal(arc) > 0 && Nominal(arc) < kInfinity;
  };
  // Readings as multiples of their arc's nominal cost, by class. A closure says
  // nothing of other arcs.
  std::map<std::string_view, Sketch> by_class;
  Sketch all;
  Sketch means;
  for (const ArcId arc : network.arcs()) {
    if (readings_[arc] == 0 || !scalable(arc)) continue;
    const Distribution own = sketches_[arc].Reduce(64);
    const double trust =
        std::min(1.0, static_cast<double>(readings_[arc]) /
                          std::max(1, options_.enough_readings));
    for (size_t k = 0; k < own.costs.size() && own.costs[k] < kInfinity; ++k) {
      const double ratio = own.costs[k] / Nominal(arc);
      by_class[network.road_class(arc)].Add(ratio,
                                            trust * own.probabilities[k]);
      all.Add(ratio, trust * own.probabilities[k]);
    }
    means.Add(sketches_[arc].OpenMean() / Nominal(arc));
  }
  // Where little is known of any arc, the nominal cost counts as one more.
  if (all.weight() < 1) all.Add(1, 1 - all.weight());
  const double typical = means.weight() > 0 ? means.Quantile(0.5) : 1;
  if (typical < kInfinity && (typical > 20 || typical < 0.05)) {
    builder.Warn(fmt::format(
        "the readings are about {:.3g} times the network's costs; if they "
        "are speeds, or in another unit, say so with --log-unit",
        typical));
  }
  IdVector<ArcId, Distribution> distributions;
  for (const ArcId arc : network.arcs()) {
    const auto lacking =
        static_cast<double>(options_.enough_readings - readings_[arc]);
    Sketch sketch;
    sketch.Add(sketches_[arc], 1, static_cast<double>(readings_[arc]));
    if (lacking > 0 && scalable(arc)) {
      const Sketch& similar = by_class[network.road_class(arc)];
      sketch.Add(similar.weight() >= 3 ? similar : all, Nominal(arc), lacking);
    }
    const bool stated = readings_[arc] == 0 && network.costs(arc).size() > 1;
    if (stated || sketch.weight() == 0) {
      std::map<double, double> own;
      for (size_t k = 0; k < network.costs(arc).size(); ++k) {
        own[network.costs(arc)[k]] += network.probabilities(arc)[k];
      }
      Distribution& kept = distributions.emplace_back();
      for (const auto& [cost, probability] : own) {
        kept.costs.push_back(cost);
        kept.probabilities.push_back(probability);
      }
    } else {
      distributions.push_back(sketch.Reduce(options_.outcomes));
    }
  }
  return distributions;
}

absl::StatusOr<Fitted> Fitter::Finish() && {
  const Network& network = *network_;
  const int64_t total =
      std::accumulate(readings_.begin(), readings_.end(), int64_t{0});
  if (total == 0)
    return Invalid("no reading is within the hours and days chosen");
  if (options_.schedule && periods_ == nullptr)
    return Invalid(
        "periods are learned only under the model \"persistent\"; \"redraw\" "
        "can use the result too");
  if (options_.half_life > 0) RECOURSE_RETURN_IF_ERROR(Weigh());
  NetworkBuilder builder;
  const Network::Features& features = network.features();
  if (features.states || features.given || !network.scenarios().empty()) {
    builder.Warn(
        "the network's own states, given tables and scenarios are replaced");
  }
  if (network.schedule() != nullptr && periods_ == nullptr)
    builder.Warn(
        "the network's periods are dropped, as only the model \"persistent\" "
        "learns them");
  const size_t unread = std::ranges::count(readings_, 0);
  builder.Note(fmt::format("fitted on {} of {}", Count(total, "reading"),
                           Count(network.arc_count() - unread, "arc")));
  std::string examples;
  size_t thin = 0;
  for (const ArcId arc : network.arcs()) {
    if (readings_[arc] >= options_.enough_readings || thin++ >= 10) continue;
    examples += (thin == 1 ? "" : ", ") + Quote(network.id(arc));
  }
  if (thin > 0) {
    builder.Note(fmt::format(
        "arcs with under {} readings, which lean on their nominal cost and on "
        "similar arcs: {}, of which {} have none ({}{})",
        options_.enough_readings, thin, unread, examples,
        thin > 10 ? " and more" : ""));
  }
  RECOURSE_ASSIGN_OR_RETURN(const std::optional<Fading> fading,
                            FitFading(spool_, sketches_));
  RECOURSE_RETURN_IF_ERROR(
      builder.SetFading(fading.value_or(network.fading())));
  if (fading) {
    builder.Note(
        fmt::format("a live reading counts for {:.0f}%, and halves every {} s",
                    100 * fading->weight, fading->half_life));
  }
  const IdVector<ArcId, Distribution> alone = Distributions(builder);
  Parts parts = {.network = network, .alone = alone, .builder = builder};
  for (const NodeId node : network.nodes())
    parts.nodes.push_back(SpecOf(network, node));
  for (const ArcId arc : network.arcs()) {
    ArcSpec& spec = parts.arcs.emplace_back(SpecOf(network, arc));
    spec.costs = alone[arc].costs;
    spec.probabilities = alone[arc].probabilities;
    if (spec.costs.size() == 1) spec.probabilities.clear();
  }
  RECOURSE_RETURN_IF_ERROR(FitTogether(spool_, options_, parts));
  if (periods_ != nullptr)
    RECOURSE_RETURN_IF_ERROR(periods_->Finish(options_, parts));
  RECOURSE_RETURN_IF_ERROR(AddParts(parts));
  RECOURSE_ASSIGN_OR_RETURN(BuiltNetwork built, std::move(builder).Build());
  return Fitted{std::move(built), std::move(readings_)};
}

}  // namespace recourse
