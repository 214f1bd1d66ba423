// Edge lists, CSV and TSV, once the layout is known.

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/fields.h"
#include "core/formats/layout.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

class TableParser : public Parser {
 public:
  TableParser(Layout layout, Context* context)
      : layout_(std::move(layout)),
        context_(*context),
        names_(context->options().names),
        last_column_(std::max(layout_.ends[0], layout_.ends[1])),
        shape_{.separator = layout_.separator,
               .extra_fields = std::max<size_t>(layout_.width, 2) - 2} {}

  std::optional<absl::string_view> FirstRow(absl::string_view lines,
                                            bool more) override {
    return FirstQuotedRow(lines, layout_.separator, more);
  }

  const PlainShape* plain_shape() const override {
    return first_edge_ && !names_ && layout_.ends == kFirstTwo ? &shape_
                                                               : nullptr;
  }

  absl::Status Parse(absl::string_view row, Batch* batch) override {
    const absl::string_view bare = Trim(row);
    if (IsComment(bare)) return SkipComment(bare);
    if (context_.line() < layout_.first_row || IsFiller(bare)) {
      return absl::OkStatus();
    }
    if (bare == layout_.header && layout_.header_may_repeat) {
      ++repeated_headers_;
      return absl::OkStatus();
    }
    VANE_RETURN_IF_ERROR(Split(row));
    if (!names_ && IsComment(fields_[0].text) && layout_.ends[0] == 0) {
      return SkipComment(fields_[0].text);
    }
    if (IsTotalsRow()) {
      return Invalid(Quote(row),
                     " looks like a row of totals, not an edge; remove it, or "
                     "confirm the columns with --columns");
    }
    VANE_ASSIGN_OR_RETURN(const VertexId u, Id(layout_.ends[0]));
    VANE_ASSIGN_OR_RETURN(const VertexId v, Id(layout_.ends[1]));
    VANE_RETURN_IF_ERROR(CheckWidth());
    if (!first_edge_) first_edge_ = {context_.line(), v};
    batch->Add(u, v);
    return absl::OkStatus();
  }

  absl::Status Finish(uint64_t updates) override {
    if (repeated_headers_ > 0) {
      context_.Note("skipped " + Counted(repeated_headers_, "repeated header"));
    }
    if (first_edge_ && layout_.header.empty() && updates > 1 &&
        first_edge_->v == updates - 1) {
      context_.Note(absl::StrCat(
          "line ", first_edge_->line,
          " was read as an edge, though its second number is also the count "
          "of the rows below; if it holds counts, pass --header"));
    }
    return absl::OkStatus();
  }

 private:
  struct FirstEdge {
    uint64_t line;
    VertexId v;
  };

  // A spreadsheet's last row may sum the ids, which gives two more numbers.
  bool IsTotalsRow() const {
    if (layout_.ends[0] == 0 || layout_.ends[1] == 0 ||
        !context_.options().columns.empty())
      return false;
    const absl::string_view label = absl::StripSuffix(fields_[0].text, ":");
    for (absl::string_view word : {"total", "totals", "grand total", "sum"}) {
      if (absl::EqualsIgnoreCase(label, word)) return true;
    }
    return false;
  }

  absl::Status SkipComment(absl::string_view comment) {
    const size_t start = comment.find_first_not_of("#%/");
    if (names_ && context_.line() >= layout_.first_row &&
        start != absl::string_view::npos && !IsBlank(comment[start])) {
      SplitFields(comment, layout_.separator, &fields_);
      if (fields_.size() == layout_.width) {
        return Invalid(Quote(comment),
                       " may be a comment or an edge; put a name in double "
                       "quotes, or a space after a comment's mark");
      }
    }
    context_.CountComments(1);
    return absl::OkStatus();
  }

  absl::Status Split(absl::string_view row) {
    // Files typed by hand mix tabs and spaces.
    const bool blanks =
        !names_ && layout_.separator == '\t' && !absl::StrContains(row, '\t');
    if (SplitFields(row, blanks ? ' ' : layout_.separator, &fields_) ==
        Quotes::kOpen) {
      return Invalid("a quote is not closed in ", Quote(row),
                     "; close it, and double each quote inside a field");
    }
    if (fields_.size() > last_column_) return absl::OkStatus();
    return Invalid("expected at least ", last_column_ + 1,
                   " columns separated by ", SeparatorName(layout_.separator),
                   ", but ", Quote(row), " has ", fields_.size(),
                   "; correct the line, or pass --skip-bad");
  }

  absl::StatusOr<VertexId> Id(size_t column) {
    const Field& field = fields_[column];
    if (field.text.empty()) {
      return Invalid("column ", column + 1,
                     " is empty; correct the line, choose others with "
                     "--columns, or pass --skip-bad");
    }
    if (names_) {
      return field.quoted ? context_.Id(field.Unescaped())
                          : context_.Id(field.text);
    }
    absl::StatusOr<VertexId> id = context_.Id(BareNumber(field.text));
    if (id.ok() || first_edge_ || LooksNumeric(field.text)) return id;
    // Until a row has been read, the layout itself is in doubt.
    return Invalid(
        id.status().message(),
        layout_.width > 2 ? ", or --columns to choose other columns" : "",
        layout_.header.empty() ? ", or --header if this row is no edge" : "");
  }

  // A stray or missing separator moves the fields after it. That is harmless
  // only where both ends are numbers at the start of the row.
  absl::Status CheckWidth() {
    size_t width = fields_.size();
    for (size_t i = last_column_ + 1; i < width; ++i) {
      if (layout_.separator == ' ' && IsComment(fields_[i].text)) width = i;
    }
    while (width > layout_.width && fields_[width - 1].text.empty()) --width;
    if (width == layout_.width || !context_.options().columns.empty()) {
      return absl::OkStatus();
    }
    const auto mismatch = [&] {
      return absl::StrCat("the row has ", width, " fields where others have ",
                          layout_.width);
    };
    const bool leading = last_column_ == 1;
    if (width > layout_.width ? names_ || !leading
                              : layout_.separator == ' ' && !leading) {
      return Invalid(mismatch(), "; quote fields that contain ",
                     SeparatorName(layout_.separator),
                     ", or confirm the columns with --columns");
    }
    if (!std::exchange(noted_width_, true)) {
      context_.Note(absl::StrCat(
          "line ", context_.line(), ": ", mismatch(),
          "; each row gives one edge. For METIS, pass --format=metis"));
    }
    return absl::OkStatus();
  }

  const Layout layout_;
  Context& context_;
  const bool names_;
  const size_t last_column_;
  const PlainShape shape_;
  Fields fields_;
  std::optional<FirstEdge> first_edge_;
  uint64_t repeated_headers_ = 0;
  bool noted_width_ = false;
};

}  // namespace

std::unique_ptr<Parser> NewTableParser(Layout layout, Context* context) {
  for (const std::string& note : layout.notes) context->Note(note);
  return std::make_unique<TableParser>(std::move(layout), context);
}

}  // namespace vane::formats
