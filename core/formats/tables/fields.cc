#include "core/formats/tables/fields.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/formats/values/lists.h"
#include "core/formats/values/numbers.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

constexpr size_t kNone = absl::string_view::npos;

size_t FindLongSeparator(absl::string_view text, size_t from,
                         const Separator& separator) {
  if (separator.text != absl::string_view(kBoxBars)) {
    return std::min(text.find(separator.text, from), text.size());
  }
  for (; (from = text.find('\xE2', from)) != kNone; ++from) {
    for (absl::string_view bar : {"│", "┆", "┊", "┃", "║"}) {
      if (text.substr(from, bar.size()) == bar) return from;
    }
  }
  return text.size();
}

// Where the next separator starts, or else the size of `text`.
inline size_t FindSeparator(absl::string_view text, size_t from,
                            const Separator& separator) {
  if (separator.text.size() != 1)
    return FindLongSeparator(text, from, separator);
  if (!separator.blanks()) return FindByte(text, separator.text[0], from);
  while (from < text.size() && !IsBlank(text[from])) ++from;
  return from;
}

size_t FindClosingQuote(absl::string_view text, size_t opening) {
  size_t at = text.find('"', opening + 1);
  while (at != kNone && at + 1 < text.size() && text[at + 1] == '"') {
    at = text.find('"', at + 2);
  }
  return at;
}

// Removes "{'weight': 2}" or "{}" from the end of `row`, if two fields precede
// it.
absl::string_view TakeAttributes(absl::string_view* row,
                                 const Separator& separator) {
  const absl::string_view bare = Trim(*row);
  const size_t start = FindAttributes(bare);
  if (start == bare.size()) return "";
  absl::string_view before = bare.substr(0, start);
  if (separator.blanks()) {
    if (before.empty() || !IsBlank(before.back())) return "";
    before = Trim(before);
  } else {
    before = before.substr(0, before.find_last_not_of(' ') + 1);
    if (!absl::ConsumeSuffix(&before, separator.text)) return "";
  }
  if (FindSeparator(before, 0, separator) == before.size()) return "";
  *row = row->substr(0, before.end() - row->begin());
  return bare.substr(start);
}

// Blanks cut "2024-05-01 12:00:00 UTC" apart.
void JoinDates(Fields* fields) {
  for (size_t i = 0; i + 1 < fields->size() && fields->size() > 3; ++i) {
    Field& date = (*fields)[i];
    const auto next = fields->begin() + static_cast<ptrdiff_t>(i) + 1;
    if (next->quoted || date.quoted || !LooksLikeTimeOfDay(next->text))
      continue;
    auto last = next;
    for (; last != fields->end() && !last->quoted; ++last) {
      const absl::string_view joined(date.text.data(),
                                     last->text.end() - date.text.begin());
      // -10 is a weight, and -1000 a zone.
      const absl::string_view word = last->text;
      if ((last != next && !Listed(" am pm AM PM ", word) &&
           (!LooksLikeZone(word) || (word.size() < 5 && LooksNumeric(word)))) ||
          LooksNumeric(date.text) || !ParseAnyDate(joined)) {
        break;
      }
      date.text = joined;
    }
    fields->erase(next, last);
  }
}

}  // namespace

std::string Separator::Name() const {
  if (blanks()) return "blanks";
  if (text == kGaps) return "runs of spaces";
  if (text == "|" || text == kBoxBars) return "bars";
  return text == "\t"  ? "tabs"
         : text == ";" ? "semicolons"
         : text == "," ? "commas"
                       : Quote(text);
}

std::optional<Separator> ParseSeparator(absl::string_view flag) {
  constexpr size_t kLongest = 8;
  std::string text;
  if (flag == "tab" || flag == "space") {
    text = flag == "tab" ? "\t" : kBlanks;
  } else if (!absl::CUnescape(flag, &text)) {
    text = std::string(flag);
  }
  if (text.empty() || text.size() > kLongest ||
      text.find_first_of("\"\r\n") != kNone ||
      std::any_of(text.begin(), text.end(), absl::ascii_isalnum)) {
    return std::nullopt;
  }
  return Separator{text};
}

Quotes SplitFields(absl::string_view row, const Separator& separator,
                   Fields* fields) {
  fields->clear();
  const absl::string_view bar = separator.text;
  if (separator.framed) {
    row = Trim(row);
    if (FindSeparator(row, 0, separator) == 0) {
      row = absl::ClippedSubstr(row, bar.size());
      const size_t last = row.size() - std::min(row.size(), bar.size());
      row = row.substr(0, FindSeparator(row, last, separator));
    }
  }
  const absl::string_view attributes = TakeAttributes(&row, separator);
  const bool runs = separator.blanks() || bar == kGaps;
  Quotes quotes = Quotes::kSound;
  for (size_t start = 0; start <= row.size();) {
    size_t end = FindSeparator(row, start, separator);
    Field& field = fields->emplace_back();
    field.text = Trim({row.data() + start, end - start});
    if (absl::StartsWith(field.text, "\"")) {
      const size_t opening = field.text.data() - row.data();
      const size_t closing = FindClosingQuote(row, opening);
      if (closing == kNone) {
        fields->pop_back();
        return Quotes::kOpen;
      }
      end = FindSeparator(row, closing, separator);
      field.quoted = Trim(row.substr(closing + 1, end - closing - 1)).empty();
      if (field.quoted)
        field.inside = row.substr(opening + 1, closing - opening - 1);
      field.text = Trim(field.quoted ? field.inside
                                     : row.substr(opening, end - opening));
      if (!field.quoted) quotes = Quotes::kStray;
    }
    if (runs && !field.quoted && field.text.empty()) fields->pop_back();
    start = end + bar.size();
  }
  if (separator.blanks()) JoinDates(fields);
  if (!attributes.empty()) {
    fields->push_back({.text = attributes, .attributes = true});
  }
  return quotes;
}

void SplitLoosely(absl::string_view row, Fields* fields) {
  const size_t at = row.find_first_of(" \t,;");
  SplitFields(row,
              {std::string(1, at == kNone || IsBlank(row[at]) ? ' ' : row[at])},
              fields);
}

std::optional<absl::string_view> FirstQuotedRow(absl::string_view lines,
                                                const Separator& separator,
                                                bool more) {
  absl::string_view rest = lines;
  const absl::string_view first = TakeLine(&rest);
  Fields fields;
  if (FindByte(first, '"') == first.size() || IsComment(Trim(first)) ||
      SplitFields(first, separator, &fields) != Quotes::kOpen) {
    return first;
  }
  for (size_t count = 1; count < kMaxRowLines; ++count) {
    if (rest.empty()) return more ? std::nullopt : std::optional(first);
    const absl::string_view line = TakeLine(&rest);
    const absl::string_view row = lines.substr(0, line.end() - lines.begin());
    if (row.size() > kMaxLineBytes) break;
    if (!absl::StrContains(line, '"')) continue;
    const Quotes quotes = SplitFields(row, separator, &fields);
    if (quotes == Quotes::kSound) return row;
    if (quotes == Quotes::kStray) break;
  }
  return first;
}

size_t FindAttributes(absl::string_view row) {
  if (!absl::EndsWith(row, "}")) return row.size();
  return std::min(
      {row.find("{'"), row.find("{\""), row.find("{}"), row.size()});
}

void SplitAttributes(absl::string_view dictionary, Attributes* attributes) {
  absl::string_view rest = dictionary.substr(1, dictionary.size() - 2);
  // Takes the text up to a `stop` that is in no quotes or brackets.
  const auto take = [&rest](char stop) {
    size_t end = 0;
    char quote = '\0';
    for (int depth = 0;
         end < rest.size() && (rest[end] != stop || depth > 0 || quote != '\0');
         ++end) {
      const char c = rest[end];
      if (quote != '\0') {
        end += c == '\\';
        if (c == quote) quote = '\0';
      } else if (c == '\'' || c == '"') {
        quote = c;
      } else {
        depth += (c == '(' || c == '[' || c == '{') -
                 (c == ')' || c == ']' || c == '}');
      }
    }
    absl::string_view text = Trim(rest.substr(0, end));
    rest = absl::ClippedSubstr(rest, end + 1);
    // NumPy and pandas print np.float64(2.5) and Timestamp('2024-05-01').
    if ((absl::StartsWith(text, "np.") ||
         absl::StartsWith(text, "Timestamp(") ||
         absl::StartsWith(text, "Decimal(")) &&
        absl::ConsumeSuffix(&text, ")")) {
      text.remove_prefix(text.find('(') + 1);
    }
    const bool quoted =
        absl::StartsWith(text, "'") || absl::StartsWith(text, "\"");
    return std::string(quoted ? text.substr(1, text.find(text[0], 1) - 1)
                              : text);
  };
  attributes->clear();
  while (!rest.empty()) {
    std::string key = take(':');
    attributes->emplace_back(std::move(key), take(','));
  }
}

}  // namespace vane::formats
