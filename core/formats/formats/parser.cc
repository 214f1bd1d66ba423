#include "core/formats/formats/parser.h"

#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {

absl::Status Parser::ParsePart(absl::string_view) { return LineTooLong(); }

std::optional<absl::string_view> Parser::FirstRow(absl::string_view lines,
                                                  bool /*more*/) {
  return TakeLine(&lines);
}

absl::Status LineTooLong() {
  return Invalid("the line is too long: the limit is ", kMaxLineBytes,
                 " bytes (", kMaxLineBytes >> 20,
                 " MiB); put each edge on a line of its own");
}

absl::StatusOr<VertexId> ParseIndex(absl::string_view text, uint64_t count) {
  const std::optional<uint64_t> index = ParseDigits(text);
  if (index && *index >= 1 && *index <= count) return *index;
  if (text.empty()) return Invalid("an edge needs two vertices");
  return Invalid("vertex ", Quote(text), " is not a number from 1 to ", count,
                 ", as the header requires; correct one or the other");
}

}  // namespace vane::formats
