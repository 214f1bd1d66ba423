#include "core/formats/tables/printed.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

bool IsRule(absl::string_view row) {
  constexpr size_t kBoxCharacterBytes = 3;
  bool drawn = absl::StrContains(row, "--") || absl::StrContains(row, "==");
  while (!row.empty()) {
    const bool box = HasBoxDrawing(row.substr(0, 2));
    if (!box && !absl::StrContains(" \t,;|-+=:", row[0])) return false;
    drawn |= box;
    row = absl::ClippedSubstr(row, box ? kBoxCharacterBytes : 1);
  }
  return drawn;
}

// "(3 rows)", "3 rows in set (0.00 sec)", "[3 rows x 2 columns]". Bare "3 rows"
// is one too, unless it could be two names.
bool IsRowCount(absl::string_view text, bool split) {
  const bool bracket =
      absl::ConsumePrefix(&text, "(") || absl::ConsumePrefix(&text, "[");
  if (TakeDigits(&text).empty() || !absl::ConsumePrefix(&text, " row")) {
    return false;
  }
  if (bracket || !split) return true;
  absl::ConsumePrefix(&text, "s");
  for (absl::string_view more : {" in set", " selected", " affected"}) {
    if (absl::StartsWith(text, more)) return true;
  }
  return false;
}

}  // namespace

RowKind KindOfRow(absl::string_view row, const Fields& fields,
                  const Separator& separator) {
  // A shortcut for the usual row, which none of the tests below can match.
  if (fields.size() > 1 && separator.text[0] != ' ' &&
      !fields[0].text.empty() && !row.empty() && absl::ascii_isalnum(row[0]) &&
      absl::ascii_isalnum(fields[0].text[0])) {
    return RowKind::kData;
  }
  if (std::all_of(fields.begin(), fields.end(),
                  [](const Field& field) {
                    return field.text.empty() && field.inside.empty();
                  }) ||
      row.find_first_not_of(" \t,;|") == absl::string_view::npos) {
    return RowKind::kEmpty;
  }
  if (!absl::ascii_isalnum(row[0]) && IsRule(row)) return RowKind::kRule;
  if (std::all_of(fields.begin(), fields.end(), [](const Field& field) {
        return !field.quoted && IsEllipsis(field.text);
      })) {
    return RowKind::kElision;
  }
  // A remark has no separator in it, other than blanks.
  const bool split = fields.size() > 1;
  if (split && separator.text[0] != ' ') return RowKind::kData;
  const absl::string_view text = split ? row : fields[0].text;
  if (absl::StartsWith(text, "only showing top ") ||
      absl::StartsWith(text, "[ reached ") ||
      (!split && absl::StrContains(text, " shown)"))) {
    return RowKind::kElision;
  }
  const bool outside = separator.framed && text.data() == row.data();
  return outside || IsRowCount(text, split) || absl::StartsWith(row, "```") ||
                 (absl::StartsWith(text, "Time: ") &&
                  absl::EndsWith(text, " ms"))
             ? RowKind::kRemark
             : RowKind::kData;
}

bool MentionsMoreRows(absl::string_view comment) {
  return absl::StrContains(comment, " more row") &&
         (absl::StartsWith(comment, "# ℹ") ||
          absl::StartsWith(comment, "# i ") ||
          absl::StrContains(comment, " with "));
}

bool IsEllipsis(absl::string_view text) {
  return text == ".." || text == "..." || text == "…" || text == "·" ||
         text == "⋮";
}

bool IsRowOfTypes(const Fields& fields, const Separator& separator) {
  const auto is_type = [&](const Field& field) {
    const absl::string_view text = field.text;
    if (field.quoted || text.empty()) return false;
    // R puts types in angle brackets, and DuckDB and Polars draw boxes.
    if (text.size() <= 8 && text[0] == '<' && text.back() == '>') return true;
    if (separator.text != kBoxBars) return false;
    const absl::string_view word =
        text.substr(0, text.find_first_of("0123456789([ "));
    for (absl::string_view type :
         {"i",        "u",      "f",         "int",     "uint",
          "float",    "double", "decimal",   "str",     "cat",
          "varchar",  "uuid",   "bool",      "boolean", "date",
          "datetime", "time",   "timestamp", "enum",    "list"}) {
      if (word == type) return true;
    }
    return false;
  };
  return std::all_of(fields.begin(), fields.end(), is_type);
}

}  // namespace vane::formats
