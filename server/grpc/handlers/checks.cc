#include "server/grpc/handlers/checks.h"

#include "absl/strings/str_cat.h"
#include "proto/errors.h"

namespace vane {

absl::Status CheckShard(const Store& store, BatchView pairs) {
  const Shard shard = store.options().shard;
  for (size_t i = 0; shard.count > 1 && i < pairs.size(); ++i) {
    const uint32_t owner = ShardOf(pairs.u[i], pairs.v[i], shard.count);
    if (owner == shard.index || pairs.u[i] == pairs.v[i]) continue;
    return Error(v1::ERROR_REASON_WRONG_SHARD,
                 absl::StrCat("the pair {", pairs.u[i], ", ", pairs.v[i],
                              "} at position ", i, " belongs to shard ", owner,
                              ", and this server is shard ", shard.Text()));
  }
  return absl::OkStatus();
}

absl::Status CheckNeighborIndex(const Store& store) {
  if (store.options().engine.neighbor_index) return absl::OkStatus();
  return Error(v1::ERROR_REASON_NEIGHBOR_INDEX_OFF,
               "this call needs a server started with --neighbor-index");
}

}  // namespace vane
