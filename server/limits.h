#ifndef VANE_SERVER_LIMITS_H_
#define VANE_SERVER_LIMITS_H_

#include <cstddef>
#include <cstdint>

#include "absl/time/time.h"
#include "core/limits.h"

// The server's fixed bounds. docs/operations.md lists them with the settable
// ones.
namespace vane {

// A turn of the loop: network events, and then steps of the tasks.
inline constexpr int kEventsPerTurn = 128;
// A step is made of slices, and ends with the first that passes this time.
inline constexpr absl::Duration kStepBudget = absl::Microseconds(500);
// How far a task's time may lag behind another's, and so how long it may have
// the thread to itself after being idle.
inline constexpr absl::Duration kMaxTaskCredit = absl::Milliseconds(2);
// A slice of deferred work, in list entries.
inline constexpr int64_t kWorkPerSlice = 1 << 14;
// Deferred work starts when a graph has had no write for this long. A read that
// waits for it holds the writes back after the second time.
inline constexpr absl::Duration kIdleBeforeSettling = absl::Milliseconds(10);
inline constexpr absl::Duration kSettleBeforeHoldingWrites =
    absl::Milliseconds(100);
// A hold on a graph may stop the applier for this long. A longer one waits for
// the graph's earlier writes, unless none is answered for the second time.
inline constexpr absl::Duration kBriefHold = absl::Milliseconds(2);
inline constexpr absl::Duration kMaxWaitForEarlierWrites = absl::Seconds(1);
// The time that the writes in the journal may take to apply, besides the oldest
// and the newest. Between these two, it follows the time of a commit.
inline constexpr absl::Duration kShortestBacklog = absl::Milliseconds(1);
inline constexpr absl::Duration kLongestBacklog = absl::Milliseconds(100);
// A stream is not read while writes of this Weight() wait in its lane.
inline constexpr size_t kLaneWeight = 4096;
// Reads that may be answered while one batch is half applied.
inline constexpr size_t kReadsPerBatch = 32;
// A read of up to this many pairs need not wait for a vertex's deletion.
inline constexpr size_t kMaxSubjectPairs = 512;
// Timeouts are checked this often.
inline constexpr absl::Duration kTick = absl::Milliseconds(50);

// A stream is not read while it has this much unanswered or unsent.
inline constexpr size_t kStreamRequests = 256;
inline constexpr size_t kStreamBytes = size_t{4} << 20;
inline constexpr int kCallsPerConnection = 2048;
// gRPC may buffer the first of these beside the memory limit, what is booked
// for its streams, and half of what is spare, up to the second. Near that
// figure it cancels calls.
inline constexpr size_t kMinTransportBytes = size_t{32} << 20;
inline constexpr size_t kMaxTransportBytes = size_t{1} << 30;
// A call that takes one request must deliver it within this time.
inline constexpr absl::Duration kRequestTime = absl::Seconds(30);
// Calls without a token that have not finished: how many there may be, how long
// each may take, and what their connections may receive meanwhile, in all.
inline constexpr size_t kMaxAnonymousCalls = 256;
inline constexpr absl::Duration kAnonymousCallTime = absl::Seconds(3);
inline constexpr uint64_t kAnonymousBytes = uint64_t{4} << 20;
inline constexpr absl::Duration kAnonymousCheckInterval = absl::Milliseconds(1);
// A request or an answer up to this size goes through though its kind of buffer
// is full.
inline constexpr size_t kSmallMessageBytes = 4096;
// The memory of a larger request is not kept for the next one.
inline constexpr size_t kReusedRequestBytes = size_t{512} << 10;
// A call that takes no response for this long is cancelled. The second time is
// for one with large answers, while the memory for answers is used up.
inline constexpr absl::Duration kStreamStallLimit = absl::Seconds(60);
inline constexpr absl::Duration kStallLimitWhenFull = absl::Seconds(1);

// The most that each kind of buffer may hold. Under a memory limit it is also
// held to its floor, and the limit divided by kBufferShareDivisor.
inline constexpr uint64_t kMaxWriteBytes = uint64_t{512} << 20;
inline constexpr uint64_t kMaxWaitingReadBytes = uint64_t{64} << 20;
inline constexpr uint64_t kMaxScratchBytes = uint64_t{256} << 20;
inline constexpr uint64_t kUnreadAnswerBytes = uint64_t{256} << 20;
inline constexpr uint64_t kMaxFeedBytes = uint64_t{32} << 20;
inline constexpr uint64_t kBufferShareDivisor = 8;
// What a pending request holds besides its columns, gRPC's state included.
inline constexpr size_t kRequestOverheadBytes = 1024;
// How far a compaction's copy, or a table that grows, may pass the memory
// limit.
inline constexpr uint64_t kLimitMarginBytes = uint64_t{8} << 20;
// What gRPC holds for a stream on a connection of its own. This many streams
// are within the floor.
inline constexpr uint64_t kBytesPerStream = uint64_t{48} << 10;
inline constexpr uint64_t kStreamsBesideTheLimit = 128;

// The database's sizes. Only a simulation changes them, to tiny ones.
struct DatabaseLimits {
  size_t pairs_per_slice = 1024;
  size_t edges_per_scan_slice = 8192;
  size_t chunk_edges = kMaxBatch;
  // A slice of the search for ranks or rises, in list entries. A write may take
  // a slice for each `pairs_per_ranking_slice` of its pairs, and a few more.
  // Then the Sweeper goes on, so that other graphs' writes can pass.
  int64_t ranking_slice = kWorkPerSlice;
  size_t pairs_per_ranking_slice = 32;
  // Writes on their way through the journal, counted as by Weight(). Past the
  // first figure streams wait; past the second writes are refused.
  size_t pending_pause = size_t{1} << 20;
  size_t pending_limit = size_t{8} << 20;
  // The edges that one step of a vertex's deletion takes.
  size_t deletion_step_edges = 4096;
  // Reads that wait.
  size_t waiters = 4096;
  // What each kind of buffer, and the history, may hold beside the memory
  // limit.
  size_t buffer_floor_bytes = size_t{4} << 20;
  // A message to watchers, and one while the memory for those is used up.
  size_t feed_message_bytes = size_t{512} << 10;
  size_t small_feed_message_bytes = size_t{8} << 10;
  // Edges saved for one scan. Past this an export must keep moving, and writes
  // wait for a snapshot.
  size_t scan_backlog_bytes = size_t{16} << 20;
};
// The longest wait for a revision.
inline constexpr absl::Duration kMaxWait = absl::Seconds(30);
inline constexpr absl::Duration kExportStallLimit = absl::Seconds(1);
// The graphs that no one has watched or exported share --watch-history divided
// by this.
inline constexpr size_t kUnfollowedHistoryDivisor = 32;
// How long a server expects the watchers from before its restart.
inline constexpr absl::Duration kWatchersReturnWithin = absl::Minutes(1);

// The watchers for which past rises may be worked out at one time, and the
// slices that each gets in a turn.
inline constexpr size_t kMaxRiseReplays = 8;
inline constexpr int64_t kSlicesPerReplayStep = 8;

// Lines of the slow log in one second. The rest are only counted.
inline constexpr int kSlowLinesPerSecond = 20;

inline constexpr size_t kMaxHistogramEntries = 65536;
// A replica further behind than this many journal messages is not healthy.
inline constexpr uint64_t kMaxHealthyLag = 10000;

// The soft limit on open files is raised to this, if the hard limit allows.
inline constexpr int kWantedFileLimit = 65536;
// Clients' connections leave this many file descriptors free.
inline constexpr int kReservedFiles = 64;
inline constexpr absl::Duration kHandshakeTime = absl::Seconds(10);
// gRPC closes a connection that has had no call for one or two such periods.
inline constexpr absl::Duration kIdleConnectionTime = absl::Minutes(5);
inline constexpr absl::Duration kKeepaliveTime = absl::Seconds(30);
inline constexpr absl::Duration kKeepaliveTimeout = absl::Seconds(20);
// Calls get this long to finish when the server stops.
inline constexpr absl::Duration kDrainTime = absl::Seconds(2);

// The metrics port. A new connection past the limit replaces the oldest.
inline constexpr size_t kMaxMetricsConnections = 16;
inline constexpr size_t kScrapeRequestBytes = 16 << 10;
inline constexpr absl::Duration kScrapeTime = absl::Seconds(10);

}  // namespace vane

#endif  // VANE_SERVER_LIMITS_H_
