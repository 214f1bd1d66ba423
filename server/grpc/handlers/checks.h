#ifndef VANE_SERVER_GRPC_HANDLERS_CHECKS_H_
#define VANE_SERVER_GRPC_HANDLERS_CHECKS_H_

#include "absl/status/status.h"
#include "core/graph/batch.h"
#include "server/db/store.h"

// Checks of a request against the way this server was started.
namespace vane {

// A self-loop is no edge, so every shard answers for it.
absl::Status CheckShard(const Store& store, BatchView pairs);
absl::Status CheckNeighborIndex(const Store& store);

}  // namespace vane

#endif  // VANE_SERVER_GRPC_HANDLERS_CHECKS_H_
