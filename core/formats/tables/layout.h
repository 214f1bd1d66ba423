#ifndef VANE_CORE_FORMATS_TABLES_LAYOUT_H_
#define VANE_CORE_FORMATS_TABLES_LAYOUT_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/formats/parser.h"
#include "core/formats/tables/columns.h"
#include "core/formats/tables/rows.h"

namespace vane::formats {

// How an edge list, CSV or TSV file is arranged.
struct Layout : Columns {
  uint64_t first_row = 0;  // Lines before this one are titles or the header.
  // Whether the same row further down is a header too, not an edge.
  bool header_may_repeat = false;
  // Whether a full row that starts with # or % is an edge, not a comment.
  bool marks_start_names = false;
  // Whether a dictionary at the end of a row may have something to read.
  bool reads_dictionaries = false;
  // The numbers in the first row that could be the count of the others.
  std::vector<uint64_t> possible_counts;
};

// Finds the layout from `sample`, which starts at the context's line, and tells
// the user. Null if the sample shows no edge yet and more may come.
absl::StatusOr<std::optional<Layout>> DetectLayout(
    const TableSample& sample, const std::optional<ColumnChoice>& choice,
    Sink* sink);

std::unique_ptr<Parser> NewTableParser(Layout layout, Sink* sink);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_LAYOUT_H_
