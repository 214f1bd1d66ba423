// Tables of numbers that are no list of edges.

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/numbers.h"
#include "core/formats/tables/reading.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// An edge with its attributes seldom has so many numbers and nothing else.
constexpr size_t kWideRow = 6;

// Whether the cells from column `left` on are those of an adjacency matrix.
bool IsMatrix(Body rows, size_t left, bool whole) {
  if (rows.size() < 3 || rows[0].fields.size() < left + 3) return false;
  const size_t size = rows[0].fields.size() - left;
  bool binary = true;
  bool hollow = true;  // The diagonal is zero.
  bool mirrored = size >= 4;
  size_t zeros[2] = {};  // In the first two columns.
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].fields.size() != size + left) return false;
    for (size_t j = 0; j < size; ++j) {
      const absl::string_view cell = rows[i].cell(left + j);
      double value = 0;
      if (!cell.empty() && !absl::SimpleAtod(cell, &value)) return false;
      binary &= value == 0 || value == 1;
      hollow &= i != j || value == 0;
      mirrored &= j >= rows.size() || cell == rows[j].cell(left + i);
      if (j < 2) zeros[j] += value == 0;
    }
  }
  if (rows.size() == size)
    return binary || hollow || mirrored || size > kWideRow;
  if (!whole && rows.size() < size && size >= kWideRow && hollow) return true;
  // One that is not square is known by its zeros.
  const size_t fewest = std::min(zeros[0], zeros[1]);
  return size + left > 3 && fewest > 0 &&
         (binary || (size >= kWideRow && 2 * fewest > rows.size()));
}

bool HoldsMatrix(const Reading& reading) {
  if (reading.head.conclusive && !reading.name(0).empty()) return false;
  // Its rows and its columns may have labels.
  for (const size_t top : {0, 1}) {
    for (const size_t left : {0, 1}) {
      if (top < reading.body().size() &&
          IsMatrix(reading.body().subspan(top), left, reading.table.whole)) {
        return true;
      }
    }
  }
  return false;
}

// Whether the edges lie side by side: all in one row, or their first ends in
// one row and their second ends in the next.
bool LiesSideways(const Reading& reading) {
  const Body rows = reading.body();
  if (reading.head.header || rows.empty()) return false;
  const size_t width = rows[0].fields.size();
  // Weights and times may lie in rows of their own.
  if (rows.size() > 2 && (rows.size() > 4 || width < 3 * rows.size())) {
    return false;
  }
  absl::flat_hash_set<absl::string_view> values;
  for (const SampleRow& row : rows) {
    for (size_t i = 0; i < row.fields.size(); ++i) values.insert(row.cell(i));
  }
  for (size_t i = 2; i < std::min(width, kWideRow); ++i) {
    const CellKind kind = reading.profile(i).kind;
    if (kind != reading.profile(0).kind) return false;
  }
  // Vertices recur, and attributes seldom do.
  return width >= kWideRow ||
         (width >= 4 && rows.size() == 2 && 4 * values.size() <= 5 * width);
}

// "vertices edges" or "rows columns entries", unlike all the rows below.
bool OpensWithCounts(Body rows) {
  if (rows.size() < 3) return false;
  const SampleRow& top = rows[0];
  const size_t width = rows[1].fields.size();
  const bool square = top.fields.size() == 3 && top.cell(0) == top.cell(1);
  return (top.fields.size() == 2 || square) && top.fields.size() != width &&
         ParseDigits(top.cell(0)) && ParseDigits(top.cell(1)) &&
         std::all_of(rows.begin() + 1, rows.end(), [&](const SampleRow& row) {
           return row.fields.size() == width && width > 1 &&
                  !row.fields.back().text.empty();
         });
}

}  // namespace

absl::Status CheckShape(const ReadOptions& options, const Reading& reading) {
  const Body rows = reading.body();
  if (options.columns.empty() && HoldsMatrix(reading)) {
    return Invalid(
        "this looks like an adjacency matrix, not a list of edges; write a "
        "row for each cell that is not zero (numpy.argwhere does), or if it "
        "is a list, pass --columns=1,2");
  }
  if (options.columns.empty() && LiesSideways(reading)) {
    return Invalid(
        "line ", rows[0].line, " has ", rows[0].fields.size(),
        " columns, so the edges seem to lie side by side; transpose the table "
        "so that each has a row, or if each has, pass --columns=1,2");
  }
  if (!reading.head.header && !options.header && OpensWithCounts(rows)) {
    return Invalid("line ", rows[0].line, ": ", Quote(rows[0].text),
                   " has other columns than the rows below, so it may be "
                   "counts or an edge; pass --header or --no-header");
  }
  return absl::OkStatus();
}

}  // namespace vane::formats
