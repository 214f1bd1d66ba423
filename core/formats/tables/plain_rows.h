#ifndef VANE_CORE_FORMATS_TABLES_PLAIN_ROWS_H_
#define VANE_CORE_FORMATS_TABLES_PLAIN_ROWS_H_

#include <cstddef>

#include "absl/strings/string_view.h"
#include "core/edges/edges.h"
#include "core/formats/tables/fields.h"

// The fast paths. They take only rows of the commonest shapes, and leave all
// others, and all errors, to the format's parser.
namespace vane::formats {

// [0|1 SEP] digits SEP digits {SEP text}
struct PlainShape {
  char separator = ' ';     // A space stands for a tab too.
  bool operation = false;   // A row starts with 1 to insert or 0 to delete.
  size_t extra_fields = 0;  // After the two ids.
};

// Moves rows from the front of `lines`, which each end in '\n', to `edges`
// until one has another shape or `limit` are moved. Returns how many.
size_t TakePlainRows(const PlainShape& shape, size_t limit,
                     absl::string_view* lines, Edges* edges);

// Splits the first of `lines` as SplitFields would, and returns it, if it is
// plain: it has as many fields as `fields`, starts with a letter or a digit,
// and is ASCII without quotes, control characters, runs of separating blanks,
// or fields that SplitFields might join. Otherwise returns an empty row, as it
// may also do for the last line. Sets only the text of the fields.
absl::string_view SplitPlainRow(absl::string_view lines, char separator,
                                Fields* fields);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_PLAIN_ROWS_H_
