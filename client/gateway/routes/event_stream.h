#ifndef VANE_CLIENT_GATEWAY_ROUTES_EVENT_STREAM_H_
#define VANE_CLIENT_GATEWAY_ROUTES_EVENT_STREAM_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "client/gateway/request.h"
#include "client/gateway/routes/shapes.h"

namespace vane::gateway {

// Writes a feed as server-sent events, each with an id to resume from. A server
// resumes only after a whole revision. So for each shard an id has the last
// whole revision and, after a colon, how many later events have been sent:
// "41:3,17".
class EventStream {
 public:
  static Field FromField();

  explicit EventStream(Request* request);

  // The revisions to watch from, or none for "now".
  absl::StatusOr<std::vector<uint64_t>> Start();
  // Sends `count` events of one shard's `revision`. `whole` says that they are
  // its last. `append(i, text)` writes the data of one, on one line.
  absl::Status Send(uint32_t shard, uint64_t revision, bool whole, size_t count,
                    absl::FunctionRef<void(size_t, std::string*)> append);
  // Sends the error that ended the watch as the last event, and returns it.
  absl::Status End(const absl::Status& why);

 private:
  struct Place {
    uint64_t revision = 0;
    // Of the events after it: how many the client has, and how many the server
    // has given this connection.
    uint64_t sent = 0;
    uint64_t received = 0;
  };

  absl::Status Resume(absl::string_view id);
  void AppendId();

  Request& request_;
  StreamedText out_;
  std::vector<Place> places_;  // By shard.
};

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_ROUTES_EVENT_STREAM_H_
