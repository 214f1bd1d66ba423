#include "server/db/memory_ledger.h"

#include <algorithm>
#include <numeric>

#include "server/db/catalog.h"

namespace vane {
namespace {

// By kind of buffer.
constexpr uint64_t kBufferCaps[] = {kMaxWriteBytes, kMaxWaitingReadBytes,
                                    kMaxScratchBytes, kUnreadAnswerBytes,
                                    kMaxFeedBytes};

uint64_t Less(uint64_t a, uint64_t b) { return a - std::min(a, b); }

}  // namespace

uint64_t MemoryLedger::BeyondFloor(Use buffer) const {
  return Less(booked_[buffer], limits_.buffer_floor_bytes);
}

uint64_t MemoryLedger::Committed() const {
  uint64_t bytes =
      graphs_.memory_bytes() + booked_[kAnalyses] +
      Less(booked_[kStreams], kStreamsBesideTheLimit * kBytesPerStream);
  // Pending writes count only in room(). They end by themselves, and must not
  // cause their own refusal.
  for (const Use buffer : {kReads, kScratch, kAnswers, kFeeds})
    bytes += BeyondFloor(buffer);
  return bytes;
}

uint64_t MemoryLedger::Allowance(Use buffer) const {
  if (limit_ == 0) return kBufferCaps[buffer];
  return std::min(kBufferCaps[buffer],
                  limits_.buffer_floor_bytes +
                      std::min(limit_ / kBufferShareDivisor,
                               (BeyondFloor(buffer) + room()) / 2));
}

uint64_t MemoryLedger::room() const {
  return limit_ == 0 ? UINT64_MAX
                     : Less(limit_, Committed() + BeyondFloor(kWrites) +
                                        booked_[kGrowth]);
}

uint64_t MemoryLedger::spare() const { return Less(room(), booked_[kCopies]); }

bool MemoryLedger::overdrawn() const {
  return limit_ > 0 && Committed() + booked_[kCopies] >
                           limit_ + std::min(limit_ / 8, kLimitMarginBytes);
}

uint64_t MemoryLedger::beside_graphs() const {
  return std::accumulate(booked_.begin(), booked_.end(), uint64_t{0}) -
         booked_[kGrowth];
}

}  // namespace vane
