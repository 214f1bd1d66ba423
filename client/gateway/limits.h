#ifndef VANE_CLIENT_GATEWAY_LIMITS_H_
#define VANE_CLIENT_GATEWAY_LIMITS_H_

#include <cstddef>

#include "absl/time/time.h"

// What HTTP clients can make the gateway hold. docs/http.md lists these.
namespace vane::gateway {

// The request line and the headers together.
inline constexpr size_t kMaxHeadBytes = size_t{16} << 10;
// A body that is read whole: JSON, or a file to preview.
inline constexpr size_t kMaxBodyBytes = size_t{8} << 20;
// Bodies over kSmallBodyBytes wait until they fit in kMaxHeldBodyBytes.
inline constexpr size_t kSmallBodyBytes = size_t{64} << 10;
inline constexpr size_t kMaxHeldBodyBytes = size_t{64} << 20;
// A file to load that must be read twice, and so goes to disk first.
inline constexpr size_t kMaxSpooledBytes = size_t{1} << 30;
// A preview decompresses no more than this. From then on, a load keeps checking
// that its client is still there.
inline constexpr size_t kMaxUncheckedBytes = size_t{64} << 20;
// Loads, exports and other requests that may be as large as a graph.
inline constexpr size_t kMaxBulkRequests = 8;
// Selects, paths and suggestions on shards, which the gateway computes itself.
inline constexpr size_t kMaxShardSearches = 16;
// The neighbours that one request for several pages may ask for.
inline constexpr size_t kMaxBatchNeighbors = size_t{1} << 18;

// A client earns a second of waiting by moving this many bytes.
inline constexpr size_t kSlowestBytesPerSecond = 1024;
// Between two requests on a connection.
inline constexpr absl::Duration kIdleTime = absl::Seconds(75);
// For requests under way when the gateway is told to stop.
inline constexpr absl::Duration kStopTime = absl::Seconds(5);

// Tokens with connections of their own. The least recently used goes.
inline constexpr size_t kMaxCallers = 256;
// Idempotency keys, and the answers kept for them. The oldest go.
inline constexpr size_t kMaxKeyBytes = 255;
inline constexpr size_t kMaxKeys = 100'000;
inline constexpr size_t kMaxKeptAnswerBytes = size_t{64} << 20;

}  // namespace vane::gateway

#endif  // VANE_CLIENT_GATEWAY_LIMITS_H_
