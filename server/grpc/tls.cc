#include "server/grpc/tls.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include "absl/cleanup/cleanup.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"

namespace vane {
namespace {

template <typename T>
using OpenSslPtr = std::unique_ptr<T, void (*)(T*)>;

OpenSslPtr<BIO> PemReader(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())),
          BIO_free_all};
}

// Keeps OpenSSL from asking for a password on the terminal.
int NoPassword(char* /*out*/, int /*size*/, int /*writing*/, void* /*data*/) {
  return 0;
}

// The first certificate in `text`. Null if there is none, or if any is damaged.
OpenSslPtr<X509> FirstCertificate(const std::string& text) {
  const OpenSslPtr<BIO> reader = PemReader(text);
  const auto next = [&] {
    return OpenSslPtr<X509>(
        PEM_read_bio_X509_AUX(reader.get(), nullptr, NoPassword, nullptr),
        X509_free);
  };
  OpenSslPtr<X509> first = next();
  while (next() != nullptr) {
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE)
    first.reset();
  return first;
}

// gRPC would report a bad file only as a failure to listen, or not at all. This
// checks the text that gRPC gets, since a file may change between two reads.
absl::Status CheckPem(const TlsFiles& paths, const TlsFiles& text) {
  // gRPC's handshakes on this thread would take these errors for their own.
  const absl::Cleanup clear_errors = ERR_clear_error;
  const OpenSslPtr<SSL_CTX> tls(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  const OpenSslPtr<X509> certificate = FirstCertificate(text.certificate);
  if (certificate == nullptr ||
      SSL_CTX_use_certificate(tls.get(), certificate.get()) != 1)
    return absl::InvalidArgumentError(paths.certificate +
                                      " is not a PEM certificate");
  const OpenSslPtr<EVP_PKEY> key(
      PEM_read_bio_PrivateKey(PemReader(text.key).get(), nullptr, NoPassword,
                              nullptr),
      EVP_PKEY_free);
  if (key == nullptr ||
      X509_check_private_key(certificate.get(), key.get()) != 1)
    return absl::InvalidArgumentError(
        paths.key + " is not the unencrypted PEM key of " + paths.certificate);
  if (!paths.client_ca.empty() && FirstCertificate(text.client_ca) == nullptr)
    return absl::InvalidArgumentError(paths.client_ca +
                                      " is not a PEM certificate");
  return absl::OkStatus();
}

}  // namespace

absl::Status TlsCredentials::Load() {
  TlsFiles text;
  VANE_ASSIGN_OR_RETURN(text.certificate, ReadTextFile(paths_.certificate));
  VANE_ASSIGN_OR_RETURN(text.key, ReadTextFile(paths_.key));
  if (!paths_.client_ca.empty()) {
    VANE_ASSIGN_OR_RETURN(text.client_ca, ReadTextFile(paths_.client_ca));
  }
  VANE_RETURN_IF_ERROR(CheckPem(paths_, text));
  const std::lock_guard lock(mutex_);
  not_yet_fetched_ = std::move(text);
  return absl::OkStatus();
}

int TlsCredentials::AddPortToServer(const std::string& address,
                                    grpc_server* server) {
  grpc_server_credentials* credentials =
      grpc_ssl_server_credentials_create_with_options(
          grpc_ssl_server_credentials_create_options_using_config_fetcher(
              paths_.client_ca.empty()
                  ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                  : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY,
              Fetch, this));
  const int port =
      grpc_server_add_http2_port(server, address.c_str(), credentials);
  grpc_server_credentials_release(credentials);
  return port;
}

grpc_ssl_certificate_config_reload_status TlsCredentials::Fetch(
    void* self, grpc_ssl_server_certificate_config** config) {
  auto& credentials = *static_cast<TlsCredentials*>(self);
  const std::lock_guard lock(credentials.mutex_);
  const std::optional<TlsFiles> text =
      std::exchange(credentials.not_yet_fetched_, std::nullopt);
  if (!text) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
  const grpc_ssl_pem_key_cert_pair pair = {text->key.c_str(),
                                           text->certificate.c_str()};
  // gRPC aborts without authorities, even if it asks clients for no
  // certificate.
  const std::string& authorities =
      text->client_ca.empty() ? text->certificate : text->client_ca;
  *config =
      grpc_ssl_server_certificate_config_create(authorities.c_str(), &pair, 1);
  return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
}

}  // namespace vane
