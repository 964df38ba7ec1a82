#include "core/history/history.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/table/table_reader.h"
#include "core/network/units.h"

namespace recourse {
namespace {

constexpr Role kArc = {"arc",
                       "arc arcid link linkid edge edgeid edgeindex segment "
                       "segmentid reportid id"};
constexpr Role kTime = {"time", "timestamp datetime time date day"};
constexpr Role kDate = {"date", "date day"};
constexpr Role kCost = {
    "cost", "cost traveltime duration avgmeasuredtime seconds minutes"};
constexpr Role kSpeed = {"speed", "speed avgspeed meanspeed averagespeed"};
constexpr Role kCount = {"count", "vehiclecount"};

// A fault of the whole file, which skipping rows would only hide.
template <typename... Args>
absl::Status Unusable(fmt::format_string<Args...> format, Args&&... args) {
  return Error(absl::StatusCode::kFailedPrecondition, format,
               std::forward<Args>(args)...);
}

class HistoryFile {
 public:
  HistoryFile(ByteSource source, std::string path, const Network& network,
              const HistoryOptions& options)
      : path_(std::move(path)),
        network_(network),
        options_(options),
        time_options_(options.time),
        text_(std::move(source), options.text),
        table_(text_, options.table) {}

  absl::Status Read(const ReadingSink& sink, Warnings& warnings) {
    RECOURSE_RETURN_IF_ERROR(Open());
    RECOURSE_RETURN_IF_ERROR(ChooseValues(warnings));
    bool any = false;
    RECOURSE_RETURN_IF_ERROR(table_.ForEachRow([&] {
      any = true;
      return ReadRow(sink);
    }));
    if (!any) return Invalid("it has a header, but no readings");
    if (!table_.Skipped().empty()) warnings.push_back(table_.Skipped());
    if (text_.guessed_encoding()) warnings.emplace_back(kGuessedEncoding);
    if (zeros_ > 0) {
      warnings.push_back(
          fmt::format("took {} of zero as gaps, since no road is free",
                      Count(zeros_, "cost")));
    }
    if (in_utc_ &&
        (options_.window.has_hours() || options_.window.has_days())) {
      warnings.emplace_back(
          "its times are in UTC, and so are the hours and days "
          "chosen; --time-zone converts them to a local clock");
    }
    return absl::OkStatus();
  }

 private:
  ArcId FindArc(std::string_view cell) const {
    const ArcId arc = network_.FindArc(cell);
    return arc != kNo<ArcId> ? arc : network_.FindArc(ReadId(cell));
  }

  absl::Status CheckHeader(const Header& header) const {
    if (!header.Find(kTime)) return header.Missing("time", "--log-column");
    if (header.Find(kArc) && (header.Find(kCost) || header.Find(kSpeed))) {
      return absl::OkStatus();
    }
    const bool wide = std::ranges::any_of(
        header.names(),
        [&](const std::string& name) { return FindArc(name) != kNo<ArcId>; });
    return wide ? absl::OkStatus()
                : header.Missing(header.Find(kArc) ? "cost" : "arc",
                                 "--log-column");
  }

  absl::Status Open() {
    RECOURSE_RETURN_IF_ERROR(table_.Open(
        [this](const Header& header) { return CheckHeader(header); }));
    time_ = table_.header().Find(kTime);
    date_ = table_.header().Find(kDate);
    if (date_ && date_->index == time_->index) {
      date_.reset();
      time_options_.count = TimeOptions::Count::kDays;
    }
    return absl::OkStatus();
  }

  absl::Status ChooseValues(Warnings& warnings) {
    const Header& header = table_.header();
    const TableOptions& named = options_.table;
    const bool speeds_named =
        named.columns.contains("speed") || named.units.contains("speed");
    const MaybeColumn cost = header.Find(kCost);
    const MaybeColumn speed = header.Find(kSpeed);
    if (cost || speed) arc_ = header.Find(kArc);
    speeds_ = arc_ ? speed && (!cost || speeds_named) : speeds_named;
    std::string unit;
    if (arc_) {
      count_ = header.Find(kCount);
      values_ = {{(speeds_ ? speed : cost)->index, kNo<ArcId>}};
      unit = (speeds_ ? speed : cost)->unit;
      if (unit.empty() && !speeds_ && SecondsIn(cost->name)) unit = cost->name;
    } else {
      RECOURSE_RETURN_IF_ERROR(ChooseArcColumns());
      const auto stated = named.units.find(speeds_ ? "speed" : "cost");
      if (stated != named.units.end()) unit = stated->second;
    }
    return ChooseScale(unit, warnings);
  }

  absl::Status ChooseArcColumns() {
    const std::span<const std::string> names = table_.header().names();
    for (size_t i = 0; i < names.size(); ++i) {
      if (i == time_->index || (date_ && i == date_->index) || names[i].empty())
        continue;
      if (const ArcId arc = FindArc(names[i]); arc != kNo<ArcId>) {
        values_.emplace_back(i, arc);
      } else {
        RECOURSE_RETURN_IF_ERROR(
            table_.Tolerate(table_.line(), network_.GetArc(names[i]).status()));
      }
    }
    return absl::OkStatus();
  }

  absl::Status ChooseScale(std::string unit, Warnings& warnings) {
    const std::string& own = network_.cost_unit();
    if (!speeds_ && (unit.empty() || unit == own)) return absl::OkStatus();
    if (speeds_ && unit.empty()) {
      unit = "km/h";
      warnings.emplace_back(
          "speeds were taken as km/h; --log-unit speed=UNIT names another");
    }
    const std::optional<double> size =
        speeds_ ? MetresPerSecondIn(unit) : SecondsIn(unit);
    const std::optional<double> seconds = SecondsIn(own);
    if (!size || !seconds) {
      return Invalid(
          "{} in {} cannot be turned into the network's unit, {}; see "
          "--log-unit",
          speeds_ ? "speeds" : "costs", Quote(unit), Quote(own));
    }
    if (own.empty())
      warnings.emplace_back(
          "the network has no cost_unit, so seconds are assumed");
    scale_ = (speeds_ ? 1 / *size : *size) / *seconds;
    return absl::OkStatus();
  }

  std::string TimeText() const {
    if (!date_ || table_.Cell(time_).size() > 12)
      return std::string(table_.Cell(time_));
    return fmt::format("{} {}", table_.Cell(date_), table_.Cell(time_));
  }

  // Reads on in a copy of the file until a date shows which is first.
  DateOrder FindDateOrder() const {
    std::error_code error;
    if (!std::filesystem::is_regular_file(path_, error))
      return DateOrder::kUnknown;
    absl::StatusOr<ByteSource> source = FileSource(path_);
    if (!source.ok()) return DateOrder::kUnknown;
    HistoryFile copy(*std::move(source), path_, network_, options_);
    DateOrder order = DateOrder::kUnknown;
    const auto look = [&] {
      const absl::StatusOr<Moment> moment =
          ReadTime(copy.TimeText(), time_options_);
      if (moment.ok()) order = moment->shown;
      return order == DateOrder::kUnknown ? absl::OkStatus()
                                          : absl::CancelledError();
    };
    if (copy.Open().ok()) copy.table_.ForEachRow(look).IgnoreError();
    return order;
  }

  // A spreadsheet counts days from 1900, so that ours are in this range.
  // Seconds since midnight can be too, but grow by more than a day's fraction.
  void SniffSpreadsheetDays(std::string_view cell) {
    const double number = ReadNumber(cell, DecimalShownBy(cell)).value_or(0);
    if (number < 25569 || number > 73051) return;
    const std::string day = fmt::format("{}", static_cast<int>(number));
    const std::string_view ahead = text_.Preview();
    if (time_options_.count == TimeOptions::Count::kDays ||
        number != std::floor(number) ||
        (ReadId(cell) == cell && ahead.find(day + '.') != ahead.npos)) {
      time_options_.count = TimeOptions::Count::kSpreadsheetDays;
    }
  }

  absl::Status ReadTimeOfRow() {
    if (last_time_ && !date_ && table_.Cell(time_) == *last_time_)
      return absl::OkStatus();
    const std::string text = TimeText();
    if (!last_time_) SniffSpreadsheetDays(text);
    absl::StatusOr<Moment> moment = ReadTime(text, time_options_);
    if (absl::IsFailedPrecondition(moment.status())) {
      time_options_.order = FindDateOrder();
      moment = ReadTime(text, time_options_);
    }
    RECOURSE_RETURN_IF_ERROR(table_.InColumn(time_->index, moment.status()));
    if (time_options_.order == DateOrder::kUnknown)
      time_options_.order = moment->shown;
    if (options_.window.has_days() && !moment->has_date) {
      return Unusable("the time {} has no date, so --days cannot apply",
                      Quote(text));
    }
    // Spreadsheets leave out the clock at midnight.
    if (options_.window.has_hours() && !moment->has_clock &&
        !moment->has_date) {
      return Unusable("the time {} has no hour, so --hours cannot apply",
                      Quote(text));
    }
    in_utc_ = in_utc_ || moment->in_utc;
    seconds_ = moment->seconds;
    last_time_ = text;
    return absl::OkStatus();
  }

  // Nothing for a gap.
  absl::StatusOr<std::optional<double>> CostOf(ArcId arc, size_t column) {
    if (IsBlank(table_.Cell(column))) return std::nullopt;
    RECOURSE_ASSIGN_OR_RETURN(const double value, table_.Number(column));
    if (value < 0 || (value > 1e30 && (speeds_ || value < kInfinity))) {
      return table_.InColumn(
          column, Invalid("{} is not a {}", value, speeds_ ? "speed" : "cost"));
    }
    if (!speeds_) {
      if (value > 0 || std::ranges::min(network_.costs(arc)) <= 0)
        return value * scale_;
      ++zeros_;
      return std::nullopt;
    }
    if (value < 1e-9) {
      if (options_.zero_speed == HistoryOptions::Zero::kGap)
        return std::nullopt;
      if (options_.zero_speed == HistoryOptions::Zero::kClosure)
        return kInfinity;
      return Unusable(
          "arc {} has a speed of zero; say what that means, with "
          "--zero-speed closure or --zero-speed gap",
          Quote(network_.id(arc)));
    }
    const ArcDetails* details = network_.details(arc);
    if (details == nullptr || !details->length) {
      return Unusable(
          "arc {} has no length, so a speed gives it no cost; import the "
          "network with its lengths",
          Quote(network_.id(arc)));
    }
    return *details->length / value * scale_;
  }

  // A bad row gives no reading at all.
  absl::Status ReadRow(const ReadingSink& sink) {
    if (!values_.empty() && table_.width() <= values_.back().first) {
      return Invalid("found {}, and the header has {}",
                     Count(table_.width(), "field"),
                     table_.header().names().size());
    }
    RECOURSE_RETURN_IF_ERROR(ReadTimeOfRow());
    if (arc_) {
      values_[0].second = FindArc(table_.Cell(arc_));
      if (values_[0].second == kNo<ArcId>)
        return network_.GetArc(table_.Cell(arc_)).status();
      RECOURSE_ASSIGN_OR_RETURN(const auto vehicles,
                                table_.NumberIfAny(count_));
      if (vehicles == 0.0)
        return absl::OkStatus();  // It repeats an older reading.
    }
    row_.clear();
    for (const auto& [column, arc] : values_) {
      RECOURSE_ASSIGN_OR_RETURN(const auto cost, CostOf(arc, column));
      if (cost) row_.push_back({seconds_, arc, *cost});
    }
    for (const Reading& reading : row_) RECOURSE_RETURN_IF_ERROR(sink(reading));
    return absl::OkStatus();
  }

  std::string path_;
  const Network& network_;
  const HistoryOptions& options_;
  TimeOptions time_options_;
  TextReader text_;
  TableReader table_;

  MaybeColumn time_;
  MaybeColumn date_;  // Where it is apart from the clock.
  MaybeColumn arc_;   // Unless there is a column for each arc.
  MaybeColumn count_;
  std::vector<std::pair<size_t, ArcId>> values_;
  bool speeds_ = false;
  double scale_ = 1;

  std::optional<std::string> last_time_;
  int64_t seconds_ = 0;
  std::vector<Reading> row_;
  bool in_utc_ = false;
  size_t zeros_ = 0;
};

// Reports the share of the file that has been read.
ByteSource Watched(ByteSource source, const std::string& path,
                   const Progress& progress) {
  std::error_code error;
  const auto size =
      static_cast<double>(std::filesystem::file_size(path, error));
  return [source = std::move(source), size, &progress,
          read = 0.0]() mutable -> absl::StatusOr<std::string_view> {
    RECOURSE_RETURN_IF_ERROR(progress.Report(std::min(1.0, read / (size + 1))));
    RECOURSE_ASSIGN_OR_RETURN(const std::string_view piece, source());
    read += static_cast<double>(piece.size());
    return piece;
  };
}

}  // namespace

absl::StatusOr<Warnings> ReadHistory(std::span<const std::string> paths,
                                     const Network& network,
                                     const HistoryOptions& options,
                                     const ReadingSink& sink,
                                     const Progress& progress) {
  RECOURSE_RETURN_IF_ERROR(CheckRoles(
      options.table.columns,
      std::array{kArc, kTime, kDate, kCost, kSpeed, kCount}, "--log-column"));
  RECOURSE_RETURN_IF_ERROR(
      CheckRoles(options.table.units, std::array{kCost, kSpeed}, "--log-unit"));
  Warnings warnings;
  const auto count = static_cast<double>(paths.size());
  for (size_t i = 0; i < paths.size(); ++i) {
    const std::string name =
        paths[i] == "-" ? "standard input" : Printable(paths[i]);
    absl::StatusOr<ByteSource> source = FileSource(paths[i]);
    if (!source.ok()) return At(name, source.status());
    const auto done = static_cast<double>(i);
    const Progress stage = progress.Stage(done / count, (done + 1) / count);
    HistoryFile file(Watched(*std::move(source), paths[i], stage), paths[i],
                     network, options);
    Warnings own;
    RECOURSE_RETURN_IF_ERROR(At(name, file.Read(sink, own)));
    for (const std::string& warning : own) {
      warnings.push_back(fmt::format("{}: {}", name, warning));
    }
  }
  return warnings;
}

}  // namespace recourse
