#include "server/grpc/listener.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/resource.h>

#include <algorithm>
#include <climits>

#include "absl/strings/str_cat.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "core/limits.h"
#include "server/limits.h"
#include "server/ops/log.h"

namespace vane {
namespace {

int WholeMilliseconds(absl::Duration time) {
  return static_cast<int>(absl::ToInt64Milliseconds(time));
}

absl::Status CannotListen(const HostPort& address, const absl::Status& cause) {
  return absl::UnavailableError(
      absl::StrCat("cannot listen on ", address.Text(), ": ", cause.message()));
}

absl::Status CheckExposure(const Config& config, bool has_tokens) {
  if (IsLoopback(config.listen.host)) return absl::OkStatus();
  if (!has_tokens && config.tls_client_ca.empty() && !config.insecure) {
    return absl::FailedPreconditionError(absl::StrCat(
        "refusing to listen on ", config.listen.Text(),
        ", which is not loopback, with no access control: set VANE_TOKEN, "
        "--token-file or --tls-client-ca, or pass --insecure"));
  }
  if (has_tokens && config.tls_certificate.empty())
    LogWarning("without --tls-cert, tokens cross the network in the clear");
  return absl::OkStatus();
}

// As in any gRPC server, either wildcard means both IPv6 and IPv4.
absl::StatusOr<ServerPort> BindForGrpc(const HostPort& address) {
  if (address.host != "0.0.0.0" && address.host != "[::]")
    return ServerPort::Bind(address);
  absl::StatusOr<ServerPort> both = ServerPort::Bind({"[::]", address.port});
  if (both.ok() || absl::IsAlreadyExists(both.status())) return both;
  return ServerPort::Bind({"0.0.0.0", address.port});
}

// Returns the soft limit on open files, after raising it if that is allowed.
int RaiseFileLimit() {
  rlimit limit = {};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit raised = {
      std::clamp<rlim_t>(kWantedFileLimit, limit.rlim_cur, limit.rlim_max),
      limit.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) limit = raised;
  return static_cast<int>(std::min<rlim_t>(limit.rlim_cur, INT_MAX));
}

void SetTransportLimits(grpc::ServerBuilder* builder) {
  builder->SetMaxReceiveMessageSize(kMaxMessageBytes);
  // gRPC would inflate a message in full before it checks the size.
  builder->SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
  builder->SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  const std::pair<const char*, int> arguments[] = {
      // With no compression, every call can skip the filters for it.
      {GRPC_ARG_ENABLE_PER_MESSAGE_COMPRESSION, 0},
      {GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0},
      // Windows follow each link's bandwidth and delay, and shrink as the quota
      // fills. Without the probe, a connection moves 64 KiB in a round trip.
      {GRPC_ARG_HTTP2_BDP_PROBE, 1},
      {GRPC_ARG_MAX_CONCURRENT_STREAMS, kCallsPerConnection},
      {GRPC_ARG_ENABLE_CHANNELZ, 0},
      {GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, WholeMilliseconds(kHandshakeTime)},
      {GRPC_ARG_MAX_CONNECTION_IDLE_MS, WholeMilliseconds(kIdleConnectionTime)},
      {GRPC_ARG_KEEPALIVE_TIME_MS, WholeMilliseconds(kKeepaliveTime)},
      {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, WholeMilliseconds(kKeepaliveTimeout)},
      {GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
      {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0},
      {GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5000},
  };
  for (const auto& [name, value] : arguments)
    builder->AddChannelArgument(name, value);
}

// gRPC sets these only on the sockets that it accepts itself.
void SetTcpOptions(int fd) {
  const int on = 1;
  const int timeout = WholeMilliseconds(kKeepaliveTimeout);
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
  setsockopt(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &timeout, sizeof(timeout));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(
    const Config& config, bool has_tokens, grpc::ServerBuilder* builder) {
  VANE_RETURN_IF_ERROR(CheckExposure(config, has_tokens));
  std::unique_ptr<Listener> listener(new Listener);
  const int file_limit = RaiseFileLimit();
  listener->first_reserved_fd_ =
      file_limit - std::min(kReservedFiles, file_limit / 2);

  absl::StatusOr<ServerPort> port = BindForGrpc(config.listen);
  if (!port.ok()) return CannotListen(config.listen, port.status());
  listener->address_ = {config.listen.host, port->number()};
  listener->port_ = *std::move(port);

  if (!config.tls_certificate.empty())
    listener->tls_ = std::make_shared<TlsCredentials>(
        TlsFiles{config.tls_certificate, config.tls_key, config.tls_client_ca});
  VANE_RETURN_IF_ERROR(listener->ReloadCertificates());
  using Builder = grpc::ServerBuilder::experimental_type;
  listener->acceptor_ = builder->experimental().AddExternalConnectionAcceptor(
      Builder::ExternalConnectionType::FROM_FD,
      listener->tls_ ? listener->tls_ : grpc::InsecureServerCredentials());
  SetTransportLimits(builder);
  return listener;
}

absl::Status Listener::Start() {
  if (const absl::Status status = port_.Listen(); !status.ok())
    return CannotListen(address_, status);
  thread_ = std::thread([this] { Run(); });
  return absl::OkStatus();
}

void Listener::Stop() {
  stopping_ = true;
  port_.Shutdown();
  if (thread_.joinable()) thread_.join();
}

absl::Status Listener::ReloadCertificates() {
  return tls_ == nullptr ? absl::OkStatus() : tls_->Load();
}

void Listener::Run() {
  absl::Time next_warning = absl::InfinitePast();
  while (!stopping_) {
    for (Socket& socket : port_.Accept(absl::Seconds(1))) {
      // The kernel gives out the lowest free descriptor, so a reserved one
      // means that all others are in use.
      if (socket.fd() < first_reserved_fd_) {
        SetTcpOptions(socket.fd());
        connections_.Add(socket.fd());
        grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters
            connection;
        connection.fd = socket.Release();
        acceptor_->HandleNewConnection(&connection);
      } else if (SteadyNow() >= next_warning) {
        next_warning = SteadyNow() + absl::Minutes(1);
        LogWarning(absl::StrCat("refusing connections: ", first_reserved_fd_,
                                " files are open; raise ulimit -n for more"));
      }
    }
  }
}

}  // namespace vane
