#ifndef VANE_SERVER_DB_PENDING_READ_H_
#define VANE_SERVER_DB_PENDING_READ_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "server/db/caller.h"
#include "server/db/graph_set.h"
#include "server/db/long_read.h"
#include "server/db/memory_ledger.h"
#include "server/db/read_view.h"

namespace vane {

// What a read needs before it is answered.
struct Need {
  uint64_t revision = 0;
  // That its first graph has no deferred work.
  bool settled = false;
  // The one vertex that a read of one graph is about, or the ends of its pairs
  // in turn. A long write that has not touched them then does not delay it.
  // Empty for any other read.
  Vertices subject;
  // That the read is about the list of graphs, or about no graph at all. It
  // then names none.
  enum { kNamedGraphs, kAllGraphs, kNoGraph } scope = kNamedGraphs;

  // The caller's deadline, and the memory that the read holds while it waits.
  absl::Duration patience = absl::InfiniteDuration();
  size_t bytes = 0;
  // Work to complete first, if any. The graphs do not change between its start
  // and the read's callback.
  std::shared_ptr<LongRead> work;
  Caller caller;
};

using ReadDone = std::function<void(const absl::StatusOr<ReadView>&)>;
// Names a read that waits. 0 stands for one that is over.
using ReadTicket = uint64_t;

// A read that could not be answered at once.
struct PendingRead {
  ReadTicket ticket = 0;
  GraphSet graphs;
  Need need;
  ReadDone done;
  Booking booking;
  absl::Time since;
  absl::Time deadline;         // For the revision that it needs.
  uint64_t scratch_bytes = 0;  // What its work will hold.
};

}  // namespace vane

#endif  // VANE_SERVER_DB_PENDING_READ_H_
