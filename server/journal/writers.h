#ifndef VANE_SERVER_JOURNAL_WRITERS_H_
#define VANE_SERVER_JOURNAL_WRITERS_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "server/journal/entry.h"

namespace vane {

// The last write of each recent writer. Every replay of the journal runs this
// over the same entries, so all decide alike.
class Writers {
 public:
  // The least recently heard are forgotten.
  static constexpr size_t kMaxWriters = 4096;

  enum Verdict {
    kNew,
    kRepeated,    // A retry of a request that has been applied.
    kSuperseded,  // A try that its writer has given up.
  };
  Verdict Take(uint64_t revision, WriteId id);
  // Call when the write that was taken last has succeeded. The retry of a
  // request that failed is new.
  void NoteApplied(WriteId id);

  // For snapshots. Format 1 has no request numbers.
  std::string Encode(int format) const;
  static std::optional<Writers> Decode(absl::string_view bytes, int format);

 private:
  struct Last {
    uint64_t revision = 0;
    uint64_t sequence = 0;
    uint64_t request = 0;
  };

  absl::flat_hash_map<uint64_t, Last> last_;
  std::map<uint64_t, uint64_t> by_revision_;  // To the writer.
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_WRITERS_H_
