#include "client/gateway/api.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/limits.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"

namespace vane::gateway {
namespace {

// Empty if the request has none.
absl::StatusOr<std::string> TokenOf(const Exchange& http) {
  constexpr absl::string_view kScheme = "Bearer";
  const absl::string_view header =
      http.Header("Authorization").value_or(kScheme);
  const absl::string_view scheme = header.substr(0, header.find(' '));
  const absl::string_view token =
      absl::StripAsciiWhitespace(header.substr(scheme.size()));
  if (!absl::EqualsIgnoreCase(scheme, kScheme) ||
      !std::ranges::all_of(token, absl::ascii_isgraph))
    return Error(Reason::kBadToken,
                 "send the token as `Authorization: Bearer TOKEN`");
  return std::string(token);
}

// Nothing for a plain read, which may then be joined with the caller's others.
absl::StatusOr<std::optional<ForkOptions>> ForkFor(
    const Route& route, const Request::Parts& parts) {
  if (route.writes) return ForkOptions();
  const auto text =
      Arguments(parts.arguments).Find<std::string>("min_revision");
  if (!text) return std::nullopt;
  ForkOptions fork = {*ParseRevision(*text)};
  if (fork.min_revisions.size() != parts.caller.shards())
    return BadField(
        "min_revision",
        absl::StrCat("a revision of this store has ",
                     formats::Counted(parts.caller.shards(), "number")));
  return fork;
}

absl::StatusOr<Answer> RunHandler(const Route& route,
                                  const Request::Parts& parts,
                                  const std::optional<ForkOptions>& fork) {
  for (bool first = true;; first = false) {
    Request request(parts, fork);
    absl::StatusOr<Json> json = route.run(request);
    if (json.ok()) {
      if (route.writes) (*json)["revision"] = request.SeenRevision();
      return Answer{request.status(), Dump(*json)};
    }
    if (!first || HttpStatusOf(json.status()) != 400) return json.status();
    VANE_ASSIGN_OR_RETURN(const bool misread, request.MisreadIds());
    if (!misread) return json.status();
  }
}

}  // namespace

Api::Api(const ClientOptions& servers, size_t max_feeds)
    : timeout_(servers.timeout),
      callers_(servers),
      body_bytes_(kMaxHeldBodyBytes, "bytes of request bodies"),
      bulk_requests_(kMaxBulkRequests,
                     "loads, exports and other large requests"),
      shard_searches_(kMaxShardSearches, "searches across shards"),
      feeds_(max_feeds, "feeds, half of --max-connections") {}

absl::StatusOr<Answer> Api::Call(Exchange& http, const Route& route,
                                 const std::string& graph_name,
                                 absl::string_view query) {
  VANE_ASSIGN_OR_RETURN(const std::string token, TokenOf(http));
  VANE_ASSIGN_OR_RETURN(const std::shared_ptr<Caller> caller,
                        callers_.Find(token));
  absl::StatusOr<Answer> answer =
      CallAs(*caller, token, http, route, graph_name, query);
  if (answer.ok()) return answer;
  // The token has been revoked, or the servers are not the ones they were.
  const int status = HttpStatusOf(answer.status());
  if (status == 401 || status == 502) callers_.Forget(token);
  return answer;
}

absl::StatusOr<Answer> Api::CallAs(Caller& caller, const std::string& token,
                                   Exchange& http, const Route& route,
                                   const std::string& graph_name,
                                   absl::string_view query) {
  VANE_ASSIGN_OR_RETURN(const Allowance::Share place,
                        TakePlace(route, caller.shards()));
  Allowance::Share room;
  VANE_ASSIGN_OR_RETURN(const Json arguments,
                        ReadArguments(http, route, query, &room));
  Upload upload(&http);
  const Request::Parts parts = {http, caller, arguments, graph_name, upload};
  if (const auto key = http.Header("Idempotency-Key"); key && route.writes)
    return WriteOnce(route, parts, token, *key);
  VANE_ASSIGN_OR_RETURN(const std::optional<ForkOptions> fork,
                        ForkFor(route, parts));
  return RunHandler(route, parts, fork);
}

absl::StatusOr<Allowance::Share> Api::TakePlace(const Route& route,
                                                uint32_t shards) {
  if (route.size == Route::kSearch && shards > 1)
    return shard_searches_.Take(1, timeout_);
  if (route.size == Route::kBulk) return bulk_requests_.Take(1, timeout_);
  if (route.size == Route::kFeed) return feeds_.Take(1, absl::ZeroDuration());
  return Allowance::Share();
}

absl::StatusOr<Json> Api::ReadArguments(Exchange& http, const Route& route,
                                        absl::string_view query,
                                        Allowance::Share* room) {
  if (route.uploads &&
      absl::StartsWithIgnoreCase(http.Header("Content-Type").value_or(""),
                                 "multipart/"))
    return BadField("Content-Type",
                    "send the file itself as the body, and not a form");
  if (route.takes_query()) {
    if (!route.uploads && http.body_size() != 0)
      return formats::Invalid(
          "a ", route.method,
          " takes its arguments in the URL, and has no body");
    return ParseQuery(route.input, query);
  }
  if (!query.empty())
    return BadField(
        query.substr(0, query.find_first_of("=&")).substr(0, 100),
        absl::StrCat(
            "a ", route.method,
            " takes its arguments in a JSON body, and none in the URL"));
  VANE_ASSIGN_OR_RETURN(
      const std::string body, ReadWholeBody(http, [&](size_t bytes) {
        VANE_ASSIGN_OR_RETURN(*room, body_bytes_.Take(bytes, timeout_));
        return absl::OkStatus();
      }));
  absl::StatusOr<Json> json =
      ParseStrictly(body.empty() ? absl::string_view("{}") : body);
  VANE_RETURN_IF_ERROR(formats::Within("the body", json.status()));
  VANE_RETURN_IF_ERROR(CheckFields(route.input, *json));
  return json;
}

absl::StatusOr<Answer> Api::WriteOnce(const Route& route,
                                      const Request::Parts& parts,
                                      const std::string& token,
                                      absl::string_view key) {
  if (key.empty() || key.size() > kMaxKeyBytes)
    return BadField("Idempotency-Key",
                    absl::StrCat("a key has 1 to ", kMaxKeyBytes, " bytes"));
  Digest whose;
  whose.AddField(token);
  whose.AddField(key);
  Digest what;
  what.AddField(route.name);
  what.AddField(parts.graph_name);
  // This kind of JSON sorts its keys, so their order makes no difference.
  what.AddField(nlohmann::json(parts.arguments)
                    .dump(-1, ' ', false, Json::error_handler_t::replace));
  if (route.uploads) {
    VANE_ASSIGN_OR_RETURN(const std::string file, parts.upload.Spool());
    what.AddField(file);
  }
  const bool atomic = !route.uploads && parts.caller.shards() == 1;
  return keyed_writes_.Run(
      parts.caller, whose.Finish(), what.Finish(), atomic, timeout_,
      [&](const WriteKey& write_key) {
        return RunHandler(route, parts, ForkOptions{.write_key = write_key});
      });
}

}  // namespace vane::gateway
