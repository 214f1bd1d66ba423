// DIMACS: "c comment", "p problem vertices edges", then "a u v weight" (.gr) or
// "e u v" (colouring). PACE's .gr files have the same header and bare pairs.

#include <memory>
#include <optional>
#include <string>

#include "absl/strings/ascii.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/parser.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

struct Problem {
  uint64_t vertices = 0;
  uint64_t edges = 0;
};

// Removes the letter that gives a line's kind. '\0' if there is none.
char TakeKind(absl::string_view* line) {
  absl::string_view rest = *line;
  const absl::string_view word = TakeWord(&rest);
  if (word.size() != 1 || !absl::ascii_isalpha(word[0])) return '\0';
  *line = rest;
  return absl::ascii_tolower(word[0]);
}

std::optional<Problem> ParseProblem(absl::string_view line) {
  if (TakeKind(&line) != 'p') return std::nullopt;
  const absl::string_view name = TakeWord(&line);
  const std::optional<uint64_t> vertices = ParseDigits(TakeWord(&line));
  const std::optional<uint64_t> edges = ParseDigits(TakeWord(&line));
  if (!vertices || !edges || !absl::ascii_isalpha(name[0]) || name == "cnf") {
    return std::nullopt;
  }
  return Problem{*vertices, *edges};
}

class DimacsParser : public Parser {
 public:
  using Parser::Parser;

  absl::Status Parse(absl::string_view row) override {
    row = Trim(row);
    if (context_.SkipsLine(row)) return absl::OkStatus();
    if (IsDimacsComment(row)) {
      context_.CountComments(1);
      return absl::OkStatus();
    }
    if (!problem_) return Start(row);
    absl::string_view rest = row;
    const char kind = TakeKind(&rest);
    // These describe a vertex.
    if (kind == 'n' || kind == 'v') return absl::OkStatus();
    if (kind != 'a' && kind != 'e' && kind != '\0') {
      return Invalid("expected \"a U V WEIGHT\" or \"e U V\", but found ",
                     Quote(row), "; correct the line, or pass --skip-bad");
    }
    undirected_ = kind == 'e';
    const uint64_t count = problem_->vertices;
    VANE_ASSIGN_OR_RETURN(const VertexId u, ParseIndex(TakeWord(&rest), count));
    VANE_ASSIGN_OR_RETURN(const VertexId v, ParseIndex(TakeWord(&rest), count));
    Details details{.symmetric = kind != 'a', .maybe_mirrored = kind != 'a'};
    // An arc of a flow problem has bounds before its cost.
    absl::string_view weight;
    while (!Trim(rest).empty()) weight = TakeWord(&rest);
    if (!weight.empty()) {
      VANE_RETURN_IF_ERROR(sink_.weights().Read(weight, &details));
    }
    return sink_.Add(u, v, details);
  }

  absl::Status Finish() override {
    const uint64_t updates = sink_.count();
    if (!problem_) return Invalid("the file is truncated before its p line");
    if (updates == problem_->edges) return absl::OkStatus();
    const std::string counts =
        absl::StrCat("the p line announces ", problem_->edges,
                     " edges, but the file has ", updates);
    // Some writers count an "e" line once for each end.
    if (updates < problem_->edges &&
        !(undirected_ && 2 * updates == problem_->edges)) {
      return Invalid("the file is truncated: ", counts);
    }
    context_.Note(counts);
    return absl::OkStatus();
  }

 private:
  absl::Status Start(absl::string_view row) {
    problem_ = ParseProblem(row);
    if (problem_) return absl::OkStatus();
    return absl::FailedPreconditionError(absl::StrCat(
        "expected a DIMACS problem line, \"p sp VERTICES EDGES\", but found ",
        Quote(row), "; if this is not DIMACS, pass --format"));
  }

  std::optional<Problem> problem_;
  bool undirected_ = false;
};

}  // namespace

bool IsDimacsComment(absl::string_view line) { return TakeKind(&line) == 'c'; }

bool IsDimacsProblem(absl::string_view line) {
  return ParseProblem(line).has_value();
}

std::unique_ptr<Parser> NewDimacsParser(Sink* sink) {
  return std::make_unique<DimacsParser>(sink);
}

}  // namespace vane::formats
