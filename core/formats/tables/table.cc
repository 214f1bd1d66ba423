// Edge lists, CSV and TSV, once the layout is known.

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/tables/fields.h"
#include "core/formats/tables/layout.h"
#include "core/formats/tables/printed.h"
#include "core/formats/tables/row_reader.h"
#include "core/formats/text.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {
namespace {

class TableParser : public Parser {
 public:
  TableParser(Layout layout, Sink* sink)
      : Parser(sink),
        layout_(std::move(layout)),
        names_(context_.names()),
        last_end_(std::max(layout_.ends[0], layout_.ends[1])),
        last_column_(layout_.Last()),
        shape_{.separator = layout_.separator.text[0],
               .extra_fields = std::max<size_t>(layout_.width, 2) - 2},
        rows_(sink),
        dictionaries_(sink) {
    const Separator& separator = layout_.separator;
    if (separator.text.size() > 1 || separator.framed) return;
    number_pairs_ = !names_ && !layout_.reads_dictionaries &&
                    layout_.ends == kFirstTwo && last_column_ == 1;
    if (last_column_ < layout_.width && IsAscii(separator.text))
      cells_.resize(layout_.width);
  }

  std::optional<absl::string_view> FirstRow(absl::string_view lines,
                                            bool more) override {
    return FirstQuotedRow(lines, layout_.separator, more);
  }

  void TakePlainRows(size_t limit, absl::string_view* lines) override {
    if (number_pairs_) return sink_.AddPlainRows(shape_, limit, lines);
    if (cells_.empty()) return;
    for (size_t room = sink_.RoomForPlainRows(limit); room > 0; --room) {
      const absl::string_view row =
          SplitPlainRow(*lines, shape_.separator, &cells_);
      if (row.empty() || !AddPlainEdge(row)) return;
      context_.Advance(1);
      lines->remove_prefix(row.size() + 1);
    }
  }

  absl::Status Parse(absl::string_view row) override {
    const absl::string_view bare = Trim(row);
    const bool above = context_.line() < layout_.first_row;
    // Files typed by hand mix tabs and spaces.
    const bool blanks = !names_ && layout_.separator.text == "\t" &&
                        !absl::StrContains(row, '\t');
    const Quotes quotes = blanks
                              ? SplitFields(row, {}, &fields_)
                              : SplitFields(row, layout_.separator, &fields_);
    if (IsComment(bare)) {
      VANE_ASSIGN_OR_RETURN(const bool edge,
                            above ? false : IsMarkedEdge(bare));
      if (!edge) return SkipComment(bare);
    }
    if (above) return absl::OkStatus();
    if (quotes == Quotes::kOpen) {
      return Invalid("a quote is not closed in ", Quote(row),
                     "; close it, and double each quote inside a field");
    }
    if (const RowKind kind = KindOfRow(bare, fields_, layout_.separator);
        kind != RowKind::kData) {
      if (kind == RowKind::kElision) WarnOfElision();
      return absl::OkStatus();
    }
    if (bare == layout_.header && layout_.header_may_repeat) {
      ++repeated_headers_;
      return absl::OkStatus();
    }
    if (!names_ && IsComment(fields_[0].text) && layout_.ends[0] == 0) {
      return SkipComment(fields_[0].text);
    }
    VANE_RETURN_IF_ERROR(CheckEnds(row));
    VANE_RETURN_IF_ERROR(CheckWidth());
    return AddEdge();
  }

  absl::Status Finish() override {
    if (repeated_headers_ > 0) {
      context_.Note("skipped " + Counted(repeated_headers_, "repeated header"));
    }
    // Each edge may be listed in both directions.
    const uint64_t others = sink_.count() - 1;
    const auto is_count = [others](uint64_t count) {
      return count == others ||
             (others > kMinDoubledRows && 2 * count == others);
    };
    if (sink_.count() > 2 &&
        std::any_of(layout_.possible_counts.begin(),
                    layout_.possible_counts.end(), is_count)) {
      context_.Warn(absl::StrCat(
          first_edge_,
          " was read as an edge, but may count the vertices and edges below "
          "it; pass --header or --no-header"));
    }
    return absl::OkStatus();
  }

 private:
  // In fewer rows, an id is half their count by chance.
  static constexpr uint64_t kMinDoubledRows = 16;

  // Adds the edge in `cells_`, unless Parse might do anything more for the row.
  bool AddPlainEdge(absl::string_view row) {
    Details details;
    // Only blanks can split a remark that starts with a letter or a digit.
    return (shape_.separator != ' ' ||
            KindOfRow(row, cells_, layout_.separator) == RowKind::kData) &&
           row != layout_.header && !IsTotalsRow(cells_) &&
           rows_.ReadPlain(layout_, cells_, &details) &&
           sink_.AddPlain(cells_[layout_.ends[0]].text,
                          cells_[layout_.ends[1]].text, details);
  }

  // Whether a row that starts like a comment is an edge between names.
  absl::StatusOr<bool> IsMarkedEdge(absl::string_view row) const {
    const size_t start = row.find_first_not_of("#%/");
    if (!names_ || start == absl::string_view::npos || IsBlank(row[start]) ||
        fields_.size() != layout_.width ||
        Trim(row.substr(start)) == layout_.header) {
      return false;
    }
    if (layout_.marks_start_names) return true;
    return Invalid(Quote(row),
                   " may be a comment or an edge; put a name in double "
                   "quotes, or a space after a comment's mark");
  }

  absl::Status SkipComment(absl::string_view comment) {
    if (MentionsMoreRows(comment)) WarnOfElision();
    context_.CountComments(1);
    return absl::OkStatus();
  }

  void WarnOfElision() {
    if (std::exchange(warned_of_elision_, true)) return;
    context_.Warn(context_.AtLine(
        "the table was truncated for the screen, so edges are missing; save "
        "all its rows as CSV"));
  }

  // A spreadsheet's last row may sum the ids, which gives two more numbers.
  bool IsTotalsRow(const Fields& fields) const {
    if (layout_.ends[0] == 0 || layout_.ends[1] == 0 ||
        !context_.options().columns.empty())
      return false;
    const absl::string_view label = absl::StripSuffix(fields[0].text, ":");
    for (absl::string_view word : {"total", "totals", "grand total", "sum"}) {
      if (absl::EqualsIgnoreCase(label, word)) return true;
    }
    return false;
  }

  absl::Status CheckEnds(absl::string_view row) const {
    if (fields_.size() <= last_end_) {
      return Invalid(
          "expected at least ", last_end_ + 1, " columns separated by ",
          layout_.separator.Name(), ", but ", Quote(row), " has ",
          fields_.size(), "; correct the line, or pass ",
          sink_.count() > 0 ? "--skip-bad"
                            : "--separator, or --header if it is no edge");
    }
    if (IsTotalsRow(fields_)) {
      return Invalid(Quote(row),
                     " looks like a row of totals, not an edge; remove it, or "
                     "confirm the columns with --columns");
    }
    for (const size_t end : layout_.ends) {
      if (fields_[end].text.empty() && fields_[end].inside.empty()) {
        return Invalid("column ", end + 1,
                       " is empty; correct the line, choose others with "
                       "--columns, or pass --skip-bad");
      }
    }
    return absl::OkStatus();
  }

  // A stray or missing separator moves the fields after it. That is harmless
  // only where all that is read is two numbers at the start of the row.
  absl::Status CheckWidth() {
    if (fields_.size() == layout_.width ||
        !context_.options().columns.empty()) {
      return absl::OkStatus();
    }
    size_t width = fields_.size();
    for (size_t i = last_end_ + 1; i < width; ++i) {
      if (layout_.separator.blanks() && IsComment(fields_[i].text)) width = i;
    }
    while (width > layout_.width &&
           (fields_[width - 1].text.empty() || fields_[width - 1].attributes)) {
      --width;
    }
    if (width == layout_.width) return absl::OkStatus();
    const auto mismatch = [&] {
      return absl::StrCat("the row has ", width, " fields where others have ",
                          layout_.width);
    };
    if (width > layout_.width ? names_ || last_column_ > 1
                              : layout_.separator.blanks() && last_end_ > 1) {
      return Invalid(mismatch(), "; quote fields that contain ",
                     layout_.separator.Name(),
                     ", confirm the columns with --columns, or for a vertex "
                     "and its neighbours pass --format=adjlist");
    }
    // Further numbers may be further neighbours. Further words after names may
    // be the rest of a name.
    const bool doubtful = width > layout_.width
                              ? ParseDigits(fields_[width - 1].text).has_value()
                              : layout_.header.empty() && extra_may_be_id_;
    if (!doubtful || std::exchange(warned_of_width_, true))
      return absl::OkStatus();
    context_.Warn(context_.AtLine(absl::StrCat(
        mismatch(), ", and was read as the one edge ",
        Quote(Cell(layout_.ends[0])), " to ", Quote(Cell(layout_.ends[1])),
        "; confirm that with --columns, or for adjacency lists pass "
        "--format=adjlist or --format=metis")));
    return absl::OkStatus();
  }

  absl::string_view Cell(size_t column) const {
    return column < fields_.size() ? fields_[column].text : "";
  }

  absl::Status AddEdge() {
    const Field& u = fields_[layout_.ends[0]];
    const Field& v = fields_[layout_.ends[1]];
    Details details;
    VANE_RETURN_IF_ERROR(rows_.Read(layout_, fields_, &details));
    const auto add = [&] {
      if (!layout_.reads_dictionaries || !fields_.back().attributes)
        return sink_.Add(u, v, details);
      SplitAttributes(fields_.back().text, &attributes_);
      return dictionaries_.Add(u, v, attributes_, details);
    };
    if (sink_.count() > 0) return add();

    first_edge_ =
        context_.AtLine(absl::StrCat(Quote(u.text), " to ", Quote(v.text)));
    extra_may_be_id_ = names_ ? layout_.separator.blanks() &&
                                    !LooksNumeric(Cell(2)) &&
                                    !Cell(2).empty() && !fields_[2].attributes
                              : Cell(2).empty() || ParseDigits(Cell(2));
    absl::Status status = add();
    if (status.ok() || names_ ||
        (LooksNumeric(u.text) && LooksNumeric(v.text))) {
      return status;
    }
    // Until a row has been read, the layout itself is in doubt.
    return Invalid(
        status.message(),
        layout_.width > 2 ? ", or --columns to choose other columns" : "",
        layout_.header.empty() ? ", or --header if this row is no edge" : "");
  }

  const Layout layout_;
  const bool names_;
  const size_t last_end_;
  const size_t last_column_;  // That is read.
  const PlainShape shape_;
  RowReader rows_;
  RecordReader dictionaries_;
  Attributes attributes_;
  // Whether all that is read is two numbers at the start of each row.
  bool number_pairs_ = false;
  Fields cells_;  // For SplitPlainRow. Empty if it cannot split this table.
  Fields fields_;
  std::string first_edge_;  // For a message.
  // Whether a usual row's third field could be a vertex or a part of one.
  bool extra_may_be_id_ = true;
  uint64_t repeated_headers_ = 0;
  bool warned_of_width_ = false;
  bool warned_of_elision_ = false;
};

}  // namespace

std::unique_ptr<Parser> NewTableParser(Layout layout, Sink* sink) {
  return std::make_unique<TableParser>(std::move(layout), sink);
}

}  // namespace vane::formats
