#include "server/access/bearers.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>
#include <cstring>
#include <mutex>
#include <random>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/text_reader.h"
#include "proto/names.h"

namespace recourse {
namespace {

constexpr size_t kShortestBearer = 16;

uint64_t StartOf(const std::array<unsigned char, 32>& digest) {
  uint64_t start = 0;
  std::memcpy(&start, digest.data(), sizeof start);
  return start;
}

absl::StatusOr<Grant> GrantOf(std::span<const std::string_view> words) {
  if (words.size() < 3) return Invalid("expected NAME ROLE TOKEN [NETWORK...]");
  const std::string role = Lower(words[1]);
  if (role != "vehicle" && role != "operator")
    return Invalid("the second word must be vehicle or operator");
  if (words[2].size() < kShortestBearer ||
      !std::ranges::all_of(words[2],
                           [](char c) { return c > ' ' && c <= '~'; })) {
    return Invalid(
        "a token needs {} or more ASCII characters; make one with "
        "\"openssl rand -hex 24\"",
        kShortestBearer);
  }
  Grant grant = {std::string(words[0]), role == "vehicle"
                                            ? BearerRole::kVehicle
                                            : BearerRole::kOperator};
  for (const std::string_view network : words.subspan(3)) {
    if (!CheckNetworkId(network).ok())
      return Invalid("a word after the token is not a network's id");
    grant.networks.emplace(network);
  }
  return grant;
}

}  // namespace

Bearers::Bearers() {
  std::random_device entropy;
  for (int i = 0; i < 16; ++i) salt_ += static_cast<char>(entropy());
}

Bearers::Digest Bearers::DigestOf(std::string_view token) const {
  const std::string salted = salt_ + std::string(token);
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(salted.data()), salted.size(),
         digest.data());
  return digest;
}

std::shared_ptr<const Grant> Bearers::FindIn(const Table& table,
                                             const Digest& digest) {
  for (auto [at, end] = table.equal_range(StartOf(digest)); at != end; ++at) {
    if (CRYPTO_memcmp(at->second.digest.data(), digest.data(), digest.size()) ==
        0)
      return at->second.grant;
  }
  return nullptr;
}

absl::Status Bearers::AddLine(std::string line, Table& table) const {
  std::ranges::replace_if(
      line, [](char c) { return c == ',' || c == ';'; }, ' ');
  std::vector<std::string_view> words = WordsOf(line);
  words.erase(
      std::ranges::find_if(words, [](auto word) { return word[0] == '#'; }),
      words.end());
  if (words.empty()) return absl::OkStatus();
  for (std::string_view& word : words) {
    if (word.size() > 2 && word.front() == '"' && word.back() == '"')
      word = word.substr(1, word.size() - 2);
  }
  RECOURSE_ASSIGN_OR_RETURN(Grant grant, GrantOf(words));
  const Digest digest = DigestOf(words[2]);
  if (FindIn(table, digest) != nullptr)
    return Invalid("an earlier line has the same token");
  table.emplace(StartOf(digest),
                Bearer{digest, std::make_shared<Grant>(std::move(grant))});
  return absl::OkStatus();
}

absl::Status Bearers::Load(std::string_view file) {
  Table table;
  TextReader reader(StringSource(file));
  while (std::optional<std::string> line = reader.ReadLine())
    RECOURSE_RETURN_IF_ERROR(
        AtLine(reader.last_line(), AddLine(*std::move(line), table)));
  RECOURSE_RETURN_IF_ERROR(reader.Finish(absl::OkStatus()));
  const std::lock_guard lock(mutex_);
  table_.swap(table);
  ++edition_;
  return absl::OkStatus();
}

size_t Bearers::size() const {
  const std::shared_lock lock(mutex_);
  return table_.size();
}

std::shared_ptr<const Grant> Bearers::Find(std::string_view token) const {
  const Digest digest = DigestOf(token);
  const std::shared_lock lock(mutex_);
  return FindIn(table_, digest);
}

}  // namespace recourse
