#ifndef VANE_CORE_FORMATS_TABLES_COLUMN_NAMES_H_
#define VANE_CORE_FORMATS_TABLES_COLUMN_NAMES_H_

#include <vector>

#include "absl/strings/string_view.h"
#include "core/formats/tables/columns.h"
#include "core/formats/tables/fields.h"

// What the words of a header say about its columns.
namespace vane::formats {

// Two columns that are named like an edge's ends.
struct NamedEnds {
  Ends ends;
  int rank = 0;        // The lower, the better.
  bool exact = false;  // The names say no more than which end each is.
  // They are those of a label for each end, such as from_name and to_name.
  bool descriptive = false;
  bool reversible = false;  // People use the words both ways round.
  // The words are hardly those of two vertices, as node1 and node2 may be.
  bool conclusive = false;
  // Two columns before these have names that say nothing against them.
  bool overtaken = false;
};

// The pairs such as source and target, or Gene A and Gene B, the best first.
std::vector<NamedEnds> EndsByName(const Fields& header);

// Whether a column of this name holds something other than a vertex.
bool NamesAttribute(absl::string_view name);
// Whether that is a number or a key of the row, such as index or edge_id.
bool NamesRowNumber(absl::string_view name);
// Whether it may hold the key of a row, or else a vertex.
bool NamesKey(absl::string_view name);
// Whether it is that of some id, such as order_id.
bool NamesId(absl::string_view name);
// Whether it is that of a date or a year, as opposed to a time.
bool NamesDate(absl::string_view name);
// Whether the name has a word that headers often have.
bool HasColumnWord(absl::string_view name);
// Whether the names differ only in a last number or in an ending such as _a.
bool AreSiblings(absl::string_view first, absl::string_view second);
// Whether they share a first or last word other than "id", as old_url and
// new_url do.
bool AreRelated(absl::string_view first, absl::string_view second);

// What a column can be besides an end. A clock and a zone are parts of a time.
enum class Role { kTime, kWeight, kAction, kDirection, kClock, kZone };
// How much a column's name speaks for a role.
enum class Naming { kNone, kHint, kLikely, kSure };
Naming NamingOf(Role role, absl::string_view name);

// Whether two columns hold ids of separate kinds, as userId and movieId do.
enum class TwoKinds { kNo, kPerhaps, kYes };
TwoKinds NameTwoKinds(absl::string_view first, absl::string_view second);

// Whether `line` is a header as EdgeWriter writes it.
bool IsExportHeader(absl::string_view line);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_COLUMN_NAMES_H_
