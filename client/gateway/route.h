#ifndef VANE_CLIENT_GATEWAY_ROUTE_H_
#define VANE_CLIENT_GATEWAY_ROUTE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/json.h"
#include "client/gateway/request.h"
#include "client/gateway/schema.h"

namespace vane::gateway {

inline constexpr char kGraphPath[] = "/v1/graphs/{graph}";
inline constexpr char kEventsType[] = "text/event-stream";

// One operation of the API. The gateway checks requests by it, and describes it
// in /openapi.json.
struct Route {
  // Returns the answer, or anything if it has streamed one.
  using Handler = absl::StatusOr<Json> (*)(Request&);
  enum Size {
    kSmall,
    kSearch,  // On shards, where it runs here, one of kMaxShardSearches.
    kBulk,    // One of kMaxBulkRequests.
    kFeed,    // Server-sent events, each with `output` as its data.
  };

  bool takes_query() const {
    return method == "GET" || method == "DELETE" || uploads;
  }

  std::string method;
  std::string path;  // One that does not start with "/" lies below kGraphPath.
  std::string name;  // For generated clients.
  std::string summary;
  Handler run = nullptr;
  // A read also takes `min_revision`, and a write's answer also has `revision`.
  Fields input;
  Fields output;
  bool filters = false;  // It also takes FilterFields(), for Request::View().
  bool writes = false;
  Size size = kSmall;
  bool uploads = false;                  // The body is a file.
  bool creates = false;                  // It may answer with 201.
  std::vector<std::string> other_types;  // What it can answer beside JSON.
};

using Routes = std::vector<Route>;

// Each is in the file of routes/ that has its name.
Routes GraphRoutes();
Routes EdgeRoutes();
Routes VertexRoutes();
Routes QuestionRoutes();
Routes WholeGraphRoutes();
Routes RankRoutes();
Routes FileRoutes();
Routes FeedRoutes();
Route PreviewRoute();
Route SelectRoute();

// openapi.cc
Json OpenApiDocument(const Routes& routes);

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_ROUTE_H_
