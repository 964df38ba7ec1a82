#include "core/live/live_arcs.h"

#include <algorithm>
#include <cmath>

namespace recourse {
namespace {

using Kind = ArcUpdate::Kind;
constexpr std::array kHeld = {Kind::kOutcomes, Kind::kReading, Kind::kClose};

}  // namespace

LiveArcs::LiveArcs(std::shared_ptr<const Network> base)
    : base_(std::move(base)), pages_(base_->arc_count() / kPageSize + 1) {}

LiveArcs LiveArcs::With(std::vector<ArcUpdate> updates,
                        std::vector<Edit>* edits) const {
  LiveArcs result = *this;
  absl::flat_hash_map<size_t, std::shared_ptr<Page>> copies;
  for (ArcUpdate& update : updates) {
    const ArcId arc = base_->FindArc(update.arc);
    const size_t index = Index(arc) / kPageSize;
    std::shared_ptr<Page>& page = copies[index];
    if (page == nullptr) {
      result.pages_[index] = page =
          std::make_shared<Page>(pages_[index] ? *pages_[index] : Page());
    }
    Held& held = (*page)[Index(arc) % kPageSize];
    const auto set = [&](Kind kind,
                         const std::shared_ptr<const ArcUpdate>& value) {
      if (std::exchange(held[static_cast<size_t>(kind)], value) != value &&
          edits != nullptr) {
        edits->push_back({arc, kind, value});
      }
    };
    const Kind kind = update.kind;
    const auto& reading = held[static_cast<size_t>(Kind::kReading)];
    if (kind == Kind::kReset) {
      for (const Kind each : kHeld) set(each, nullptr);
    } else if (kind == Kind::kOpen) {
      set(Kind::kClose, nullptr);
      if (reading && reading->reading == kInfinity)
        set(Kind::kReading, nullptr);
    } else if (kind != Kind::kReading || !reading ||
               reading->time <= update.time) {
      set(kind, std::make_shared<const ArcUpdate>(std::move(update)));
    }
  }
  return result;
}

double LiveArcs::Step() const {
  return std::ceil(base_->fading().half_life / 8);
}

double LiveArcs::HalfLives(const ArcUpdate& reading, double now) const {
  const double age =
      std::floor(now / Step()) * Step() - reading.time.value_or(0);
  return std::max(0.0, age) / base_->fading().half_life;
}

const ArcUpdate* LiveArcs::Find(ArcId arc, Kind kind, double now) const {
  const Page* page = pages_[Index(arc) / kPageSize].get();
  if (page == nullptr) return nullptr;
  const ArcUpdate* held =
      (*page)[Index(arc) % kPageSize][static_cast<size_t>(kind)].get();
  if (held == nullptr || held->expiry.value_or(kInfinity) <= now)
    return nullptr;
  // A closure cannot fade, so one that was only read lasts a half-life.
  const bool faded =
      kind == Kind::kReading &&
      HalfLives(*held, now) >= (held->reading == kInfinity ? 1 : 6);
  return faded ? nullptr : held;
}

bool LiveArcs::IsClosed(ArcId arc, double now) const {
  if (Find(arc, Kind::kClose, now) != nullptr) return true;
  const ArcUpdate* reading = Find(arc, Kind::kReading, now);
  if (reading != nullptr &&
      (reading->reading == kInfinity || HalfLives(*reading, now) < 1)) {
    return reading->reading == kInfinity;
  }
  const ArcUpdate* own = Find(arc, Kind::kOutcomes, now);
  return own != nullptr && std::ranges::min(own->outcomes.costs) == kInfinity;
}

ArcOutcomes LiveArcs::OutcomesAt(ArcId arc, double now) const {
  if (IsClosed(arc, now)) return {{kInfinity}};
  const std::span<const double> costs = base_->costs(arc);
  const std::span<const double> odds = base_->stated_probabilities(arc);
  const ArcUpdate* own = Find(arc, Kind::kOutcomes, now);
  ArcOutcomes outcomes = own != nullptr
                             ? own->outcomes
                             : ArcOutcomes{{costs.begin(), costs.end()},
                                           {odds.begin(), odds.end()}};
  Blend(arc, now, outcomes);
  return outcomes;
}

void LiveArcs::Blend(ArcId arc, double now, ArcOutcomes& outcomes) const {
  const ArcUpdate* reading = Find(arc, Kind::kReading, now);
  if (reading == nullptr) return;
  const double half_lives = HalfLives(*reading, now);
  const double weight = base_->fading().weight * std::exp2(-half_lives);
  for (double& cost : outcomes.costs) {
    if (cost < kInfinity) {
      cost = weight * reading->reading + (1 - weight) * cost;
    } else if (half_lives < 1) {
      cost = reading->reading;
    }
  }
}

std::shared_ptr<const Network> LiveArcs::At(double now) const {
  std::vector<std::pair<ArcId, ArcOutcomes>> changes;
  ArcPeriods periods;
  for (const ArcId arc : base_->arcs()) {
    if (std::ranges::none_of(kHeld, [&](Kind kind) {
          return Find(arc, kind, now) != nullptr;
        })) {
      continue;
    }
    changes.emplace_back(arc, OutcomesAt(arc, now));
    // A closure and stated outcomes hold in every period.
    if (IsClosed(arc, now) || Find(arc, Kind::kOutcomes, now) != nullptr)
      continue;
    for (const PeriodOutcomes& usual : base_->periods(arc))
      Blend(arc, now, periods[arc].emplace_back(usual).outcomes);
  }
  return Network::Changed(base_, changes, std::move(periods));
}

double LiveArcs::NextChange(double now) const {
  double next = kInfinity;
  for (size_t page = 0; page < pages_.size(); ++page) {
    for (size_t i = 0; pages_[page] != nullptr && i < kPageSize; ++i) {
      for (const Kind kind : kHeld) {
        const ArcUpdate* held =
            Find(IdAt<ArcId>(page * kPageSize + i), kind, now);
        if (held == nullptr) continue;
        next = std::min(next, held->expiry.value_or(kInfinity));
        if (kind == Kind::kReading)
          next = std::min(next, (std::floor(now / Step()) + 1) * Step());
      }
    }
  }
  return next;
}

}  // namespace recourse
