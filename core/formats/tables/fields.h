#ifndef VANE_CORE_FORMATS_TABLES_FIELDS_H_
#define VANE_CORE_FORMATS_TABLES_FIELDS_H_

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"

// Rows and fields of separated text, quoted as in RFC 4180.
namespace vane::formats {

// Separators that stand for more than their own text.
inline constexpr char kBlanks[] = " ";   // Any run of spaces and tabs.
inline constexpr char kGaps[] = "  ";    // Two spaces or more.
inline constexpr char kBoxBars[] = "│";  // Any upright line of a drawn table.

struct Separator {
  bool blanks() const { return text.size() == 1 && text[0] == kBlanks[0]; }
  // For messages.
  std::string Name() const;
  bool operator==(const Separator&) const = default;

  std::string text = kBlanks;
  bool framed = false;  // It also starts and ends each row.
};

// For the value of --separator. Null if that is empty or unusable.
std::optional<Separator> ParseSeparator(absl::string_view flag);

struct Field {
  absl::string_view text;    // Trimmed, and without its outer quotes.
  absl::string_view inside;  // All that is between the quotes.
  bool quoted = false;
  bool literal = false;     // `text` is a name exactly, whatever it holds.
  bool attributes = false;  // A dictionary, as NetworkX ends a row with.
  bool absent = false;      // A record lacks this key.
};

using Fields = std::vector<Field>;

enum class Quotes {
  kSound,
  kOpen,   // The row ends inside quotes.
  kStray,  // Text follows a closing quote; that field is taken as written.
};

// A dictionary at the end of the row is one field, and so is a date with its
// time of day.
Quotes SplitFields(absl::string_view row, const Separator& separator,
                   Fields* fields);

// For formats that call for blanks, but are also met with commas or semicolons:
// splits trimmed `row` at the first of these in it.
void SplitLoosely(absl::string_view row, Fields* fields);

// Parser::FirstRow for separated text. A quote that does not close soundly
// within the limits joins no lines, so it cannot swallow the rows after it.
std::optional<absl::string_view> FirstQuotedRow(absl::string_view lines,
                                                const Separator& separator,
                                                bool more);

// Where a dictionary starts that ends trimmed `row`, or else the row's size.
size_t FindAttributes(absl::string_view row);

// The keys and values of an edge or a node.
using Attributes = std::vector<std::pair<std::string, std::string>>;

// Those of a Python dictionary, without their quotes.
void SplitAttributes(absl::string_view dictionary, Attributes* attributes);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_FIELDS_H_
