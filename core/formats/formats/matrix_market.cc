// Matrix Market's coordinate format: a banner, "rows columns entries", then
// "row column [value]". Every entry is an edge, whatever its value.

#include <memory>
#include <optional>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/parser.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

class MatrixMarketParser : public Parser {
 public:
  using Parser::Parser;

  absl::Status Parse(absl::string_view row) override {
    row = Trim(row);
    if (!sized_ && IsMatrixMarketBanner(row)) return CheckBanner(row);
    if (context_.SkipsLine(row)) return absl::OkStatus();
    if (!sized_) return ParseSize(row);
    if (++seen_ > entries_) {
      return Invalid("there are more than the ", entries_,
                     " entries that the size line announces; correct it");
    }
    VANE_ASSIGN_OR_RETURN(const VertexId u, ParseIndex(TakeWord(&row), rows_));
    VANE_ASSIGN_OR_RETURN(const VertexId v,
                          ParseIndex(TakeWord(&row), columns_));
    Details details{.symmetric = symmetric_};
    if (const absl::string_view value = TakeWord(&row); !value.empty()) {
      VANE_RETURN_IF_ERROR(sink_.weights().Read(value, &details));
    }
    VANE_RETURN_IF_ERROR(sink_.Add(u, v, details));
    if (!skew_ || !context_.graph().directed) return absl::OkStatus();
    if (details.weight) details.weight = -*details.weight;
    return sink_.Add(v, u, details);
  }

  absl::Status Finish() override {
    if (!sized_) return Invalid("the file is truncated before its size line");
    if (seen_ >= entries_) return absl::OkStatus();
    return Invalid("the file is truncated: its size line announces ", entries_,
                   " entries, but it has ", seen_);
  }

 private:
  absl::Status CheckBanner(absl::string_view banner) {
    for (absl::string_view word; !(word = TakeWord(&banner)).empty();) {
      skew_ |= absl::EqualsIgnoreCase(word, "skew-symmetric");
      symmetric_ |= absl::EqualsIgnoreCase(word, "symmetric") ||
                    absl::EqualsIgnoreCase(word, "hermitian");
      if (absl::EqualsIgnoreCase(word, "complex") && context_.wants_weights()) {
        return absl::FailedPreconditionError(
            "a complex number is no weight; pass --weight-column=none");
      }
      if (absl::EqualsIgnoreCase(word, "array") ||
          absl::EqualsIgnoreCase(word, "vector")) {
        return absl::FailedPreconditionError(
            "a dense array or a vector lists no edges; save the matrix in "
            "Matrix Market's coordinate format");
      }
    }
    return absl::OkStatus();
  }

  absl::Status ParseSize(absl::string_view row) {
    absl::string_view rest = row;
    const std::optional<uint64_t> rows = ParseDigits(TakeWord(&rest));
    const std::optional<uint64_t> columns = ParseDigits(TakeWord(&rest));
    const std::optional<uint64_t> entries = ParseDigits(TakeWord(&rest));
    if (!rows || !columns || !entries || !rest.empty()) {
      return absl::FailedPreconditionError(absl::StrCat(
          "expected a size line, \"rows columns entries\", but found ",
          Quote(row), "; for plain pairs pass --format=edgelist"));
    }
    rows_ = *rows;
    columns_ = *columns;
    entries_ = *entries;
    sized_ = true;
    if (rows_ != columns_) {
      context_.Note("the matrix is not square");
      sink_.SeparateSides();
    }
    return absl::OkStatus();
  }

  bool symmetric_ = false;
  bool skew_ = false;  // The mirrored entry has the opposite value.
  bool sized_ = false;
  uint64_t rows_ = 0;
  uint64_t columns_ = 0;
  uint64_t entries_ = 0;
  uint64_t seen_ = 0;
};

}  // namespace

bool IsMatrixMarketBanner(absl::string_view line) {
  const size_t marks = line.find_first_not_of('%');
  if (marks == 0 || marks == absl::string_view::npos) return false;
  line.remove_prefix(marks);
  if (!absl::EqualsIgnoreCase(TakeWord(&line), "MatrixMarket")) return false;
  const absl::string_view object = TakeWord(&line);
  return absl::EqualsIgnoreCase(object, "matrix") ||
         absl::EqualsIgnoreCase(object, "vector");
}

std::unique_ptr<Parser> NewMatrixMarketParser(Sink* sink) {
  return std::make_unique<MatrixMarketParser>(sink);
}

}  // namespace vane::formats
