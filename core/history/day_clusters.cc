#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/history/joint.h"
#include "core/network/probability.h"

namespace recourse {
namespace {

struct Totals {
  double sum = 0;  // Of the open readings.
  double open = 0;
  double closed = 0;
};

struct Cluster {
  double days = 1;
  IdVector<ArcId, Totals> arcs;
  std::vector<float> profile;  // What clusters are compared by.
  std::vector<double> losses;  // Of a merger with each earlier cluster.
};

// Ward's clustering, done as the days come in so that few are held at once.
class Clusterer {
 public:
  explicit Clusterer(const Parts& parts) {
    for (const Distribution& own : parts.alone) {
      means_.push_back(OpenMean(own.costs, own.probabilities));
    }
  }

  const std::vector<Cluster>& clusters() const { return clusters_; }

  double Cost(const Cluster& cluster, ArcId arc) const {
    const Totals& totals = cluster.arcs[arc];
    if (totals.closed > totals.open) return kInfinity;
    return totals.open > 0 ? totals.sum / totals.open : means_[arc];
  }
  double mean(ArcId arc) const { return means_[arc]; }

  void Add(Cluster cluster) {
    cluster.profile.clear();
    for (const ArcId arc : means_.ids()) {
      const bool varies = means_[arc] > 0 && means_[arc] < kInfinity;
      const double ratio = varies ? Cost(cluster, arc) / means_[arc] : 1;
      cluster.profile.push_back(
          static_cast<float>(std::log(std::clamp(ratio, 0.05, 20.0))));
    }
    cluster.losses.clear();
    for (const Cluster& other : clusters_) {
      double squares = 0;
      for (size_t i = 0; i < cluster.profile.size(); ++i) {
        const double gap = cluster.profile[i] - other.profile[i];
        squares += gap * gap;
      }
      cluster.losses.push_back(squares * cluster.days * other.days /
                               (cluster.days + other.days));
    }
    clusters_.push_back(std::move(cluster));
  }

  void ReduceTo(size_t most) {
    while (clusters_.size() > most) {
      std::tuple<double, size_t, size_t> nearest = {kInfinity, 0, 0};
      for (size_t i = 0; i < clusters_.size(); ++i) {
        for (size_t j = 0; j < i; ++j) {
          nearest = std::min(nearest, {clusters_[i].losses[j], i, j});
        }
      }
      Cluster merged = Take(std::get<1>(nearest));
      const Cluster other = Take(std::get<2>(nearest));
      merged.days += other.days;
      for (const ArcId arc : means_.ids()) {
        merged.arcs[arc].sum += other.arcs[arc].sum;
        merged.arcs[arc].open += other.arcs[arc].open;
        merged.arcs[arc].closed += other.arcs[arc].closed;
      }
      Add(std::move(merged));
    }
  }

 private:
  Cluster Take(size_t index) {
    const auto at = static_cast<int64_t>(index);
    Cluster taken = std::move(clusters_[index]);
    clusters_.erase(clusters_.begin() + at);
    for (size_t i = index; i < clusters_.size(); ++i) {
      clusters_[i].losses.erase(clusters_[i].losses.begin() + at);
    }
    return taken;
  }

  IdVector<ArcId, double> means_;
  std::vector<Cluster> clusters_;
};

}  // namespace

absl::Status FitScenarios(Spool& spool, size_t scenarios, bool failures,
                          Parts& parts) {
  Clusterer clusterer(parts);
  Cluster today;
  int64_t day = 0;
  double days = 0;
  const auto end_day = [&] {
    if (today.arcs.empty()) return;
    ++days;
    clusterer.Add(std::exchange(today, {}));
    clusterer.ReduceTo(scenarios + 32);
  };
  RECOURSE_RETURN_IF_ERROR(
      spool.ForEachTime([&](std::span<const Reading> readings) {
        if (std::exchange(day, DayOf(readings[0].time)) !=
            DayOf(readings[0].time))
          end_day();
        today.arcs.resize(parts.arcs.size());
        for (const auto& [time, arc, cost] : readings) {
          Totals& totals = today.arcs[arc];
          ++(cost == kInfinity ? totals.closed : totals.open);
          if (cost < kInfinity) totals.sum += cost;
        }
      }));
  end_day();
  clusterer.ReduceTo(scenarios);

  std::vector<ScenarioSpec> specs;
  for (const Cluster& cluster : clusterer.clusters()) {
    specs.push_back({.probability = cluster.days / days});
  }
  for (const ArcId id : parts.arcs.ids()) {
    ArcSpec& arc = parts.arcs[id];
    arc.costs.clear();
    arc.probabilities.clear();
    for (size_t i = 0; i < specs.size(); ++i) {
      const double cost = clusterer.Cost(clusterer.clusters()[i], id);
      if (failures && cost == kInfinity) specs[i].failed.push_back(arc.id);
      arc.costs.push_back(RoundDigits(failures ? clusterer.mean(id) : cost, 7));
    }
    if (std::ranges::count(arc.costs, arc.costs[0]) == std::ssize(arc.costs))
      arc.costs.resize(1);
  }
  parts.builder.Note(fmt::format("clustered {} into {}",
                                 Count(static_cast<size_t>(days), "day"),
                                 Count(specs.size(), "scenario")));
  for (ScenarioSpec& spec : specs) parts.builder.AddScenario(std::move(spec));
  return absl::OkStatus();
}

}  // namespace recourse
