#ifndef VANE_CORE_FORMATS_TABLES_READING_H_
#define VANE_CORE_FORMATS_TABLES_READING_H_

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/formats/context.h"
#include "core/formats/tables/columns.h"
#include "core/formats/tables/profile.h"
#include "core/formats/tables/rows.h"

namespace vane::formats {

using Body = absl::Span<const SampleRow>;

// Why a reading may be wrong, and what the user can do about it.
struct Doubt {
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
  // The header's name for a column, if any.
  absl::string_view name(size_t column) const {
    return head.header ? head.header->cell(column) : "";
  }
  // "3", or with a header "3 ("weight")".
  std::string Show(size_t column) const;

  const TableRows table;
  TableHead head;
  Columns columns;
  std::vector<Doubt> doubts;

 private:
  mutable std::map<size_t, Profile> profiles_;
};

// Sets the width and the ends. False if no header has the names in `choice`.
bool ChooseEnds(const std::optional<ColumnChoice>& choice, Reading* reading);

// Sets the columns of times and weights, if the graph keeps them.
absl::Status ChooseValues(const Context& context, Reading* reading);

// Refuses a table that is no list of edges.
absl::Status CheckShape(const ReadOptions& options, const Reading& reading);

// Adds the doubts that are left once the ends are chosen.
void GatherDoubts(const Context& context, Reading* reading);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_READING_H_
