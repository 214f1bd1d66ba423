#include "core/formats/values/names.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/formats/tables/printed.h"
#include "core/formats/text.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

// What some reading of a row would split at.
constexpr absl::string_view kSplitting = " ,;|\"";

// A spreadsheet may split cells at another separator than the file's, and may
// drop blanks, so a formula can start after any of those.
bool MayStartFormula(absl::string_view name) {
  bool at_start = true;
  for (; !name.empty(); name.remove_prefix(1)) {
    for (absl::string_view sign :
         {"=", "+", "-", "@", "＝", "＋", "－", "＠"}) {
      if (at_start && absl::StartsWith(name, sign)) return true;
    }
    at_start = name[0] == ',' || name[0] == ';' ||
               (at_start && (name[0] == ' ' || name[0] == '"'));
  }
  return false;
}

bool HasHiddenCharacter(absl::string_view name) {
  while (!name.empty()) {
    const size_t size = VisibleCharacterBytes(name);
    if (size == 0) return true;
    name.remove_prefix(size);
  }
  return false;
}

// Whether a reader could take the name for something else: two fields, a
// comment, a table's rule, attributes, a missing value or the end of a date.
bool NeedsQuotes(absl::string_view name, char separator) {
  if (name.empty() || IsMissingValue(name) || IsEllipsis(name) ||
      LooksLikeTimeOfDay(name)) {
    return true;
  }
  const absl::string_view splitting = kSplitting.substr(separator != ' ');
  return name.find_first_of(splitting) != absl::string_view::npos ||
         name.front() == ' ' || name.back() == ' ' ||
         absl::StrContains("#%([<`", name[0]) ||
         name.find_first_of("{}") != absl::string_view::npos ||
         IsComment(name) || absl::StartsWith(name, "$'") ||
         HasBoxDrawing(name) ||
         name.find_first_not_of("-+=:~_*") == absl::string_view::npos;
}

void AppendQuotedIf(bool quoted, absl::string_view name, std::string* out) {
  if (!quoted) return absl::StrAppend(out, name);
  absl::StrAppend(out, "\"", absl::StrReplaceAll(name, {{"\"", "\"\""}}), "\"");
}

// The result has no separator or double quote, so it is one field in any table.
void AppendEscapedName(absl::string_view name, std::string* out) {
  *out += "$'";
  while (!name.empty()) {
    const char c = name[0];
    const size_t size = VisibleCharacterBytes(name);
    if (c == '\n' || c == '\r' || c == '\t') {
      *out += c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t";
    } else if (c == '\\' || c == '\'') {
      *out += {'\\', c};
    } else if (size == 0 || absl::StrContains(kSplitting, c)) {
      absl::StrAppendFormat(out, "\\x%02x", static_cast<uint8_t>(c));
    } else {
      out->append(name.data(), size);
    }
    name.remove_prefix(std::max<size_t>(size, 1));
  }
  *out += '\'';
}

}  // namespace

void AppendName(absl::string_view name, char separator, std::string* out) {
  if (HasHiddenCharacter(name) || (separator != ' ' && MayStartFormula(name))) {
    AppendEscapedName(name, out);
  } else {
    AppendQuotedIf(NeedsQuotes(name, separator), name, out);
  }
}

void AppendPlainName(absl::string_view name, std::string* out) {
  AppendQuotedIf(HasHiddenCharacter(name) || NeedsQuotes(name, ','), name, out);
}

bool IsEscapedName(absl::string_view text) {
  return text.size() > 3 && absl::StartsWith(text, "$'") && text.back() == '\'';
}

absl::StatusOr<std::string> UnescapeName(absl::string_view text) {
  std::string name;
  absl::string_view rest = text.substr(2, text.size() - 3);
  while (!rest.empty()) {
    // In C, \x takes every hex digit after it. Here, as in bash, it takes two.
    const size_t size = rest[0] != '\\'                 ? 1
                        : absl::StartsWith(rest, "\\x") ? 4
                                                        : 2;
    std::string character;
    if (size > rest.size() ||
        !absl::CUnescape(rest.substr(0, size), &character)) {
      return Invalid(
          "name ", Quote(text),
          " has a bad escape; use \\n, \\r, \\t, \\\\, \\' or \\xHH, "
          "or put the name in double quotes");
    }
    name += character;
    rest.remove_prefix(size);
  }
  return name;
}

bool IsMissingValue(absl::string_view text) {
  constexpr absl::string_view kMissing[] = {"NA",   "N/A",  "NaN",  "nan",
                                            "NULL", "null", "None", "\\N",
                                            "<NA>", "#N/A", "NaT"};
  return text.size() <= kLongestMissingValue &&
         std::find(std::begin(kMissing), std::end(kMissing), text) !=
             std::end(kMissing);
}

}  // namespace vane::formats
