#include "core/formats/tables/rows.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/strip.h"
#include "core/formats/tables/printed.h"
#include "core/formats/text.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {

std::optional<uint64_t> SampleRow::Label() const {
  const absl::string_view label = absl::StripPrefix(cell(0), "[");
  return ParseDigits(absl::StripSuffix(absl::StripSuffix(label, ",]"), ":"));
}

TableRows TableRows::Split(const TableSample& sample, uint64_t first_line,
                           Separator separator, bool names, size_t limit) {
  std::vector<SampleRow> rows;
  SampleRow row{.next_line = first_line};
  absl::string_view rest = sample.text;
  while (!rest.empty() && rows.size() < limit) {
    const std::optional<absl::string_view> text =
        FirstQuotedRow(rest, separator, sample.more);
    if (!text) break;
    rest.remove_prefix(text->size() + 1);
    row.line = row.next_line;
    row.next_line += 1 + std::count(text->begin(), text->end(), '\n');
    const absl::string_view bare = Trim(*text);
    if (names ? IsCommentAmongNames(bare) : IsComment(bare)) {
      row.comment = bare;
      row.comment_line = row.line;
      continue;
    }
    row.text = *text;
    const bool open =
        SplitFields(*text, separator, &row.fields) == Quotes::kOpen;
    const RowKind kind =
        open ? RowKind::kData : KindOfRow(bare, row.fields, separator);
    row.ruled |= kind == RowKind::kRule;
    if (kind == RowKind::kData) {
      rows.push_back(std::exchange(row, {.next_line = row.next_line}));
    }
  }
  return {std::move(rows), std::move(separator), names,
          sample.whole && rest.empty()};
}

bool TableRows::IsId(const SampleRow& row, size_t column) const {
  if (column >= row.fields.size()) return false;
  const Field& field = row.fields[column];
  return names ? !field.text.empty() || !field.inside.empty()
               : LooksNumeric(field.text);
}

}  // namespace vane::formats
