#include "client/gateway/gateway.h"

#include <exception>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/output.h"
#include "client/gateway/console/files.h"
#include "client/gateway/http/errors.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"

namespace vane::gateway {
namespace {

constexpr absl::Duration kHealthLifetime = absl::Milliseconds(250);

void SendError(Exchange& http, const absl::Status& error) {
  const int status = HttpStatusOf(error);
  if (status == 401) http.SetHeader("WWW-Authenticate", "Bearer");
  if (status == 429 || status == 503) http.SetHeader("Retry-After", "1");
  http.Reply(status, kJsonType, Dump(ErrorJson(error)));
}

// A browser asks before it sends another origin's request. The origin has been
// checked already.
void AllowRequests(Exchange& http) {
  http.SetHeader("Access-Control-Allow-Methods",
                 "GET, POST, PUT, PATCH, DELETE");
  http.SetHeader("Access-Control-Allow-Headers",
                 "Authorization, Content-Type, Idempotency-Key, Last-Event-ID");
  http.SetHeader("Access-Control-Max-Age", "600");
  http.Reply(204, "", "");
}

absl::Status AnyServing(const std::vector<ServerHealth>& servers) {
  for (const ServerHealth& server : servers) {
    if (server.serving.value_or(false)) return absl::OkStatus();
  }
  const ServerHealth& first = servers.front();
  return absl::UnavailableError(
      first.serving.ok() ? first.address + " is not serving"
                         : std::string(first.serving.status().message()));
}

}  // namespace

Gateway::Gateway(const ClientOptions& servers, Client prober,
                 OriginPolicy origins, size_t max_feeds)
    : origins_(std::move(origins)),
      openapi_(Dump(OpenApiDocument(router_.routes()))),
      api_(servers, max_feeds),
      prober_(std::move(prober)) {}

void Gateway::Handle(Exchange& http) {
  http.SetHeader("X-Content-Type-Options", "nosniff");
  http.SetHeader("Cache-Control", "no-store");
  absl::Status status;
  try {
    status = Serve(http);
  } catch (const std::exception& error) {
    // Such as a want of memory or of threads, which should end only this
    // request.
    Warn(absl::StrCat("a request failed: ", error.what()));
    status = absl::InternalError("the gateway failed; see its log");
  }
  if (!status.ok() && !http.answered()) SendError(http, status);
}

absl::Status Gateway::Serve(Exchange& http) {
  VANE_RETURN_IF_ERROR(origins_.Check(http));
  if (http.method() == "OPTIONS") {
    AllowRequests(http);
    return absl::OkStatus();
  }
  const std::pair<absl::string_view, absl::string_view> target =
      absl::StrSplit(http.target(), absl::MaxSplits('?', 1));
  const auto [path, query] = target;
  if (http.method() == "GET" && ServeFile(http, path)) return absl::OkStatus();

  VANE_ASSIGN_OR_RETURN(const Router::Match match,
                        router_.Find(http.method(), path));
  if (match.route == nullptr) {
    http.SetHeader("Allow", match.methods);
    return Refuse(Refusal::kWrongMethod, "this path takes " + match.methods);
  }
  if (path == kHealthPath) return ServeHealth(http, *match.route, query);
  VANE_ASSIGN_OR_RETURN(const Answer answer,
                        api_.Call(http, *match.route, match.graph_name, query));
  if (http.answered()) return absl::OkStatus();
  if (answer.replayed) http.SetHeader("Idempotent-Replayed", "true");
  http.Reply(answer.status, kJsonType, answer.body);
  return absl::OkStatus();
}

bool Gateway::ServeFile(Exchange& http, absl::string_view path) const {
  if (path == "/openapi.json") {
    http.Reply(200, kJsonType, openapi_);
    return true;
  }
  for (const ConsoleFile& file : ConsoleFiles()) {
    if (file.path != std::string_view(path.data(), path.size())) continue;
    http.SetHeader("Content-Security-Policy", kConsolePolicy);
    http.SetHeader("Cross-Origin-Opener-Policy", "same-origin");
    http.SetHeader("Referrer-Policy", "no-referrer");
    http.SetHeader("Cache-Control", "no-cache");
    http.Reply(200, {file.content_type.data(), file.content_type.size()},
               {file.bytes.data(), file.bytes.size()});
    return true;
  }
  return false;
}

absl::Status Gateway::ServeHealth(Exchange& http, const Route& route,
                                  absl::string_view query) {
  VANE_ASSIGN_OR_RETURN(const Json arguments, ParseQuery(route.input, query));
  if (!Arguments(arguments).Get<bool>("gateway_only")) {
    absl::MutexLock lock(&health_mutex_);
    if (SteadyNow() - health_checked_ > kHealthLifetime) {
      health_ = AnyServing(prober_.Health());
      health_checked_ = SteadyNow();
    }
    VANE_RETURN_IF_ERROR(health_);
  }
  http.Reply(200, kJsonType, Dump({{"serving", true}}));
  return absl::OkStatus();
}

}  // namespace vane::gateway
