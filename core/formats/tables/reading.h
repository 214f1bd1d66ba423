#ifndef VANE_CORE_FORMATS_TABLES_READING_H_
#define VANE_CORE_FORMATS_TABLES_READING_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/formats/sink.h"
#include "core/formats/tables/columns.h"
#include "core/formats/tables/rows.h"

// How a table is understood. Each column gets a kind from its cells, and each
// role gets its candidates from the columns' names and kinds. One clear
// candidate is taken, and any other outcome is a Doubt.
namespace vane::formats {

using Body = absl::Span<const SampleRow>;

// What most of a column's cells are.
enum class CellKind {
  kNothing,  // Empty, or an arrow between the ends.
  kAttributes,
  kClock,  // Times of day.
  kDate,
  kEpoch,  // Numbers that look like times since 1970.
  kFraction,
  kInteger,
  kText,
};

// What the cells of one column show.
struct Profile {
  static Profile Of(Body rows, size_t column);

  bool numeric() const {
    return kind >= CellKind::kEpoch && kind <= CellKind::kInteger;
  }
  bool temporal() const {
    return kind == CellKind::kClock || kind == CellKind::kDate;
  }
  bool LabelsRows() const { return rises || kind == CellKind::kEpoch; }
  template <typename Test>
  bool AllWords(Test test) const {
    return !words.empty() && std::all_of(words.begin(), words.end(), test);
  }

  CellKind kind = CellKind::kNothing;
  absl::string_view first;  // The first cell that is not empty.
  // The different cells, unless they are many.
  std::vector<absl::string_view> words;
  // Whole numbers as they are, and other text hashed.
  absl::flat_hash_set<uint64_t> values;
  uint64_t largest = 0;  // Among the whole numbers.
  uint64_t smallest = UINT64_MAX;
  bool sorted = true;   // No number is under the one above.
  bool unique = false;  // No value repeats.
  bool rises = false;   // Each is a whole number over the one above.
  bool counts = false;  // Each is one more than the one above.
  bool ticks = false;   // All are multiples of a step, as a clock's are.
};

// The values that both columns have.
size_t Shared(const Profile& a, const Profile& b);
// That, as a share of the values that either has. The two ends of a graph's
// edges draw on the same vertices, which other columns seldom do.
double Likeness(const Profile& a, const Profile& b);

// Why a reading may be wrong, and what the user can do about it.
struct Doubt {
  // The warning, which shows the file's `first` edge or a later one.
  std::string Text(bool first, absl::string_view u, absl::string_view v) const;

  std::string cause;
  std::string remedy;
};

// One way to read the start of a table.
class Reading {
 public:
  Reading(TableRows rows, TableHead top);

  // The rows under the head.
  Body body() const {
    return absl::MakeConstSpan(table.rows).subspan(head.first);
  }
  // The fields in a usual row of the body.
  size_t BodyWidth() const;
  const Profile& profile(size_t column) const;
  double Likeness(Ends ends) const;
  // Whether the rows end in NetworkX's dictionaries.
  bool HasDictionaries() const {
    return profile(columns.width - 1).kind == CellKind::kAttributes;
  }
  // The header's name for a column, if any.
  absl::string_view name(size_t column) const {
    return head.header ? head.header->cell(column) : "";
  }
  // The column that a flag names, and how a flag names a column.
  std::optional<size_t> Find(absl::string_view flag) const;
  std::string Flag(size_t column) const;
  // "3", or with a header "3 ("weight")".
  std::string Show(size_t column) const;
  // As in ", times from 3, weights from 4".
  std::string DescribeRoles() const;

  TableRows table;
  TableHead head;
  Columns columns;
  std::vector<Doubt> doubts;
  // The columns are the keys of records, and later ones may bring more.
  bool keyed = false;
  bool open_ended = false;

 private:
  mutable std::map<size_t, Profile> profiles_;
};

// Sets the width and the ends. False if no header has the names in `choice`.
bool ChooseEnds(const std::optional<ColumnChoice>& choice, Reading* reading);

// Sets the other columns that the sink's graph has a use for.
absl::Status ChooseRoles(Sink* sink, Reading* reading);

// Refuses a table that is no list of edges.
absl::Status CheckShape(const ReadOptions& options, const Reading& reading);

// Adds the doubts that are left once the ends are chosen.
void GatherDoubts(const Context& context, Reading* reading);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_READING_H_
