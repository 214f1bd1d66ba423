#ifndef VANE_SERVER_DB_MEMORY_LEDGER_H_
#define VANE_SERVER_DB_MEMORY_LEDGER_H_

#include <array>
#include <cstdint>
#include <memory>

#include "server/limits.h"

namespace vane {

class Catalog;

// Shares --max-memory among the graphs and all that is held for clients.
// Whatever holds memory for a client asks here first, and keeps a Booking for
// as long as it holds it.
//
// Each kind of buffer has a small floor beside the limit, so that reads,
// deletes and feeds go on when the graphs are full. Beyond its floor it takes
// from the limit: up to a share of it, and at most half of what is left.
class MemoryLedger {
 public:
  enum Use {
    // Buffers.
    kWrites,   // Writes, until they are answered.
    kReads,    // Reads that wait.
    kScratch,  // The working memory of long reads.
    kAnswers,  // Responses that their clients have not taken.
    kFeeds,    // Encoded changes, which watchers share.
    // What gRPC holds for open streams. It has a floor too.
    kStreams,
    // The copies and arrays of questions about whole graphs.
    kAnalyses,
    // The most that the writes in the journal may add to the graphs.
    kGrowth,
    // The rest gives way to all of the above, and so refuses no request.
    kCopies,     // A graph that is being compacted, or that an export outlives.
    kHistory,    // Recent changes.
    kTransport,  // What gRPC may buffer beyond its least.
    kUses,
  };

  // Some bytes of one use. It must not outlive its ledger.
  class Booking {
   public:
    Booking() = default;
    uint64_t bytes() const { return total_ ? total_.get_deleter().bytes : 0; }

   private:
    friend class MemoryLedger;
    struct Release {
      void operator()(uint64_t* total) const { *total -= bytes; }
      uint64_t bytes;
    };
    Booking(uint64_t* total, uint64_t bytes) : total_(total, {bytes}) {}

    std::unique_ptr<uint64_t, Release> total_;
  };

  // A `limit` of 0 means none. Buffers then have only their own caps.
  MemoryLedger(uint64_t limit, const DatabaseLimits* limits,
               const Catalog* graphs)
      : limit_(limit), limits_(*limits), graphs_(*graphs) {}

  // Never fails, so ask first.
  Booking Book(Use use, uint64_t bytes) {
    booked_[use] += bytes;
    return {&booked_[use], bytes};
  }
  uint64_t booked(Use use) const { return booked_[use]; }

  // What a kind of buffer may hold now. It may take one more item while it is
  // below that, so an item of any size gets its turn.
  uint64_t Allowance(Use buffer) const;
  bool HasRoom(Use buffer) const { return booked_[buffer] < Allowance(buffer); }

  // Whether the graphs may not grow.
  bool full() const { return limit_ > 0 && Committed() >= limit_; }
  // What is left once the writes in the journal have been applied.
  uint64_t room() const;
  // That, less the copies: what the history and gRPC may share.
  uint64_t spare() const;
  // Whether the copies must give way.
  bool overdrawn() const;
  // Everything but the graphs and their growth.
  uint64_t beside_graphs() const;

 private:
  // The graphs, the analyses, and the buffers and streams beyond their floors.
  uint64_t Committed() const;
  uint64_t BeyondFloor(Use buffer) const;

  const uint64_t limit_;
  const DatabaseLimits& limits_;
  const Catalog& graphs_;
  std::array<uint64_t, kUses> booked_ = {};
};

using Booking = MemoryLedger::Booking;

}  // namespace vane

#endif  // VANE_SERVER_DB_MEMORY_LEDGER_H_
