#include "core/policy/token.h"

#include <zlib.h>

#include <bit>
#include <cstdint>

#include "core/base/status.h"
#include "core/network/network_builder.h"

namespace recourse {
namespace {

constexpr char kTokenVersion = 1;
constexpr size_t kChecksumBytes = 4;
constexpr size_t kMostSpots = 1024;

// Stored in tokens: never change or reuse a number.
enum Tag : uint8_t {
  kAt = 1,
  kCameBy = 2,
  kAdvised = 3,
  kSeen = 4,
  kTroubleSpot = 5,
  kBelief = 6,
  kVisits = 7,
  kGuarded = 8,
  kOrigin = 9,
  kPassed = 10,
  kBookmark = 11,
  kPaid = 12,
  kView = 13,
  kCommitted = 14,
  kElapsed = 15,
  kDeadline = 16,
  kDeparture = 17,
  kAhead = 18,
  kWaiting = 19,
};

uint32_t Checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

class Writer {
 public:
  Writer() { out_.reserve(256); }

  Writer& Count(uint64_t value) {
    for (; value >= 0x80; value >>= 7) out_ += static_cast<char>(value | 0x80);
    out_ += static_cast<char>(value);
    return *this;
  }
  Writer& Id(std::string_view id) {
    Count(id.size()).out_ += id;
    return *this;
  }
  // With its bytes reversed, a round number is a short count.
  Writer& Number(double value) {
    return Count(__builtin_bswap64(std::bit_cast<uint64_t>(value)));
  }
  std::string Finish() && {
    const uint32_t checksum = Checksum(out_);
    for (size_t i = 0; i < kChecksumBytes; ++i) {
      out_ += static_cast<char>(checksum >> (8 * i));
    }
    return std::move(out_);
  }

 private:
  std::string out_ = {kTokenVersion};
};

// Past the end it gives zeros, and is no longer ok().
class Reader {
 public:
  explicit Reader(std::string_view bytes) : bytes_(bytes) {}

  uint64_t Count() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64 && !bytes_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(bytes_.front());
      bytes_.remove_prefix(1);
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
    ok_ = false;
    return 0;
  }
  std::string_view Id() {
    const uint64_t size = Count();
    const std::string_view id = bytes_.substr(0, size);
    ok_ = ok_ && id.size() == size;
    bytes_.remove_prefix(id.size());
    return id;
  }
  double Number() { return std::bit_cast<double>(__builtin_bswap64(Count())); }

  bool done() const { return bytes_.empty(); }
  bool ok() const { return ok_; }

 private:
  std::string_view bytes_;
  bool ok_ = true;
};

absl::Status Damaged() {
  return InField("token", Invalid("it is damaged, cut short, or not a token"));
}

absl::StatusOr<Reader> Open(std::string_view token) {
  if (token.size() <= kChecksumBytes) return Damaged();
  const std::string_view body = token.substr(0, token.size() - kChecksumBytes);
  uint32_t checksum = 0;
  for (size_t i = token.size(); i-- > body.size();) {
    checksum = checksum << 8 | static_cast<unsigned char>(token[i]);
  }
  if (checksum != Checksum(body)) return Damaged();
  if (body[0] != kTokenVersion) {
    return InField("token", Invalid("it comes from a later release"));
  }
  return Reader(body.substr(1));
}

std::optional<Bookmark> ReadBookmark(Reader& in, const Network& network) {
  Bookmark bookmark = {network.FindNode(in.Id()), network.FindArc(in.Id())};
  for (uint32_t* count :
       {&bookmark.seen, &bookmark.passed, &bookmark.plan, &bookmark.step}) {
    *count = static_cast<uint32_t>(in.Count());
  }
  if (bookmark.at == kNo<NodeId>) return std::nullopt;
  return bookmark;
}

bool ReadClock(uint64_t tag, Reader& in, const Network& network,
               TripClock& clock) {
  const auto within = [](double value, double most) {
    return value >= 0 && value <= most;
  };
  switch (tag) {
    case kElapsed:
      clock.elapsed = in.Number();
      return within(clock.elapsed, kLargestCost);
    case kDeadline:
      return within(clock.deadline.emplace(in.Number()), kLargestCost);
    case kDeparture:
      return within(clock.departure.emplace(in.Number()), kLatestTime);
    case kAhead: {
      const SeenCost seen = {network.FindArc(in.Id()), in.Number()};
      if (seen.arc != kNo<ArcId>) clock.ahead.push_back(seen);
      return CheckCost(seen.cost).ok() &&
             clock.ahead.size() <= SeenCosts::kMost;
    }
    case kWaiting:
      clock.waiting = true;
      return true;
    default:
      return false;
  }
}

void WriteClock(const TripClock& clock, const Network& network, Writer& out) {
  out.Count(kElapsed).Number(clock.elapsed);
  if (clock.deadline) out.Count(kDeadline).Number(*clock.deadline);
  if (clock.departure) out.Count(kDeparture).Number(*clock.departure);
  for (const auto& [arc, cost] : clock.ahead)
    out.Count(kAhead).Id(network.id(arc)).Number(cost);
  if (clock.waiting) out.Count(kWaiting);
}

// Returns false where no Writer could have written the record.
bool ReadRecord(Reader& in, const Network& network, Trip& trip) {
  switch (const uint64_t tag = in.Count()) {
    case kAt:
      trip.at = network.FindNode(in.Id());
      return true;
    case kCameBy:
      trip.came_by = network.FindArc(in.Id());
      return true;
    case kAdvised:
      trip.advised = network.FindArc(in.Id());
      return true;
    case kSeen: {
      const ArcId arc = network.FindArc(in.Id());
      const double cost = in.Number();
      if (arc != kNo<ArcId>) trip.seen.Set(arc, cost);
      return CheckCost(cost).ok() &&
             trip.seen.entries().size() <= SeenCosts::kMost;
    }
    case kTroubleSpot: {
      const NodeId node = network.FindNode(in.Id());
      if (node != kNo<NodeId>) trip.trouble_spots.push_back(node);
      return trip.trouble_spots.size() <= kMostSpots;
    }
    case kBelief: {
      const double probability = trip.belief.emplace_back(in.Number());
      return probability >= 0 && probability <= 1;
    }
    case kVisits: {
      const NodeId node = network.FindNode(in.Id());
      const uint64_t visits = in.Count();
      if (node != kNo<NodeId>) trip.visits[node] = visits;
      return visits <= UINT32_MAX;
    }
    case kGuarded:
      trip.guarded = true;
      return true;
    case kOrigin:
      trip.origin = network.FindNode(in.Id());
      return true;
    case kPassed: {
      const ArcId arc = network.FindArc(in.Id());
      if (arc != kNo<ArcId>) trip.passed.push_back(arc);
      return trip.passed.size() <= SeenCosts::kMost;
    }
    case kBookmark:
      trip.bookmark = ReadBookmark(in, network);
      return true;
    case kPaid:
      return CheckCost(trip.paid.emplace(in.Number())).ok();
    case kView: {
      const SeenCost seen = {network.FindArc(in.Id()), in.Number()};
      if (seen.arc != kNo<ArcId>) trip.view.push_back(seen);
      return CheckCost(seen.cost).ok() && trip.view.size() <= SeenCosts::kMost;
    }
    case kCommitted:
      trip.committed = network.FindArc(in.Id());
      return true;
    default:
      return ReadClock(tag, in, network,
                       trip.clock ? *trip.clock : trip.clock.emplace());
  }
}

}  // namespace

std::string EncodeToken(const Trip& trip, const Network& network) {
  Writer out;
  out.Id(network.id(trip.destination));
  if (trip.at != kNo<NodeId>) out.Count(kAt).Id(network.id(trip.at));
  if (trip.came_by != kNo<ArcId>) {
    out.Count(kCameBy).Id(network.id(trip.came_by));
  }
  if (trip.advised != kNo<ArcId>) {
    out.Count(kAdvised).Id(network.id(trip.advised));
  }
  for (const SeenCosts::Entry& entry : trip.seen.OldestFirst()) {
    out.Count(kSeen).Id(network.id(entry.arc)).Number(entry.cost);
  }
  for (const NodeId node : trip.trouble_spots) {
    out.Count(kTroubleSpot).Id(network.id(node));
  }
  for (const double probability : trip.belief) {
    out.Count(kBelief).Number(probability);
  }
  for (const auto& [node, visits] : trip.visits) {
    out.Count(kVisits).Id(network.id(node)).Count(visits);
  }
  if (trip.guarded) out.Count(kGuarded);
  if (trip.origin != kNo<NodeId>)
    out.Count(kOrigin).Id(network.id(trip.origin));
  for (const ArcId arc : trip.passed) out.Count(kPassed).Id(network.id(arc));
  if (const std::optional<Bookmark>& mark = trip.bookmark) {
    out.Count(kBookmark).Id(network.id(mark->at));
    out.Id(mark->came_by == kNo<ArcId> ? "" : network.id(mark->came_by));
    out.Count(mark->seen)
        .Count(mark->passed)
        .Count(mark->plan)
        .Count(mark->step);
  }
  if (trip.paid) out.Count(kPaid).Number(*trip.paid);
  for (const auto& [arc, cost] : trip.view)
    out.Count(kView).Id(network.id(arc)).Number(cost);
  if (trip.committed != kNo<ArcId>)
    out.Count(kCommitted).Id(network.id(trip.committed));
  if (trip.clock) WriteClock(*trip.clock, network, out);
  return std::move(out).Finish();
}

absl::StatusOr<Trip> DecodeToken(std::string_view token,
                                 const Network& network) {
  RECOURSE_ASSIGN_OR_RETURN(Reader in, Open(token));
  Trip trip;
  trip.destination = network.FindNode(in.Id());
  while (!in.done()) {
    if (!ReadRecord(in, network, trip)) return Damaged();
  }
  if (!in.ok()) return Damaged();
  return trip;
}

absl::StatusOr<std::string> DestinationInToken(std::string_view token) {
  RECOURSE_ASSIGN_OR_RETURN(Reader in, Open(token));
  const std::string_view id = in.Id();
  if (!in.ok()) return Damaged();
  return std::string(id);
}

}  // namespace recourse
