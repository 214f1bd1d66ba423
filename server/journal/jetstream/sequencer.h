#ifndef VANE_SERVER_JOURNAL_JETSTREAM_SEQUENCER_H_
#define VANE_SERVER_JOURNAL_JETSTREAM_SEQUENCER_H_

#include <cstddef>
#include <cstdint>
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

  uint64_t server = 0;
  uint64_t epoch = 0;
  uint64_t index = 0;
  bool last = true;  // Whether this part completes an entry.
  WriteId write_id;
  std::string bytes;
  // The entry's. A server stops at a message of a format that it does not know.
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
    kPartial,   // Taken, and held until its entry is complete.
    kComplete,  // Taken. `bytes` now holds the whole entry.
  };
  // `position` is the message's place in the log.
  Verdict Take(uint64_t position, Part& part);

  // For snapshots.
  std::string Encode() const;
  static std::optional<Sequencer> Decode(ByteReader& in);

 private:
  struct Server {
    uint64_t heard = 0;
    uint64_t epoch = 0;
    uint64_t next_index = 0;
    std::string partial;
  };

  std::map<uint64_t, Server> servers_;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_JETSTREAM_SEQUENCER_H_
