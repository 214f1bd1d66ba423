// Tells a table's titles and header from its edges.

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/printed.h"
#include "core/formats/tables/rows.h"
#include "core/formats/text.h"
#include "core/formats/values/names.h"
#include "core/formats/values/numbers.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

// More rows of text than this, shaped like the edges below them, are not titles
// and a header but edges between names.
constexpr ptrdiff_t kMaxEdgeShapedTitles = 2;

constexpr size_t kMinKeyBytes = 16;

// A number, a date, an address, or a key such as a UUID: not what a column is
// called.
bool IsMachineName(absl::string_view name) {
  return LooksNumeric(name) || absl::StrContains(name, '@') ||
         absl::StrContains(name, "://") || ParseAnyDate(name) ||
         (HasDigit(name) &&
          name.find_first_not_of("0123456789.,") == name.npos) ||
         (name.size() >= kMinKeyBytes && HasDigit(name) &&
          !absl::StrContains(name, ' '));
}

size_t CountNumbers(const SampleRow& row) {
  return std::count_if(row.fields.begin(), row.fields.end(),
                       [](const Field& f) { return LooksNumeric(f.text); });
}

class HeadSearch {
 public:
  HeadSearch(const TableRows& table, std::optional<bool> has_header,
             const std::optional<ColumnChoice>& columns)
      : table_(table),
        rows_(table.rows),
        has_header_(has_header),
        columns_(columns),
        positions_(columns ? columns->positions() : std::nullopt),
        by_name_(columns && !positions_) {}

  TableHead Run() {
    if (has_header_ == false || rows_.empty()) return head_;
    if (IsExportHeader(rows_[0].comment) && table_.names && TakeComment()) {
      return head_;
    }
    // What pandas prints for a frame whose columns have no names.
    if (rows_[0].cell(0) == "0" && rows_[0].cell(1) == "1" &&
        IsBlank(rows_[0].text[0]) && HeadsNumberedRows(0)) {
      SetHeader(0);
    } else if (!FindNamedHeader() && !by_name_) {
      table_.names ? FindFirstNames() : FindFirstNumbers();
    }
    if (!head_.header && !TakeComment() && has_header_ == true && !by_name_) {
      SetHeader(head_.first);
    }
    head_.doubtful &= !has_header_;
    if (head_.header && head_.first < rows_.size() &&
        IsRowOfTypes(rows_[head_.first].fields, table_.separator)) {
      ++head_.first;
    }
    return head_;
  }

 private:
  std::optional<NamedEnds> Named(const Fields& fields) const {
    if (by_name_) {
      const std::optional<Ends> ends = columns_->Find(fields);
      if (!ends) return std::nullopt;
      return NamedEnds{.ends = *ends, .conclusive = true};
    }
    const std::vector<NamedEnds> pairs = EndsByName(fields);
    return pairs.empty() ? std::nullopt : std::optional(pairs[0]);
  }

  void SetHeader(size_t i) {
    head_.header = rows_[i];
    head_.first = i + 1;
  }

  size_t Width(size_t i) const {
    return rows_[std::min(i, rows_.size() - 1)].fields.size();
  }

  // Whether the rows after row `i` have one field more, which labels them. Then
  // they count up, or the header is set in from the margin.
  bool HeadsNumberedRows(size_t i) const {
    if (i + 1 == rows_.size()) return false;
    const std::optional<uint64_t> first = rows_[i + 1].Label();
    if (!first || Width(i + 1) != Width(i) + 1 ||
        Width(i + 2) != Width(i + 1)) {
      return false;
    }
    return (IsBlank(rows_[i].text[0]) && !IsBlank(rows_[i + 1].text[0])) ||
           (*first <= 1 &&
            (i + 2 == rows_.size() || rows_[i + 2].Label() == *first + 1));
  }

  // Whether row `i` is as wide as the row below it, or is a header whose last
  // name stands for a list of numbers.
  bool Spans(size_t i) const {
    return Width(i) == Width(i + 1) ||
           (Width(i) > 2 && Width(i) < Width(i + 1) &&
            !table_.separator.blanks() && CountColumnWords(rows_[i]) > 1 &&
            LooksNumeric(rows_[i + 1].fields.back().text));
  }

  // Whether the rows after row `i` use its word in `column`, or ones like it.
  bool Recurs(size_t i, size_t column) const {
    const absl::string_view word = rows_[i].cell(column);
    for (size_t j = i + 1; j < rows_.size() && !word.empty(); ++j) {
      if (rows_[j].text == rows_[i].text) continue;
      for (const Field& field : rows_[j].fields) {
        if (word == field.text || AreSiblings(word, field.text)) return true;
      }
    }
    // A lone row is an edge, unless it goes on to name a time or a weight.
    const Fields& fields = rows_[i].fields;
    return i + 1 == rows_.size() &&
           std::none_of(fields.begin(), fields.end(), [&](const Field& f) {
             return &f - fields.data() > 1 &&
                    std::max(NamingOf(Role::kTime, f.text),
                             NamingOf(Role::kWeight, f.text)) >=
                        Naming::kLikely;
           });
  }
  bool Recurs(size_t i, Ends ends) const {
    return Recurs(i, ends[0]) || Recurs(i, ends[1]);
  }

  // Looks for a row that names both ends and has only titles above it.
  bool FindNamedHeader() {
    for (size_t i = 0; i < rows_.size(); ++i) {
      const SampleRow& row = rows_[i];
      const std::optional<NamedEnds> named = Named(row.fields);
      // Split at blanks, a sentence may have "from" and "to" in it as well.
      if (named &&
          (!table_.separator.blanks() || named->ends == kFirstTwo ||
           Width(i + 1) - Width(i) <= 1 || row.fields[0].quoted || by_name_) &&
          (CountNumbers(row) < 2 || row.cell(0).empty() || by_name_) &&
          (!table_.names || named->conclusive ||
           (!Recurs(i, named->ends) && CountNumbers(row) == 0))) {
        SetHeader(i);
        head_.named = true;
        head_.conclusive = named->conclusive;
        return true;
      }
      if (table_.IsEdge(row, positions_.value_or(kFirstTwo)) && !by_name_ &&
          (!table_.names || (i + 1 < rows_.size() && Width(i + 1) == Width(i) &&
                             !IsHeaderAfterTitle(i + 1)))) {
        break;
      }
    }
    return false;
  }

  // Among names, only its words and a gap set a header off from a title that
  // is shaped like an edge.
  bool IsHeaderAfterTitle(size_t i) const {
    const std::optional<NamedEnds> named = Named(rows_[i].fields);
    return named && named->conclusive &&
           (i == 1 || rows_[i].line > rows_[i - 1].next_line);
  }

  // The columns in which row `i` alone has a word.
  size_t WordsAboveMachineNames(size_t i) const {
    size_t count = 0;
    for (size_t column = 0; column < Width(i); ++column) {
      count += !IsMissingValue(rows_[i].cell(column)) &&
               std::all_of(rows_.begin() + static_cast<ptrdiff_t>(i) + 1,
                           rows_.end(), [column](const SampleRow& row) {
                             return IsMachineName(row.cell(column));
                           });
    }
    return count;
  }

  void FindFirstNames() {
    const auto filled = [this](const SampleRow& row) {
      return positions_
                 ? table_.IsEdge(row, *positions_)
                 : row.fields.size() > 2 || table_.IsEdge(row, kFirstTwo);
    };
    const size_t i =
        std::find_if(rows_.begin(), rows_.end(), filled) - rows_.begin();
    head_.first = i < rows_.size() ? i : 0;
    if (i + 1 >= rows_.size()) return;
    const SampleRow& top = rows_[i];
    const SampleRow& below = rows_[i + 1];
    const bool row_names = HeadsNumberedRows(i);
    if (below.ruled || IsRowOfTypes(below.fields, table_.separator)) {
      return SetHeader(i);
    }
    if ((!Spans(i) && !row_names) || Recurs(i, kFirstTwo) ||
        std::any_of(top.fields.begin(), top.fields.end(),
                    [](const Field& f) { return IsMachineName(f.text); })) {
      return;
    }
    const size_t above = WordsAboveMachineNames(i);
    if (row_names || top.cell(0).empty() || (above > 0 && Width(i) > 2) ||
        AreSiblings(top.cell(0), top.cell(1))) {
      SetHeader(i);
    } else if (above == 2 || (above == 1 && CountColumnWords(top) > 0)) {
      SetHeader(i);
      head_.doubtful = IsUnfamiliar(top);
    } else if (CountColumnWords(top) >= 2) {
      SetHeader(i);
      head_.doubtful = table_.separator.blanks();
    }
  }

  static size_t CountColumnWords(const SampleRow& row) {
    return std::count_if(row.fields.begin(), row.fields.end(),
                         [](const Field& f) { return HasColumnWord(f.text); });
  }

  // Whether two words above numbers may as well be the names of two vertices.
  bool IsUnfamiliar(const SampleRow& row) const {
    return row.fields.size() == 2 && CountColumnWords(row) == 0 &&
           !AreSiblings(row.cell(0), row.cell(1)) &&
           (HasDigit(row.text) ||
            (table_.separator.blanks() && !row.fields[0].quoted &&
             row.cell(0).size() + row.cell(1).size() > 2));
  }

  // Whether row `i` is all words, and as wide as the row below it, which may
  // start with its own number.
  bool CouldBeHeader(size_t i) const {
    const Fields& fields = rows_[i].fields;
    return (Spans(i) || HeadsNumberedRows(i) ||
            (!fields.empty() && fields[0].quoted)) &&
           std::count_if(fields.begin(), fields.end(),
                         [](const Field& f) { return !f.text.empty(); }) >= 2 &&
           CountNumbers(rows_[i]) == 0 &&
           !IsRowOfTypes(fields, table_.separator);
  }

  void FindFirstNumbers() {
    const Ends ends = positions_.value_or(kFirstTwo);
    std::optional<size_t> header;
    size_t edge = 0;
    for (; edge < rows_.size(); ++edge) {
      if (edge > 0 && CouldBeHeader(edge - 1)) header = edge - 1;
      if (table_.IsEdge(rows_[edge], ends) ||
          (!positions_ && CountNumbers(rows_[edge]) >= 2 &&
           Width(edge) == Width(edge + 1))) {
        break;
      }
    }
    if (edge == rows_.size()) return;

    // A damaged edge must reach the parser, not pass for a title.
    const size_t width = Width(edge);
    const auto edge_shaped = [&](const SampleRow& row) {
      return row.fields.size() == width && !row.cell(1).empty() &&
             !IsRowOfTypes(row.fields, table_.separator);
    };
    const auto top = rows_.begin();
    const auto end = top + static_cast<ptrdiff_t>(edge);
    const bool names =
        std::count_if(top, end, edge_shaped) > kMaxEdgeShapedTitles;
    const auto damaged = [&](const SampleRow& row) {
      return (table_.IsId(row, ends[0]) || table_.IsId(row, ends[1]))
                 ? row.fields.size() == width ||
                       std::none_of(row.text.begin(), row.text.end(),
                                    absl::ascii_isalpha)
                 : names && edge_shaped(row);
    };
    head_.first = std::find_if(top, end, damaged) - top;
    if (header && *header < head_.first) {
      SetHeader(*header);
      head_.doubtful = !rows_[*header + 1].ruled &&
                       !HeadsNumberedRows(*header) &&
                       IsUnfamiliar(rows_[*header]);
    }
  }

  // The header may be a comment, as in SNAP's files.
  bool TakeComment() {
    const SampleRow& first = rows_[head_.first];
    SampleRow comment{
        .line = first.comment_line,
        .next_line = first.comment_line + 1,
        .text = Trim(absl::ClippedSubstr(
            first.comment, first.comment.find_first_not_of("#%/")))};
    SplitFields(comment.text, table_.separator, &comment.fields);
    const Fields& fields = comment.fields;
    if (fields.size() != first.fields.size()) return false;
    const std::optional<NamedEnds> named = Named(fields);
    const size_t attributes =
        std::count_if(fields.begin(), fields.end(),
                      [](const Field& f) { return NamesAttribute(f.text); });
    // Split at blanks, a sentence has other words as well.
    const bool accepted =
        named
            ? by_name_ || !table_.separator.blanks() ||
                  named->ends == kFirstTwo || attributes + 2 == fields.size()
            : !by_name_ && attributes > 0 && attributes + 2 == fields.size() &&
                  CountNumbers(comment) == 0 && !table_.separator.blanks();
    if (!accepted) return false;
    head_.named = named.has_value();
    head_.conclusive = named && named->conclusive;
    head_.header = std::move(comment);
    return true;
  }

  const TableRows& table_;
  const std::vector<SampleRow>& rows_;
  const std::optional<bool> has_header_;
  const std::optional<ColumnChoice>& columns_;
  const std::optional<Ends> positions_;
  const bool by_name_;  // --columns gave names.
  TableHead head_;
};

}  // namespace

TableHead FindHead(const TableRows& table, std::optional<bool> has_header,
                   const std::optional<ColumnChoice>& columns) {
  return HeadSearch(table, has_header, columns).Run();
}

}  // namespace vane::formats
