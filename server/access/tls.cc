// gRPC's own watcher of files takes in a key that does not match its
// certificate, and then fails every handshake. So this goes by gRPC's C API.
#include "server/access/tls.h"

#include <grpc/grpc_security.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include <cstdlib>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"

namespace recourse {
namespace {

// Null where there is none. The passphrase keeps OpenSSL from asking for one.
template <typename T>
std::shared_ptr<T> FirstInPem(const std::string& pem,
                              T* (*read)(BIO*, T**, pem_password_cb*, void*),
                              void (*free)(T*)) {
  const std::shared_ptr<BIO> bytes(BIO_new_mem_buf(pem.c_str(), -1), BIO_free);
  char passphrase = '\0';
  return {read(bytes.get(), nullptr, nullptr, &passphrase), free};
}

absl::Status CheckIdentity(const TlsCredentials::Identity& identity,
                           bool mutual) {
  const absl::Cleanup forget = ERR_clear_error;
  const auto leaf = FirstInPem(identity.chain, PEM_read_bio_X509, X509_free);
  const auto key =
      FirstInPem(identity.key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (leaf == nullptr) return Invalid("the certificate is not in PEM");
  if (key == nullptr)
    return Invalid("the key is not in PEM, or has a passphrase");
  if (X509_check_private_key(leaf.get(), key.get()) != 1)
    return Invalid("the key is not that of the certificate");
  if (X509_cmp_current_time(X509_get0_notAfter(leaf.get())) < 0)
    return Invalid("the certificate has expired");
  const std::shared_ptr<SSL_CTX> context(SSL_CTX_new(TLS_method()),
                                         SSL_CTX_free);
  if (SSL_CTX_use_certificate(context.get(), leaf.get()) != 1)
    return Invalid("the certificate's key or signature is too weak");
  if (mutual && FirstInPem(identity.client_authorities, PEM_read_bio_X509,
                           X509_free) == nullptr)
    return Invalid("the clients' authority is not a certificate in PEM");
  return absl::OkStatus();
}

}  // namespace

absl::Status TlsCredentials::Use(const Identity& identity) {
  RECOURSE_RETURN_IF_ERROR(CheckIdentity(identity, mutual_));
  const std::lock_guard lock(mutex_);
  identity_ = identity;
  changed_ = true;
  return absl::OkStatus();
}

// Nothing calls it: the gate checks each call.
void TlsCredentials::SetAuthMetadataProcessor(
    const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) {
  std::abort();
}

int TlsCredentials::AddPortToServer(const std::string& address,
                                    grpc_server* server) {
  // gRPC asks before each handshake.
  const auto fetch = [](void* data,
                        grpc_ssl_server_certificate_config** config) {
    TlsCredentials& self = *static_cast<TlsCredentials*>(data);
    const std::lock_guard lock(self.mutex_);
    if (!std::exchange(self.changed_, false))
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const auto& [chain, key, authorities] = self.identity_;
    const grpc_ssl_pem_key_cert_pair pair = {key.c_str(), chain.c_str()};
    // gRPC insists on authorities, even where it asks no client for a
    // certificate.
    *config = grpc_ssl_server_certificate_config_create(
        (self.mutual_ ? authorities : chain).c_str(), &pair, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  };
  grpc_server_credentials* credentials =
      grpc_ssl_server_credentials_create_with_options(
          grpc_ssl_server_credentials_create_options_using_config_fetcher(
              mutual_
                  ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
                  : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE,
              fetch, this));
  const int port =
      grpc_server_add_http2_port(server, address.c_str(), credentials);
  grpc_server_credentials_release(credentials);
  return port;
}

}  // namespace recourse
