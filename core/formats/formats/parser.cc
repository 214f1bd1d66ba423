#include "core/formats/formats/parser.h"

#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {

absl::Status Parser::ParsePart(absl::string_view) { return LineTooLong(); }

std::optional<absl::string_view> Parser::FirstRow(absl::string_view lines,
                                                  bool /*more*/) {
  return TakeLine(&lines);
}

// Expat reads an unfinished tag anew at each call, so it gets many lines.
std::optional<absl::string_view> StreamParser::FirstRow(absl::string_view lines,
                                                        bool /*more*/) {
  const size_t end = lines.substr(0, kBlockBytes).rfind('\n');
  return end == absl::string_view::npos ? TakeLine(&lines)
                                        : lines.substr(0, end);
}

absl::Status StreamParser::Parse(absl::string_view rows) {
  return Feed(absl::StrCat(rows, "\n"), /*last=*/false);
}

absl::Status StreamParser::SkipOrStop(const absl::Status& status) {
  if (status.ok() ||
      (context_.options().skip_bad && context_.Reject(status).ok()))
    return absl::OkStatus();
  return absl::FailedPreconditionError(status.message());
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
