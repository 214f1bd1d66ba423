#ifndef VANE_SERVER_DB_FEED_MESSAGES_H_
#define VANE_SERVER_DB_FEED_MESSAGES_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "server/db/catalog.h"
#include "server/db/history.h"
#include "server/db/memory_ledger.h"

namespace vane {

// Turns changes into the bytes that a watcher is sent.
using ChangeEncoder = std::string (*)(const Changes& changes, GraphId graph);

// Some changes of one record of a history, encoded.
struct FeedMessage {
  uint64_t revision;
  bool more;  // Whether the same revision has more.
  // Where the record's next message starts, or 0 if this is its last.
  size_t next_change;
  // Other threads may share these bytes, though not the message.
  std::shared_ptr<const std::string> bytes;
  Booking booking;
};

// Encodes each record once for all the watchers that need it at about the same
// time, and books it once.
//
// Watchers that stop reading at different places each keep a message alive.
// When those have used up the feeds' memory, new messages are small and not
// shared. That is slower, but no watcher waits for another, or is cut off.
class FeedMessages {
 public:
  FeedMessages(MemoryLedger* memory, const DatabaseLimits* limits)
      : memory_(*memory), limits_(*limits) {}

  // The message that starts at change `first` of a record.
  std::shared_ptr<const FeedMessage> Get(const StoredGraph& graph,
                                         uint64_t record, size_t first,
                                         ChangeEncoder encode);

 private:
  // The key keeps its history alive, so that no other can get its address.
  using Key = std::pair<std::shared_ptr<const History>, uint64_t>;

  std::shared_ptr<const FeedMessage> Share(const Key& key, FeedMessage message);

  MemoryLedger& memory_;
  const DatabaseLimits& limits_;
  absl::flat_hash_map<Key, std::weak_ptr<const FeedMessage>> alive_;
  // The newest are kept a little longer, for watchers that are just behind.
  std::deque<std::shared_ptr<const FeedMessage>> recent_;
  uint64_t recent_bytes_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_FEED_MESSAGES_H_
