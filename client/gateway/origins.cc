#include "client/gateway/origins.h"

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/gateway/http/errors.h"
#include "core/formats/text.h"

namespace vane::gateway {
namespace {

bool Allows(const std::vector<std::string>& list, absl::string_view item) {
  return std::ranges::any_of(list, [&](const std::string& allowed) {
    return allowed == item || allowed == "*";
  });
}

bool IsOwnHost(const OriginPolicy& policy, const std::string& name) {
  if (name == "localhost" || name == "[::1]" || Allows(policy.hosts, name))
    return true;
  in6_addr address;
  if (inet_pton(AF_INET, name.c_str(), &address) == 1)
    return policy.any_address || absl::StartsWith(name, "127.");
  return policy.any_address && name.starts_with('[') && name.ends_with(']') &&
         inet_pton(AF_INET6, name.substr(1, name.size() - 2).c_str(),
                   &address) == 1;
}

}  // namespace

absl::Status OriginPolicy::Check(Exchange& exchange) const {
  const std::string host =
      absl::AsciiStrToLower(exchange.Header("Host").value_or("localhost"));
  if (!IsOwnHost(*this, HostName(host)))
    return Refuse(
        Refusal::kForeignHost,
        absl::StrCat("the gateway does not answer to the Host ",
                     formats::Quote(host), "; --allow-host adds a name"));
  if (!origins.empty()) exchange.SetHeader("Vary", "Origin");
  const auto given = exchange.Header("Origin");
  if (!given) {
    // An image, a script or a link of another site sends no Origin. A link may
    // lead to the console.
    const auto site = exchange.Header("Sec-Fetch-Site");
    if ((site == "cross-site" || site == "same-site") &&
        absl::StartsWith(exchange.target(), "/v1/"))
      return Refuse(Refusal::kForeignOrigin,
                    "another site may not link to the API, or embed it");
    return absl::OkStatus();
  }
  const std::string origin = absl::AsciiStrToLower(*given);
  // A proxy in front may be what speaks TLS.
  if (origin == "https://" + host || (!tls && origin == "http://" + host))
    return absl::OkStatus();
  if (!Allows(origins, origin))
    return Refuse(
        Refusal::kForeignOrigin,
        absl::StrCat("pages from the Origin ", formats::Quote(origin),
                     " may not use this gateway; --allow-origin lets them"));
  exchange.SetHeader("Access-Control-Allow-Origin", *given);
  exchange.SetHeader("Access-Control-Expose-Headers",
                     "Idempotent-Replayed, Retry-After");
  return absl::OkStatus();
}

absl::StatusOr<std::string> ParseOrigin(absl::string_view text) {
  const std::string origin =
      absl::AsciiStrToLower(absl::StripSuffix(text, "/"));
  if (origin == "*") return origin;
  absl::string_view rest = origin;
  const bool secure = absl::ConsumePrefix(&rest, "https://");
  if ((!secure && !absl::ConsumePrefix(&rest, "http://")) || rest.empty() ||
      rest.find_first_of("/*?#@ ") != absl::string_view::npos)
    return formats::Invalid(
        "--allow-origin takes * or a scheme and a host, such as "
        "https://app.example.com:8443, and not ",
        formats::Quote(text));
  return std::string(absl::StripSuffix(origin, secure ? ":443" : ":80"));
}

std::string HostName(absl::string_view authority) {
  const size_t colon = authority.rfind(':');
  if (colon != absl::string_view::npos &&
      std::ranges::all_of(authority.substr(colon + 1), absl::ascii_isdigit))
    authority = authority.substr(0, colon);
  return absl::AsciiStrToLower(authority);
}

}  // namespace vane::gateway
