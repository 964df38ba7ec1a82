#include "server/access/security.h"

#include <netdb.h>
#include <netinet/in.h>
#include <spdlog/spdlog.h>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/access/tls.h"

namespace recourse {
namespace {

// Whether all that HOST:PORT stands for is on the loopback interface.
bool IsLoopbackOnly(const std::string& address) {
  std::string host = address.substr(0, address.rfind(':'));
  if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), nullptr, nullptr, &found) != 0) return false;
  bool all = true;
  for (const addrinfo* one = found; one != nullptr; one = one->ai_next) {
    const sockaddr* at = one->ai_addr;
    all &=
        one->ai_family == AF_INET
            ? ntohl(
                  reinterpret_cast<const sockaddr_in*>(at)->sin_addr.s_addr) >>
                      24 ==
                  IN_LOOPBACKNET
            : IN6_IS_ADDR_LOOPBACK(
                  &reinterpret_cast<const sockaddr_in6*>(at)->sin6_addr);
  }
  freeaddrinfo(found);
  return all;
}

}  // namespace

absl::Status Security::Load(const SecurityOptions& options,
                            const std::string& address) {
  const bool mutual = !options.client_authorities.empty();
  const bool exposed = !IsLoopbackOnly(address);
  if (exposed && options.tokens.empty() && !mutual &&
      !options.allow_unauthenticated) {
    return Invalid(
        "{} is beyond loopback, and whoever reaches it could change or delete "
        "networks; give --tokens or --tls-client-ca, or else "
        "--allow-unauthenticated",
        Quote(address));
  }
  credentials_ = grpc::InsecureServerCredentials();
  if (mutual || !options.certificate.empty() || !options.key.empty()) {
    if (options.certificate.empty() || options.key.empty())
      return Invalid("TLS needs both --tls-cert and --tls-key");
    const auto tls = std::make_shared<TlsCredentials>(mutual);
    credentials_ = tls;
    files_.emplace_back(
        "TLS",
        std::vector{options.certificate, options.key,
                    options.client_authorities},
        [tls](const auto& pem) { return tls->Use({pem[0], pem[1], pem[2]}); });
  } else if (exposed && !options.tokens.empty()) {
    spdlog::warn("without TLS, here or in a proxy, tokens travel in the clear");
  }
  if (!options.tokens.empty()) {
    bearers_ = std::make_unique<Bearers>();
    files_.emplace_back(
        "--tokens " + Quote(options.tokens), std::vector{options.tokens},
        [this](const auto& files) { return bearers_->Load(files[0]); });
  }
  for (WatchedFiles& files : files_) RECOURSE_RETURN_IF_ERROR(files.Load());
  if (bearers_ != nullptr && bearers_->size() == 0)
    return Invalid("--tokens {}: it holds no token", Quote(options.tokens));
  return absl::OkStatus();
}

void Security::Poll() {
  for (WatchedFiles& files : files_) files.Poll();
}

}  // namespace recourse
