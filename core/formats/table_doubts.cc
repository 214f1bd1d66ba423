// What else a table may be than the list of edges that it was taken for.

#include <algorithm>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/formats/column_names.h"
#include "core/formats/table_reading.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

using Body = absl::Span<const SampleRow>;
using MaybeDoubt = std::optional<Doubt>;

// An edge with its attributes seldom has so many numbers and nothing else.
constexpr size_t kWideRow = 6;
// Fewer rows agree in some way by chance.
constexpr size_t kMinTellingRows = 5;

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
  if (reading.head.header || rows.empty() || rows.size() > 2) return false;
  const size_t width = rows[0].fields.size();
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

// Whether the first row is unlike the others, as a header is.
MaybeDoubt OddFirstRow(const Reading& reading) {
  const Body rows = reading.body();
  const auto [u, v] = reading.columns.ends;
  const absl::string_view a = rows[0].cell(u);
  const absl::string_view b = rows[0].cell(v);
  absl::flat_hash_map<absl::string_view, size_t> uses;
  for (const SampleRow& row : rows) {
    ++uses[row.cell(u)];
    ++uses[row.cell(v)];
  }
  if (rows.size() < 2 || uses[a] > 1 || uses[b] > 1) return std::nullopt;
  const auto only_first_lacks = [&](size_t column, auto has) {
    return std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
      return has(row.cell(column)) == (&row != rows.data());
    });
  };
  const auto has_digit = [](absl::string_view text) {
    return std::any_of(text.begin(), text.end(), absl::ascii_isdigit);
  };
  const auto capital = [](absl::string_view text) {
    return !text.empty() && !absl::ascii_islower(text[0]);
  };
  const size_t isolated =
      std::count_if(rows.begin(), rows.end(), [&](const SampleRow& row) {
        return uses[row.cell(u)] + uses[row.cell(v)] == 2;
      });
  const bool many = rows.size() >= kMinTellingRows;
  // pandas names columns 0 and 1 if nobody else does.
  const bool odd =
      LooksNumeric(a) && LooksNumeric(b)
          ? a == "0" && b == "1" && many && !uses.contains("2") &&
                !uses.contains("3")
          : reading.table.names &&
                (HasColumnWord(a) || HasColumnWord(b) ||
                 (rows.size() > 2 && (only_first_lacks(u, has_digit) ||
                                      only_first_lacks(v, has_digit))) ||
                 (many && only_first_lacks(u, capital)) ||
                 (many && isolated <= 1 + rows.size() / 20));
  if (!odd) return std::nullopt;
  return Doubt{absl::StrCat("line ", rows[0].line, " may be a header"),
               "pass --header or --no-header"};
}

// Rows such as "1 4 5" are inserts, or else weighted edges at vertex 1.
MaybeDoubt MayBeUpdates(const Reading& reading) {
  const Body rows = reading.body();
  absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> pairs;
  for (const SampleRow& row : rows) {
    if (row.fields.size() < 3 || (row.cell(0) != "0" && row.cell(0) != "1")) {
      return std::nullopt;
    }
    pairs.emplace(row.cell(0), row.cell(1));
  }
  if (rows[0].cell(0) != "1" ||
      reading.profile(1).kind != reading.profile(2).kind ||
      (pairs.size() == rows.size() && reading.profile(1).numeric() &&
       5 * reading.Likeness({1, 2}) < 1)) {
    return std::nullopt;
  }
  return Doubt{"every row starts with 1 or 0, which may mean insert or delete",
               "pass --format=seq, or confirm the ends with --columns"};
}

MaybeDoubt MayBeTwoKinds(const Reading& reading) {
  const auto [u, v] = reading.columns.ends;
  const TwoKinds kinds = NameTwoKinds(reading.name(u), reading.name(v));
  const Body rows = reading.body();
  const bool loop = std::any_of(rows.begin(), rows.end(), [&](const auto& row) {
    return row.cell(reading.columns.ends[0]) ==
           row.cell(reading.columns.ends[1]);
  });
  const bool overlap = reading.Likeness({u, v}) > 0 ||
                       (!reading.table.whole && reading.profile(u).numeric() &&
                        reading.profile(v).numeric());
  if (!(kinds == TwoKinds::kYes ? overlap
                                : kinds == TwoKinds::kPerhaps && loop)) {
    return std::nullopt;
  }
  return Doubt{
      absl::StrCat(Quote(reading.name(u)), " and ", Quote(reading.name(v)),
                   " may be separate kinds of id, but an id in both "
                   "columns is one vertex"),
      "pass --bipartite, or confirm the ends with --columns"};
}

// Cells such as "b;c", whose parts are vertices.
MaybeDoubt MayHoldLists(const Reading& reading) {
  const auto [u, v] = reading.columns.ends;
  absl::flat_hash_set<absl::string_view> vertices;
  for (const SampleRow& row : reading.body()) vertices.insert(row.cell(u));
  for (const SampleRow& row : reading.body()) {
    if (vertices.contains(row.cell(v))) continue;
    absl::flat_hash_set<absl::string_view> known;
    for (absl::string_view part : absl::StrSplit(
             row.cell(v), absl::ByAnyChar(",;|[]' "), absl::SkipEmpty())) {
      if (vertices.contains(part)) known.insert(part);
    }
    if (known.size() > 1 && reading.profile(u).unique) {
      return Doubt{
          absl::StrCat(Quote(row.cell(v)),
                       " was read as one name, but may be a list"),
          "write a row for each edge, pass --format=adjlist, or confirm "
          "the ends with --columns"};
    }
  }
  return std::nullopt;
}

// Names that were cut at a blank, or shortened for the screen.
MaybeDoubt MayBeCut(const Reading& reading) {
  const Separator& separator = reading.table.separator;
  const std::optional<SampleRow>& header = reading.head.header;
  if (separator.blanks() && header && header->fields.size() > 1 &&
      header->fields.size() < reading.columns.width &&
      reading.profile(header->fields.size()).kind == CellKind::kText) {
    return Doubt{
        "the rows have more words than the header, so names may have "
        "been cut at their blanks",
        "quote the names, or confirm the ends with --columns"};
  }
  for (const SampleRow& row : reading.body()) {
    for (const size_t end : reading.columns.ends) {
      const absl::string_view cell = row.cell(end);
      if ((separator.framed ||
           (header && header->cell(0).empty() && separator.text[0] == ' ')) &&
          (absl::EndsWith(cell, "...") || absl::EndsWith(cell, "…"))) {
        return Doubt{Quote(cell) + " may have been shortened for the screen",
                     "save the table as CSV"};
      }
    }
  }
  return std::nullopt;
}

}  // namespace

absl::Status Examine(const Context& context, Reading* reading) {
  const ReadOptions& options = context.options();
  const Body rows = reading->body();
  if (rows.empty()) return absl::OkStatus();
  const std::optional<SampleRow>& header = reading->head.header;
  const auto add = [reading](MaybeDoubt doubt) {
    if (doubt) reading->doubts.push_back(*std::move(doubt));
  };
  if (options.columns.empty()) {
    if (HoldsMatrix(*reading)) {
      return Invalid(
          "this looks like an adjacency matrix, not a list of edges; write a "
          "row for each cell that is not zero (numpy.argwhere does), or if it "
          "is a list, pass --columns=1,2");
    }
    if (LiesSideways(*reading)) {
      return Invalid(
          "line ", rows[0].line, " has ", rows[0].fields.size(),
          " columns, so the edges seem to lie side by side; transpose the "
          "table "
          "so that each has a row, or if each has, pass --columns=1,2");
    }
    if (!header && options.format.empty()) add(MayBeUpdates(*reading));
    if (header && !options.bipartite) add(MayBeTwoKinds(*reading));
    if (context.names()) add(MayHoldLists(*reading));
    if (context.names()) add(MayBeCut(*reading));
  }
  if (header && reading->head.doubtful) {
    add(Doubt{absl::StrCat("line ", header->line, ", ", Quote(header->text),
                           ", was taken for a header, but may be an edge"),
              context.names() ? "pass --header or --no-header"
                              : "pass --header, or --no-header and --names"});
  }
  if (header || options.header) return absl::OkStatus();
  if (OpensWithCounts(rows)) {
    return Invalid("line ", rows[0].line, ": ", Quote(rows[0].text),
                   " has other columns than the rows below, so it may be "
                   "counts or an edge; pass --header or --no-header");
  }
  add(OddFirstRow(*reading));
  return absl::OkStatus();
}

}  // namespace vane::formats
