#ifndef VANE_CORE_FORMATS_TABLES_PRINTED_H_
#define VANE_CORE_FORMATS_TABLES_PRINTED_H_

#include "absl/strings/string_view.h"
#include "core/formats/tables/fields.h"

// What SQL shells, data frames and Markdown print around the rows of a table.
namespace vane::formats {

enum class RowKind {
  kData,
  kEmpty,
  kRule,     // A line drawn across the table.
  kRemark,   // A count of the rows, a prompt, or the types of the columns.
  kElision,  // It stands for rows that were not printed.
};

// `row` is trimmed and no comment, and `separator` has split it into `fields`.
RowKind KindOfRow(absl::string_view row, const Fields& fields,
                  const Separator& separator);

// Whether a comment says that rows were not printed.
bool MentionsMoreRows(absl::string_view comment);

// Whether `text` is only dots of some kind.
bool IsEllipsis(absl::string_view text);

// Whether a row under the header gives the types of the columns.
bool IsRowOfTypes(const Fields& fields, const Separator& separator);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_PRINTED_H_
