#ifndef VANE_SERVER_JOURNAL_ID_COLUMN_H_
#define VANE_SERVER_JOURNAL_ID_COLUMN_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "core/graph/batch.h"
#include "server/journal/bytes.h"

namespace vane {

// Ids as their distances from `base`, in `bits` bits each, lowest bit first and
// padded to a byte.
struct IdColumn {
  // The narrowest that holds `ids`.
  static IdColumn Fit(absl::Span<const VertexId> ids);

  // Whether one 64-bit load reaches each id, wherever in a byte it starts.
  bool valid() const { return bits <= 56 || bits == 64; }
  void Put(absl::Span<const VertexId> ids, std::string* out) const;
  // Empty if `in` has too few bytes.
  std::vector<VertexId> Read(size_t count, ByteReader& in) const;

  VertexId base = 0;
  uint64_t bits = 64;
};

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_ID_COLUMN_H_
