#ifndef VANE_CORE_FORMATS_TABLES_PROFILE_H_
#define VANE_CORE_FORMATS_TABLES_PROFILE_H_

#include <cstddef>
#include <cstdint>

#include "absl/container/flat_hash_set.h"
#include "absl/types/span.h"
#include "core/formats/tables/rows.h"

namespace vane::formats {

// What most of a column's cells are.
enum class CellKind {
  kNothing,  // Empty, or an arrow between the ends.
  kAttributes,
  kDate,
  kEpoch,  // Numbers that look like times since 1970.
  kFraction,
  kInteger,
  kText,
};

// What the cells of one column show.
struct Profile {
  static Profile Of(absl::Span<const SampleRow> rows, size_t column);

  bool numeric() const {
    return kind >= CellKind::kEpoch && kind <= CellKind::kInteger;
  }

  CellKind kind = CellKind::kNothing;
  // Whole numbers as they are, and other text hashed.
  absl::flat_hash_set<uint64_t> values;
  uint64_t largest = 0;  // Among the whole numbers.
  uint64_t smallest = UINT64_MAX;
  bool sorted = true;   // No number is under the one above.
  bool unique = false;  // No value repeats.
  bool rises = false;   // Each is a whole number over the one above.
  bool counts = false;  // Each is one more than the one above.
  bool ticks =
      false;  // All are multiples of a step, as a clock's readings are.
};

// The values that both columns have.
size_t Shared(const Profile& a, const Profile& b);
// That, as a share of the values that either has. The two ends of a graph's
// edges draw on the same vertices, which other columns seldom do.
double Likeness(const Profile& a, const Profile& b);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_PROFILE_H_
