#include "core/live/update_table.h"

#include <array>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/units.h"

namespace recourse {
namespace {

using Kind = ArcUpdate::Kind;

constexpr Role kArc = {"arc", "arc arcid linkid link edgeid edge id"};
constexpr Role kReading = {"reading", "reading livecost measured"};
constexpr Role kCost = {"cost", "cost traveltime"};
constexpr Role kProbability = {"probability", "probability prob"};
constexpr Role kClosed = {"closed", "closed closure blocked"};
constexpr Role kReset = {"reset", "reset"};
constexpr Role kTime = {"time", "time timestamp"};
constexpr Role kExpires = {"expires", "expires expiry until"};
constexpr Role kLifetime = {"lifetime", "lifetime ttl for"};
constexpr std::array kRoles = {kArc,         kReading, kCost,
                               kProbability, kClosed,  kReset,
                               kTime,        kExpires, kLifetime};

class Reader {
 public:
  Reader(TableReader& table, DateOrder order, const std::string& cost_unit)
      : table_(table), order_(order), cost_unit_(cost_unit) {}

  absl::StatusOr<UpdateTable> Read() && {
    RECOURSE_RETURN_IF_ERROR(table_.ForEachRow([&] { return ReadRow(); }));
    if (!table_.Skipped().empty()) result_.warnings.push_back(table_.Skipped());
    for (size_t i = 0; i < table_.header().names().size(); ++i) {
      const std::string& name = table_.header().names()[i];
      if (name.empty() || std::ranges::any_of(kRoles, [&](const Role& role) {
            return Find(role) && Find(role)->index == i;
          }))
        continue;
      result_.warnings.push_back(
          fmt::format("the column {} is not used", Quote(name)));
    }
    return std::move(result_);
  }

 private:
  MaybeColumn Find(const Role& role) const {
    return table_.header().Find(role);
  }

  absl::StatusOr<std::optional<double>> Cost(const MaybeColumn& column) {
    RECOURSE_ASSIGN_OR_RETURN(const std::optional<double> cost,
                              table_.NumberIfAny(column));
    if (!cost || column->unit.empty() || column->unit == cost_unit_)
      return cost;
    const std::optional<double> seconds = SecondsIn(column->unit);
    if (!seconds)
      return table_.InColumn(column->index, Invalid("{} is not a unit of time",
                                                    Quote(column->unit)));
    return TypedCost{*cost, seconds}.In(cost_unit_);
  }

  template <typename T, typename Parse>
  absl::Status Get(const MaybeColumn& column, std::optional<T>& out,
                   const Parse& parse) const {
    if (IsBlank(table_.Cell(column))) return absl::OkStatus();
    const absl::StatusOr<T> value = parse(table_.Cell(column));
    if (value.ok()) out = *value;
    return table_.InColumn(column->index, value.status());
  }

  absl::Status ReadTimes(ArcUpdate& update) {
    const auto instant = [&](std::string_view text) {
      return ReadInstant(text, order_);
    };
    RECOURSE_RETURN_IF_ERROR(Get(time_, update.time, instant));
    RECOURSE_RETURN_IF_ERROR(Get(expires_, update.expiry, instant));
    return Get(
        lifetime_, update.lifetime,
        [&](std::string_view text) -> absl::StatusOr<double> {
          const absl::StatusOr<double> number = table_.Number(lifetime_->index);
          return number.ok()
                     ? ReadLifetime(FormatNumber(*number) + lifetime_->unit)
                     : ReadLifetime(text);
        });
  }

  absl::Status ReadRow() {
    ArcUpdate update;
    RECOURSE_ASSIGN_OR_RETURN(update.arc, table_.Id(*arc_));
    RECOURSE_RETURN_IF_ERROR(ReadTimes(update));
    RECOURSE_ASSIGN_OR_RETURN(const std::optional<double> reading,
                              Cost(reading_));
    RECOURSE_ASSIGN_OR_RETURN(const std::optional<double> cost, Cost(cost_));
    RECOURSE_ASSIGN_OR_RETURN(const std::optional<double> probability,
                              table_.NumberIfAny(probability_));
    std::optional<bool> closed;
    std::optional<bool> reset;
    RECOURSE_RETURN_IF_ERROR(Get(closed_, closed, ReadYesOrNo));
    RECOURSE_RETURN_IF_ERROR(Get(reset_, reset, ReadYesOrNo));
    if (!reading && !cost && !closed && !reset)
      return Invalid("the row has no reading, cost or closure");
    if (reset.value_or(false)) Add({update.arc, Kind::kReset});
    if (closed) {
      update.kind = Kind::kClose;
      Add(*closed ? update : ArcUpdate{update.arc, Kind::kOpen});
    }
    if (cost) {
      update.kind = Kind::kOutcomes;
      const auto [first, added] =
          distributions_.emplace(update.arc, result_.updates.size());
      if (added) Add(update);
      ArcOutcomes& outcomes = result_.updates[first->second].outcomes;
      outcomes.costs.push_back(*cost);
      if (probability) outcomes.probabilities.push_back(*probability);
    }
    update.kind = Kind::kReading;
    update.reading = reading.value_or(0);
    if (reading) Add(std::move(update));
    return absl::OkStatus();
  }

  void Add(ArcUpdate update) {
    result_.updates.push_back(std::move(update));
    result_.lines.push_back(table_.line());
  }

  TableReader& table_;
  DateOrder order_;
  const std::string& cost_unit_;
  const MaybeColumn arc_ = Find(kArc);
  const MaybeColumn reading_ = Find(kReading);
  const MaybeColumn cost_ =
      reading_ && Find(kCost) && Find(kCost)->index == reading_->index
          ? std::nullopt
          : Find(kCost);
  const MaybeColumn probability_ = Find(kProbability);
  const MaybeColumn closed_ = Find(kClosed);
  const MaybeColumn reset_ = Find(kReset);
  const MaybeColumn time_ = Find(kTime);
  const MaybeColumn expires_ = Find(kExpires);
  const MaybeColumn lifetime_ = Find(kLifetime);
  UpdateTable result_;
  absl::flat_hash_map<std::string, size_t> distributions_;
};

}  // namespace

absl::StatusOr<double> ReadInstant(std::string_view text, DateOrder order) {
  RECOURSE_ASSIGN_OR_RETURN(
      const Moment moment,
      ReadTime(text, {.order = order, .zone = absl::UTCTimeZone()}));
  if (!moment.has_date && !ParseNumber(text))
    return Invalid("{} has no date", Quote(text));
  return static_cast<double>(moment.seconds);
}

absl::StatusOr<double> ReadLifetime(std::string_view text) {
  RECOURSE_ASSIGN_OR_RETURN(const TypedCost lifetime, ParseCost(text));
  return lifetime.In("s");
}

absl::StatusOr<UpdateTable> ReadUpdateTable(TextReader& text,
                                            const TableOptions& options,
                                            DateOrder order,
                                            const std::string& cost_unit) {
  RECOURSE_RETURN_IF_ERROR(CheckRoles(options.columns, kRoles, "--column"));
  TableReader table(text, options);
  RECOURSE_RETURN_IF_ERROR(table.Open([](const Header& header) {
    RECOURSE_RETURN_IF_ERROR(header.CheckNamedColumns());
    if (!header.Find(kArc)) return header.Missing("arc", "--column");
    if (!header.Find(kReading) && !header.Find(kCost) &&
        !header.Find(kClosed) && !header.Find(kReset)) {
      return header.Missing("reading", "--column");
    }
    // That is the form of a log, whose costs were never meant to last.
    if (header.Find(kCost) && header.Find(kTime) && !header.Find(kReading) &&
        !header.Find(kProbability)) {
      return Invalid(
          "costs with times look like readings; if they are, say so with "
          "--column reading={}",
          header.Find(kCost)->name);
    }
    return absl::OkStatus();
  }));
  return Reader(table, order, cost_unit).Read();
}

}  // namespace recourse
