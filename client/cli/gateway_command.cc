// The command that serves the HTTP API and the console.

#include <algorithm>
#include <functional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "client/gateway/gateway.h"
#include "client/gateway/http/server.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr absl::Duration kHealthTimeout = absl::Seconds(2);

struct GatewayFlags {
  gateway::HttpOptions http;
  std::vector<std::string> origins;
  std::vector<std::string> hosts;
  double client_timeout_seconds = absl::ToDoubleSeconds(http.patience);
};

absl::StatusOr<gateway::OriginPolicy> ReadOriginPolicy(
    const GatewayFlags& flags) {
  gateway::OriginPolicy policy = {.tls = !flags.http.certificate_file.empty()};
  for (const std::string& text : flags.origins) {
    const absl::StatusOr<std::string> origin = gateway::ParseOrigin(text);
    if (!origin.ok()) return Usage(origin.status().message());
    policy.origins.push_back(*origin);
  }
  for (const std::string& host : flags.hosts)
    policy.hosts.push_back(gateway::HostName(host));
  policy.hosts.push_back(gateway::HostName(flags.http.listen));
  return policy;
}

absl::Status RunGateway(Session& session, const GatewayFlags& flags) {
  VANE_ASSIGN_OR_RETURN(gateway::OriginPolicy policy, ReadOriginPolicy(flags));
  ClientOptions servers = session.options();
  servers.token.clear();
  servers.min_revisions.clear();
  ClientOptions probes = servers;
  probes.timeout = std::min(servers.timeout, kHealthTimeout);
  VANE_ASSIGN_OR_RETURN(Client prober, Client::Create(std::move(probes)));

  gateway::HttpOptions http = flags.http;
  http.patience = absl::Seconds(flags.client_timeout_seconds);
  const auto listening = gateway::HttpServer::Listen(http);
  if (absl::IsInvalidArgument(listening.status()))
    return Usage(listening.status().message());
  VANE_RETURN_IF_ERROR(listening.status());
  gateway::HttpServer& server = **listening;
  policy.any_address = !server.on_loopback();
  if (!server.on_loopback() && !policy.tls)
    Warn(
        "other machines may reach the gateway, and it has no TLS; see "
        "--https-cert");
  if (!servers.certificate_file.empty())
    Warn(
        "every caller's requests go out under the client certificate, so the "
        "servers need tokens to tell callers apart");

  PrintIdsAsStrings();
  gateway::Gateway gateway(servers, std::move(prober), std::move(policy),
                           http.max_connections / 2);
  VANE_RETURN_IF_ERROR(Print(
      absl::StrCat("listening on ", server.host(), ":", server.port(), "\n")));
  server.Run(std::bind_front(&gateway::Gateway::Handle, &gateway));
  return absl::OkStatus();
}

void DeclareGateway(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"gateway", "Serve an HTTP API and a console for the browser",
       "vane gateway --listen=127.0.0.1:8080"},
      RunGateway);
  app.add_option("--listen", flags.http.listen,
                 "Where to listen; port 0 picks a free one")
      ->type_name("HOST:PORT")
      ->envname("VANE_GATEWAY_LISTEN")
      ->capture_default_str()
      ->take_last();
  app.add_option("--allow-origin", flags.origins,
                 "Let pages from this origin use it, or * for any")
      ->type_name("URL,...")
      ->envname("VANE_ALLOW_ORIGIN")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option("--allow-host", flags.hosts,
                 "Answer to this host name too, or * for any")
      ->type_name("NAME,...")
      ->envname("VANE_ALLOW_HOST")
      ->delimiter(',')
      ->allow_extra_args(false);
  CLI::Option* certificate =
      app.add_option("--https-cert", flags.http.certificate_file,
                     "Serve HTTPS with this PEM certificate chain")
          ->type_name("FILE")
          ->envname("VANE_HTTPS_CERT");
  certificate->needs(
      app.add_option("--https-key", flags.http.key_file, "Its private key")
          ->type_name("FILE")
          ->envname("VANE_HTTPS_KEY")
          ->needs(certificate));
  app.add_option("--max-connections", flags.http.max_connections,
                 "Connections at one time; half may be feeds")
      ->type_name("N")
      ->envname("VANE_GATEWAY_MAX_CONNECTIONS")
      ->check(CLI::Range(2, 16384))
      ->capture_default_str();
  app.add_option("--client-timeout", flags.client_timeout_seconds,
                 "Drop a client that stalls a request this long")
      ->type_name("SECONDS")
      ->envname("VANE_GATEWAY_CLIENT_TIMEOUT")
      ->check(CLI::Range(0.1, 3600.0))
      ->capture_default_str();
}

const CommandGroup kGatewayCommand(65, "Graphs and servers", DeclareGateway);

}  // namespace
}  // namespace vane
