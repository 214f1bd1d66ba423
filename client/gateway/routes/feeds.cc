// The route that follows a graph's changes.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/output.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/event_stream.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"

namespace vane::gateway {
namespace {

absl::StatusOr<Json> WatchChanges(Request& request) {
  EventStream events(&request);
  VANE_ASSIGN_OR_RETURN(const std::vector<uint64_t> from, events.Start());
  return events.End(
      request.graph().Watch(from, [&](const ChangeBatch& changes) {
        return events.Send(
            changes.shard, changes.revision, !changes.more,
            changes.edges.size(), [&](size_t i, std::string* text) {
              absl::StrAppend(text, "{\"outcome\":\"",
                              OutcomeName(changes.outcomes[i]), "\",");
              AppendEdge(changes.edges, i, text);
              absl::StrAppend(text, ",\"revision\":", changes.revision, "}");
            });
      }));
}

}  // namespace

Routes FeedRoutes() {
  return {
      {.method = "GET",
       .path = "watch",
       .name = "watch",
       .summary = "Follow a graph's changes, an event for each",
       .run = WatchChanges,
       .input = {EventStream::FromField()},
       .output =
           Fields{Required("outcome", OutcomeSchema())} + EndFields() +
           ValueFields() +
           Fields{Required("revision", Count(), "That of the edge's shard")},
       .size = Route::kFeed},
  };
}

}  // namespace vane::gateway
