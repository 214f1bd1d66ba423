#include "client/internal/dialer.h"

#include <grpcpp/create_channel.h>
#include <netdb.h>

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text_file.h"
#include "core/limits.h"
#include "proto/errors.h"

namespace vane {
namespace {

absl::StatusOr<std::string> ReadPem(const std::string& path) {
  if (path.empty()) return "";
  VANE_ASSIGN_OR_RETURN(std::string text, ReadTextFile(path));
  if (!absl::StrContains(text, "-----BEGIN "))
    return absl::InvalidArgumentError(path + " is not a PEM file");
  return text;
}

absl::string_view PlainCause(absl::string_view message) {
  if (absl::StrContains(message, "Connection refused"))
    return "connection refused; is vane-server running there?";
  if (absl::StrContains(message, "DNS resolution failed"))
    return "the host name is unknown";
  if (absl::StrContains(message, "Ssl handshake failed"))
    return "the TLS handshake failed; check that the server uses TLS, and the "
           "authority";
  if (absl::StrContains(message, "last error") &&
      absl::StrContains(message, "Socket closed"))
    return "it closed the connection; does it need TLS or a client "
           "certificate?";
  const size_t last = message.rfind("last error: ");
  return last == absl::string_view::npos ? message : message.substr(last);
}

}  // namespace

absl::Status Connection::Explain(const grpc::Status& status) const {
  absl::Status error = FromGrpc(status);
  if (ReasonOf(error) == v1::ERROR_REASON_WRITER_FORGOTTEN)
    return Error(
        v1::ERROR_REASON_WRITER_FORGOTTEN,
        absl::StrCat("the answer to a write was lost, and ", address,
                     " no longer knows whether it applied the write. Sending "
                     "it again might count it twice, so read the graph first (",
                     error.message(), ")"));
  if (error.ok() || ReasonOf(error) != v1::ERROR_REASON_UNSPECIFIED)
    return error;
  if (absl::IsUnavailable(error))
    return absl::UnavailableError(absl::StrCat("cannot reach ", address, ": ",
                                               PlainCause(error.message())));
  if (absl::IsDeadlineExceeded(error))
    return absl::DeadlineExceededError(
        absl::StrCat(address, " did not answer in time"));
  return {error.code(),
          absl::StrCat(address, ": ", absl::StatusCodeToString(error.code()),
                       " ", error.message())};
}

std::vector<std::string> AddressesBehind(const std::string& server) {
  const size_t colon = server.rfind(':');
  if (colon == std::string::npos) return {};
  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (getaddrinfo(server.substr(0, colon).c_str(), nullptr, &hints, &first) !=
      0)
    return {};
  std::set<std::string> found;
  for (const addrinfo* next = first; next != nullptr; next = next->ai_next) {
    char host[NI_MAXHOST];
    if (next->ai_family != first->ai_family ||
        getnameinfo(next->ai_addr, next->ai_addrlen, host, sizeof(host),
                    nullptr, 0, NI_NUMERICHOST) != 0)
      continue;
    found.insert(
        (next->ai_family == AF_INET6 ? absl::StrCat("[", host, "]") : host) +
        server.substr(colon));
  }
  freeaddrinfo(first);
  if (found.size() < 2) return {};
  return {found.begin(), found.end()};
}

absl::StatusOr<Dialer> Dialer::Create(const ClientOptions& options) {
  Dialer dialer;
  const absl::string_view token = absl::StripAsciiWhitespace(options.token);
  if (!std::all_of(token.begin(), token.end(), absl::ascii_isgraph))
    return absl::InvalidArgumentError(
        "a token is printable ASCII, with no spaces");
  if (!token.empty()) dialer.authorization_ = absl::StrCat("Bearer ", token);
  dialer.server_name_ = options.server_name;
  if (options.certificate_file.empty() != options.key_file.empty())
    return absl::InvalidArgumentError(
        "a client certificate and its key go together");
  grpc::SslCredentialsOptions tls;
  VANE_ASSIGN_OR_RETURN(tls.pem_root_certs, ReadPem(options.ca_file));
  VANE_ASSIGN_OR_RETURN(tls.pem_cert_chain, ReadPem(options.certificate_file));
  VANE_ASSIGN_OR_RETURN(tls.pem_private_key, ReadPem(options.key_file));
  const bool secure = options.tls || !options.ca_file.empty() ||
                      !options.key_file.empty() || !options.server_name.empty();
  dialer.credentials_ =
      secure ? grpc::SslCredentials(tls) : grpc::InsecureChannelCredentials();
  return dialer;
}

std::shared_ptr<Connection> Dialer::Dial(const std::string& address,
                                         const std::string& name) const {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kMaxMessageBytes);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // Retries are ours. gRPC's would keep a copy of every request.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
  // Neither side compresses, so every call can skip the filters for it.
  arguments.SetInt(GRPC_ARG_ENABLE_PER_MESSAGE_COMPRESSION, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
  if (!name.empty() || absl::StartsWith(address, "127.") ||
      absl::StartsWith(address, "localhost:") ||
      absl::StartsWith(address, "[::1]"))
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  if (!server_name_.empty()) {
    arguments.SetSslTargetNameOverride(server_name_);
  } else if (!name.empty()) {
    arguments.SetSslTargetNameOverride(name.substr(0, name.rfind(':')));
  }
  auto channel = grpc::CreateCustomChannel(address, credentials_, arguments);
  return std::make_shared<Connection>(
      Connection{address, channel, Stubs(channel)});
}

void Dialer::Prepare(grpc::ClientContext* context,
                     absl::Duration timeout) const {
  if (!authorization_.empty())
    context->AddMetadata("authorization", authorization_);
  if (timeout != absl::InfiniteDuration())
    context->set_deadline(absl::ToChronoTime(absl::Now() + timeout));
}

}  // namespace vane
