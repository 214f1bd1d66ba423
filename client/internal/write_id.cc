#include "client/internal/write_id.h"

#include <utility>

#include "absl/time/clock.h"
#include "core/base/reason.h"

namespace vane {

// The processes that share a key share no counter, so a try's sequence is the
// time. If the last try came from a clock that is ahead, this one is refused as
// superseded, and is sent again with a lead that grows until it is enough.
absl::Status TryKeyedWrite(
    Cluster& cluster, uint32_t shard, ApiLevel level, v1::WriteId* id,
    const std::function<absl::Status(const Target&, absl::Duration)>& attempt) {
  constexpr uint64_t kLongestLeadMicros = uint64_t{1} << 42;  // 50 days
  const WriteKey& key = *cluster.write_key();
  id->set_writer(key.writer);
  id->set_request(key.request);
  id->set_known_revision(!key.sent_after ? cluster.Reached(shard)
                         : shard < key.sent_after->size()
                             ? (*key.sent_after)[shard]
                             : 0);
  bool sent = key.sent_after.has_value();
  for (uint64_t lead = 1;; lead *= 64) {
    absl::Status status = cluster.Try(
        shard, level, [&](const Target& target, absl::Duration allowance) {
          const uint64_t now = absl::ToUnixMicros(absl::Now());
          id->set_sequence(std::max(id->sequence() + 1, now + lead));
          id->set_first_try(!std::exchange(sent, true));
          return attempt(target, allowance);
        });
    if (FindReason(status) != Reason::kSuperseded || lead >= kLongestLeadMicros)
      return status;
  }
}

}  // namespace vane
