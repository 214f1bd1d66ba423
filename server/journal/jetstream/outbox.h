#ifndef VANE_SERVER_JOURNAL_JETSTREAM_OUTBOX_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_OUTBOX_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "server/journal/jetstream/sequencer.h"

namespace vane {

// An encoded part. Its server, epoch and index are its de-duplication id.
using Outgoing = std::shared_ptr<const std::string>;

// This server's messages that the sequencer has not yet taken.
class Outbox {
 public:
  explicit Outbox(uint64_t server) : server_(server) {}

  size_t size() const { return parts_.size(); }
  bool empty() const { return parts_.empty(); }
  size_t unsent() const { return parts_.size() - sent_; }
  // Cuts an encoded entry into parts of at most `part_bytes`.
  void Add(absl::string_view entry, WriteId id, size_t part_bytes,
           int format = 1);
  // In order. They count as sent from now on.
  std::vector<Outgoing> TakeUnsent();
  // Makes everything unsent again.
  void Rewind() { sent_ = 0; }
  // Notes a verdict. Returns whether it confirms the oldest part held here.
  bool Note(const Part& part, Sequencer::Verdict verdict);
  // Drops everything. What was sent may still be taken, but only before
  // anything that is added from now on.
  void GiveUp();

 private:
  const uint64_t server_;
  uint64_t epoch_ = 0;
  uint64_t first_index_ = 0;
  size_t sent_ = 0;
  std::deque<Outgoing> parts_;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_OUTBOX_H_
