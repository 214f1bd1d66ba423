#ifndef VANE_CORE_FORMATS_TABLES_ROWS_H_
#define VANE_CORE_FORMATS_TABLES_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/formats/tables/columns.h"
#include "core/formats/tables/fields.h"

namespace vane::formats {

// The first whole lines of a table.
struct TableSample {
  absl::string_view text;
  bool more = false;   // Waiting could make it longer.
  bool whole = false;  // It is all of the table.
};

struct SampleRow {
  // Empty if the row is too short.
  absl::string_view cell(size_t column) const {
    return column < fields.size() ? fields[column].text : "";
  }

  // The number that the row starts with, as in 1, or R's 1: and [1,].
  std::optional<uint64_t> Label() const;

  uint64_t line = 0;
  uint64_t next_line = 0;
  absl::string_view text;
  Fields fields;
  bool ruled = false;  // A rule is drawn between it and the row above.
  // The comment just before this row, and its line.
  absl::string_view comment;
  uint64_t comment_line = 0;
};

// The start of a table as one separator splits it. It borrows the text.
struct TableRows {
  // Takes up to `limit` rows that are data, titles or a header.
  static TableRows Split(const TableSample& sample, uint64_t first_line,
                         Separator separator, bool names, size_t limit);

  // Whether the field is meant as an id, even if it is a bad one.
  bool IsId(const SampleRow& row, size_t column) const;
  bool IsEdge(const SampleRow& row, Ends ends) const {
    return IsId(row, ends[0]) && IsId(row, ends[1]);
  }

  std::vector<SampleRow> rows;
  Separator separator;
  bool names = false;
  bool whole = false;  // These are all the table's rows.
};

// What stands above a table's edges.
struct TableHead {
  size_t first = 0;  // The first row for the parser. May be past the last.
  std::optional<SampleRow> header;
  bool named = false;       // The header names both ends.
  bool conclusive = false;  // In words that are hardly those of two vertices.
  bool doubtful = false;    // The header could be an edge as well.
};

// `has_header` and `columns` are the user's word, if given.
TableHead FindHead(const TableRows& table, std::optional<bool> has_header,
                   const std::optional<ColumnChoice>& columns);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_ROWS_H_
