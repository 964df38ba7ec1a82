#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/network/limits.h"
#include "core/network/network.h"
#include "core/network/spread.h"

namespace recourse {

using Warnings = std::vector<std::string>;

// A finite cost above this could overflow when costs are added up.
inline constexpr double kLargestCost = 1e100;

// Refuses NaN, minus infinity, and finite costs beyond kLargestCost.
absl::Status CheckCost(double cost);

// The parts of a network as users state them: by name, and not yet checked.
struct StatesSpec {
  std::vector<double> probabilities;
  Matrix transitions;
};

struct NodeSpec {
  std::string id;
  std::optional<double> x;
  std::optional<double> y;
  bool through = true;
  double wait_cost = kInfinity;
  std::optional<StatesSpec> states;
};

struct GivenSpec {
  std::string arc;
  Matrix rows;
};

struct ArcPeriodSpec {
  std::string period;
  ArcOutcomes outcomes;
};

struct ArcSpec {
  std::string id;  // Where empty, "FROM-TO", then "FROM-TO#2" and so on.
  std::string from;
  std::string to;
  std::vector<double> costs;
  std::vector<double> probabilities;
  bool undirected = false;
  std::string road_class;
  std::vector<GivenSpec> given;
  ArcDetails details;
  std::vector<ArcPeriodSpec> periods;
};

struct ScenarioSpec {
  std::string id;
  std::optional<double> probability;  // Where all lack one, they are equal.
  std::vector<std::string> failed;
};

struct BuiltNetwork {
  std::shared_ptr<const Network> network;
  Warnings warnings;
  // What an importer assumed or left out, for the summary.
  std::vector<std::string> notes;
};

// A node or an arc as it could be stated again, without its states, its
// `given` tables or its periods.
NodeSpec SpecOf(const Network& network, NodeId node);
ArcSpec SpecOf(const Network& network, ArcId arc);

// Takes the parts of a network in any order, and holds every rule of
// validation. An error names the id at fault; after one, discard the builder.
// Not thread-safe.
class NetworkBuilder {
 public:
  // `spread` applies to each arc that is added with a single cost.
  explicit NetworkBuilder(Spread spread = {}, const NetworkLimits& limits = {});

  const NetworkLimits& limits() const { return limits_; }
  // RESOURCE_EXHAUSTED once a count has passed its limit. Adding a node or an
  // arc checks this, and so does Build.
  absl::Status CheckLimits() const;

  absl::Status SetCostUnit(std::string unit);
  absl::Status SetFading(const Fading& fading);
  absl::Status AddNode(NodeSpec node);
  absl::Status AddArc(ArcSpec arc);
  void SetTimeZone(std::string name) { time_zone_ = std::move(name); }
  absl::Status AddPeriod(Period period);
  void AddScenario(ScenarioSpec scenario);
  void AddForbiddenTurn(std::string first, std::string second);
  void Warn(std::string warning) { warnings_.push_back(std::move(warning)); }
  void Note(std::string note) { notes_.push_back(std::move(note)); }
  // Counts one more of something, for a note such as "ways skipped: 12".
  void Tally(const std::string& what) { ++tallies_[what]; }

  // Checks the rules that span parts.
  absl::StatusOr<BuiltNetwork> Build() &&;

 private:
  absl::StatusOr<NodeId> Mention(const std::string& node);
  absl::Status DescribeNode(NodeSpec& spec);
  absl::Status StoreArc(ArcSpec& spec);
  absl::Status StoreOutcomes(ArcSpec& spec, Network::Arc& arc);
  void ApplySpread(ArcId arc, std::vector<double>& costs,
                   std::vector<double>& probabilities);
  std::string NameArc(const ArcSpec& spec);

  // In network_builder_finish.cc.
  absl::Status ResolveScenarios();
  absl::Status CheckJointCosts();
  absl::Status ResolveGiven(ArcId arc, GivenSpec& spec);
  absl::Status ResolveTurn(const std::string& first, const std::string& second);
  void IndexLinks();

  // In network_builder_periods.cc.
  absl::Status StorePeriods(ArcId arc, std::vector<ArcPeriodSpec> specs);
  absl::Status ResolvePeriods();
  absl::Status ResolvePeriod(ArcId arc, ArcPeriodSpec& spec);

  Spread spread_;
  NetworkLimits limits_;
  ArcId first_spread_arc_ = kNo<ArcId>;
  std::shared_ptr<Network> network_ = std::make_shared<Network>();
  IdVector<NodeId, bool> listed_;
  absl::flat_hash_map<std::string, int> parallel_arcs_;
  std::vector<std::pair<ArcId, GivenSpec>> given_;
  std::string time_zone_;
  std::vector<Period> periods_;
  std::vector<std::pair<ArcId, ArcPeriodSpec>> arc_periods_;
  size_t period_outcomes_ = 0;
  std::vector<ScenarioSpec> scenarios_;
  std::vector<std::pair<std::string, std::string>> turns_;
  Warnings warnings_;
  std::vector<std::string> notes_;
  std::map<std::string, int64_t> tallies_;
};

}  // namespace recourse
