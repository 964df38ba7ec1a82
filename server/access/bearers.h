#pragma once

#include <array>
#include <atomic>
#include <map>
#include <memory>
#include <set>
#include <shared_mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/rules.h"

namespace recourse {

// What a bearer token allows.
struct Grant {
  std::string name;  // For the log, and for sharing work fairly.
  BearerRole role = BearerRole::kVehicle;
  std::set<std::string, std::less<>> networks;  // Empty for all.
};

// The bearer tokens that a server accepts. It holds only their salted hashes,
// so the time of a look-up tells nothing of a token. Thread-safe.
class Bearers {
 public:
  Bearers();

  // Replaces all with those of a file, whose lines are "NAME ROLE TOKEN
  // [NETWORK...]". An error changes nothing, and repeats nothing of the file.
  absl::Status Load(std::string_view file);
  size_t size() const;

  // Null for an unknown token.
  std::shared_ptr<const Grant> Find(std::string_view token) const;
  // Changes with each Load.
  int64_t edition() const { return edition_; }

 private:
  using Digest = std::array<unsigned char, 32>;
  struct Bearer {
    Digest digest;
    std::shared_ptr<const Grant> grant;
  };
  using Table = std::multimap<uint64_t, Bearer>;  // By the digest's start.

  Digest DigestOf(std::string_view token) const;
  static std::shared_ptr<const Grant> FindIn(const Table& table,
                                             const Digest& digest);
  absl::Status AddLine(std::string line, Table& table) const;

  std::string salt_;
  std::atomic<int64_t> edition_ = 0;
  mutable std::shared_mutex mutex_;
  Table table_;
};

}  // namespace recourse
