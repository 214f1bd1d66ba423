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
struct Outgoing {
  std::shared_ptr<const std::string> bytes;
  uint64_t ticket = 0;  // Names it in NATS's answers. Counts from 1.
};

// This server's entries that the sequencer has not yet taken. They wait here as
// entries, and become messages only when they are sent, so that those of format
// 2 can share one.
class Outbox {
 public:
  explicit Outbox(uint64_t server) : server_(server) {}

  bool empty() const { return waiting_.empty() && messages_.empty(); }
  void Add(std::string entry, WriteId id, int format);
  // A message costs NATS far more than an entry in it does. So entries wait
  // while more are on their way than are waiting.
  bool worth_sending() const {
    return sent_ < messages_.size() || waiting_.size() >= entries_on_their_way_;
  }
  // In order, each with at most `part_bytes` of payload. They count as sent
  // from now on.
  std::vector<Outgoing> TakeUnsent(size_t part_bytes);
  // Makes everything unsent again.
  void Rewind() { sent_ = 0; }

  // Notes a verdict. Returns whether it confirms the oldest message held here.
  bool Note(const Part& part, Sequencer::Verdict verdict);
  // NATS has not stored one sending of this message.
  void NoteRefusal(uint64_t ticket);
  // Whether that is so of every sending of the oldest message. The sequencer
  // then takes nothing that has been sent, since it skips no index.
  bool refused() const {
    return !messages_.empty() && messages_.front().sendings == 0;
  }
  // Drops everything. What was sent may still be taken, but only before
  // anything that is added from now on.
  void GiveUp();

 private:
  struct Waiting {
    std::string entry;
    WriteId id;
    int format;
  };
  struct Message {
    Outgoing outgoing;
    size_t entries = 0;   // Those that it completes.
    size_t sendings = 0;  // Those that NATS may have stored.
  };

  void PackOldest(size_t part_bytes);

  const uint64_t server_;
  uint64_t epoch_ = 0;
  uint64_t first_index_ = 0;
  uint64_t last_ticket_ = 0;
  std::deque<Waiting> waiting_;
  std::deque<Message> messages_;
  size_t sent_ = 0;
  size_t entries_on_their_way_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_OUTBOX_H_
