#include "core/formats/parser.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/decode.h"
#include "core/formats/ids.h"
#include "core/formats/limits.h"
#include "core/formats/names.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// CC leads the combining accents, U+0300 to U+033F.
bool HasLookalike(absl::string_view utf8) {
  return absl::StrContains(utf8, '\xCC') || absl::StrContains(utf8, "\xC2\xA0");
}

}  // namespace

Context::Context(std::string file, ReadOptions options)
    : file_(std::move(file)), options_(std::move(options)) {}

void Context::Note(absl::string_view text) const {
  if (options_.note) options_.note(absl::StrCat(file_, ": ", text));
}

bool Context::SkipsLine(absl::string_view line) {
  line = Trim(line);
  if (!IsComment(line)) return line.empty();
  CountComments(1);
  return true;
}

absl::StatusOr<VertexId> Context::Id(absl::string_view text) {
  if (names_ != nullptr) {
    VANE_ASSIGN_OR_RETURN(const std::string name, IsEscapedName(text)
                                                      ? UnescapeName(text)
                                                      : std::string(text));
    names_->Add(name);
    return names_->size() - 1;
  }
  if (!options_.names ||
      std::all_of(text.begin(), text.end(), absl::ascii_isascii)) {
    return ParseId(text, options_.names);
  }
  if (IsUtf8(text)) {
    saw_utf8_ = true;
    if (HasLookalike(text) && !std::exchange(noted_lookalike_, true)) {
      Note(absl::StrCat("line ", line_, ": ", Quote(text),
                        " has a combining accent or a no-break space, so it is "
                        "another vertex than the same name typed without"));
    }
    return HashName(text);
  }
  if (saw_utf8_) {
    return Invalid("name ", Quote(text),
                   " is not UTF-8 as those above it are; correct it, or name "
                   "the file's encoding with --encoding");
  }
  VANE_ASSIGN_OR_RETURN(const std::string name, Windows1252ToUtf8(text));
  if (!std::exchange(noted_code_page_, true)) {
    Note(absl::StrCat("line ", line_,
                      ": names that are not UTF-8 are read as Windows-1252, "
                      "such as ",
                      Quote(name), "; --encoding overrides"));
  }
  return ParseId(Trim(name), /*names=*/true);
}

absl::Status Parser::ParsePart(absl::string_view, Batch*) {
  return LineTooLong();
}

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

absl::Status SeparateSides(VertexId first, VertexId* second) {
  if (std::max(first, *second) >= kSecondSide) {
    return Invalid("the ids of a bipartite graph must be under ", kSecondSide,
                   "; pass --format=edgelist to keep them as written");
  }
  *second += kSecondSide;
  return absl::OkStatus();
}

}  // namespace vane::formats
