#include "server/grpc/listener.h"

#include <arpa/inet.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <netdb.h>
#include <openssl/ssl.h>
#include <unistd.h>

#include <cerrno>
#include <memory>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"
#include "core/limits.h"
#include "server/limits.h"
#include "server/ops/log.h"

namespace vane {
namespace {

// gRPC reports a bad certificate only as a failure to listen.
absl::Status CheckTlsFiles(const Config& config) {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> tls(
      SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  SSL_CTX_set_default_passwd_cb(tls.get(),
                                [](char*, int, int, void*) { return 0; });
  if (SSL_CTX_use_certificate_chain_file(tls.get(),
                                         config.tls_certificate.c_str()) != 1)
    return absl::InvalidArgumentError(config.tls_certificate +
                                      " is not a PEM certificate");
  if (SSL_CTX_use_PrivateKey_file(tls.get(), config.tls_key.c_str(),
                                  SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(tls.get()) != 1)
    return absl::InvalidArgumentError(config.tls_key +
                                      " is not the unencrypted PEM key of " +
                                      config.tls_certificate);
  if (!config.tls_client_ca.empty() &&
      SSL_CTX_load_verify_file(tls.get(), config.tls_client_ca.c_str()) != 1)
    return absl::InvalidArgumentError(config.tls_client_ca +
                                      " is not a PEM certificate");
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> Credentials(
    const Config& config) {
  if (config.tls_certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions tls;
  auto& pair = tls.pem_key_cert_pairs.emplace_back();
  VANE_ASSIGN_OR_RETURN(pair.cert_chain, ReadTextFile(config.tls_certificate));
  VANE_ASSIGN_OR_RETURN(pair.private_key, ReadTextFile(config.tls_key));
  if (!config.tls_client_ca.empty()) {
    VANE_ASSIGN_OR_RETURN(tls.pem_root_certs,
                          ReadTextFile(config.tls_client_ca));
    tls.client_certificate_request =
        GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY;
  }
  VANE_RETURN_IF_ERROR(CheckTlsFiles(config));
  return grpc::SslServerCredentials(tls);
}

bool IsLoopback(const sockaddr* address) {
  if (address->sa_family == AF_INET)
    return ntohl(reinterpret_cast<const sockaddr_in*>(address)
                     ->sin_addr.s_addr) >>
               24 ==
           127;
  return address->sa_family == AF_INET6 &&
         IN6_IS_ADDR_LOOPBACK(
             &reinterpret_cast<const sockaddr_in6*>(address)->sin6_addr);
}

using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

// Null if the host is unknown.
Addresses Resolve(std::string host, const std::string& port) {
  if (host.size() > 2 && host.front() == '[' && host.back() == ']')
    host = host.substr(1, host.size() - 2);
  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  return {getaddrinfo(host.c_str(), port.c_str(), &hints, &found) == 0
              ? found
              : nullptr,
          freeaddrinfo};
}

// gRPC is content if any one address of a name is free. With the IPv4 address
// of localhost taken, clients would be split between two servers.
bool InUse(const Addresses& addresses) {
  for (const addrinfo* at = addresses.get(); at != nullptr; at = at->ai_next) {
    const int probe = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0) continue;
    const int on = 1;
    setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    const bool taken =
        bind(probe, at->ai_addr, at->ai_addrlen) != 0 && errno == EADDRINUSE;
    close(probe);
    if (taken) return true;
  }
  return false;
}

}  // namespace

bool IsLoopback(const std::string& host) {
  const Addresses addresses = Resolve(host, "0");
  bool all = addresses != nullptr;
  for (const addrinfo* at = addresses.get(); at != nullptr; at = at->ai_next)
    all &= IsLoopback(at->ai_addr);
  return all;
}

absl::Status ConfigureListener(const Config& config, bool has_tokens,
                               grpc::ServerBuilder* builder, int* port) {
  const size_t colon = config.listen.rfind(':');
  const std::string host = config.listen.substr(0, colon);
  if (!IsLoopback(host)) {
    if (!has_tokens && config.tls_client_ca.empty() && !config.insecure) {
      return absl::FailedPreconditionError(absl::StrCat(
          "refusing to listen on ", config.listen,
          ", which is not loopback, with no access control: set VANE_TOKEN, "
          "--token-file or --tls-client-ca, or pass --insecure"));
    }
    if (has_tokens && config.tls_certificate.empty())
      LogWarning("without --tls-cert, tokens cross the network in the clear");
  }
  if (InUse(Resolve(host, config.listen.substr(colon + 1))))
    return absl::UnavailableError(absl::StrCat(
        "cannot listen on ", config.listen, ": the port is in use"));
  VANE_ASSIGN_OR_RETURN(const auto credentials, Credentials(config));
  builder->AddListeningPort(config.listen, credentials, port);
  builder->SetMaxReceiveMessageSize(kMaxMessageBytes);
  builder->SetResourceQuota(grpc::ResourceQuota().Resize(kTransportBytes));
  // Otherwise a second server on the port would silently take half the clients.
  builder->AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // A fixed window bounds what gRPC holds for a stream that is not being read.
  builder->AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder->AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES,
                              kStreamWindowBytes);
  builder->AddChannelArgument(GRPC_ARG_HTTP2_MAX_FRAME_SIZE,
                              kStreamWindowBytes);
  builder->AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS,
                              kCallsPerConnection);
  builder->AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  // gRPC would inflate a message in full before it checks the size.
  builder->SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
  builder->SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  builder->AddChannelArgument(
      GRPC_ARG_KEEPALIVE_TIME_MS,
      static_cast<int>(absl::ToInt64Milliseconds(kKeepaliveTime)));
  builder->AddChannelArgument(
      GRPC_ARG_KEEPALIVE_TIMEOUT_MS,
      static_cast<int>(absl::ToInt64Milliseconds(kKeepaliveTimeout)));
  builder->AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder->AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder->AddChannelArgument(
      GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5000);
  return absl::OkStatus();
}

}  // namespace vane
