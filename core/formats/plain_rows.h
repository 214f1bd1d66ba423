#ifndef VANE_CORE_FORMATS_PLAIN_ROWS_H_
#define VANE_CORE_FORMATS_PLAIN_ROWS_H_

#include <cstddef>

#include "absl/strings/string_view.h"
#include "core/edges/edges.h"

// The fast path. It takes only rows of the commonest shape, and leaves all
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

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_PLAIN_ROWS_H_
