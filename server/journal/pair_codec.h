#ifndef VANE_SERVER_JOURNAL_PAIR_CODEC_H_
#define VANE_SERVER_JOURNAL_PAIR_CODEC_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/graph/batch.h"
#include "server/journal/bytes.h"

// The stored forms of bare pairs of numbers, which all formats share.

namespace vane {

// The varint with which an entry, or a prefix of one, starts.
enum EntryKind : uint8_t {
  kInserts = 0,
  kMixed = 1,
  kDeleteNumber = 2,
  kPackedInserts = 3,
  kPackedMixed = 4,
  // From format 2 on.
  kWriteIdPrefix = 5,
  kGraphPrefix = 6,
  kGeneralUpdate = 7,
  kDeleteName = 8,
  kCreateGraph = 9,
  kDropGraph = 10,
  // From format 3 on.
  kExpire = 11,
  kRetryPrefix = 12,
  kDeleteVertices = 13,
  kTransact = 14,
  kAlterGraph = 15,
  kSwapGraphs = 16,
};

// Built for speed: ids are cut to one width, and keep their order. It writes
// the kind, and ReadPairs() is given it.
void PutPairs(BatchView pairs, std::string* out);
Batch ReadPairs(uint64_t kind, ByteReader& in);

// One bit for each flag, lowest first.
void PutFlags(absl::Span<const uint8_t> flags, std::string* out);
std::vector<uint8_t> ReadFlags(size_t count, ByteReader& in);

// Built for size: sorted differences. Keeps orientations but not order.
std::string EncodeLists(Batch edges);
std::optional<Batch> DecodeLists(absl::string_view bytes);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_PAIR_CODEC_H_
