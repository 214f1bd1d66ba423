#ifndef VANE_SERVER_JOURNAL_JETSTREAM_SEQUENCER_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_SEQUENCER_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "server/journal/bytes.h"
#include "server/journal/entry.h"

namespace vane {

// One message of the log. A server numbers its messages 0, 1, 2, … and starts
// a new epoch, from 0 again, whenever it gives up on some.
struct Part {
  std::string Encode() const;
  static std::optional<Part> Decode(absl::string_view message);
  // The entries of a whole payload. None if it is damaged.
  std::deque<absl::string_view> Entries() const;

  uint64_t server = 0;
  uint64_t epoch = 0;
  uint64_t index = 0;
  bool last = true;  // Whether this part completes a payload.
  WriteId write_id;  // Format 2 has it in the entry instead.
  // Part of a payload: in format 1 an entry, in format 2 a series of entries,
  // each as a string.
  std::string bytes;
  // A server stops at a message of a format that it does not know.
  int format = 1;
};

// Decides which messages of the log count. NATS may store a server's messages
// twice or out of order when some were lost and sent again; only the one that
// is next in its server's numbering is taken. Every replica runs this over the
// same log, so all decide alike.
class Sequencer {
 public:
  // The least recently heard are forgotten.
  static constexpr size_t kMaxServers = 256;

  enum Verdict {
    kStale,     // Taken before, or from an epoch given up.
    kEarly,     // Ahead of a missing part. It must be sent again.
    kPartial,   // Taken, and held until its payload is complete.
    kComplete,  // Taken. `bytes` now holds the whole payload.
  };
  // `position` is the message's place in the log.
  Verdict Take(uint64_t position, Part& part);

  // Gives consecutive revisions to the `count` entries of the payload that the
  // message at `position` completed, and returns the first. Until a payload has
  // several entries, a revision is a position, as it is to release 1.
  uint64_t AssignRevisions(uint64_t position, uint64_t count);
  // The newest format of any message taken.
  int format() const { return format_; }

  // For snapshots, whose format must be at least format().
  std::string Encode(int format) const;
  static std::optional<Sequencer> Decode(ByteReader& in, int format);

 private:
  struct Server {
    uint64_t heard = 0;
    uint64_t epoch = 0;
    uint64_t next_index = 0;
    std::string partial;
  };

  std::map<uint64_t, Server> servers_;
  int format_ = 1;
  uint64_t revision_offset_ = 0;  // How far revisions are ahead of positions.
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_SEQUENCER_H_
