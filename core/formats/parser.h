#ifndef VANE_CORE_FORMATS_PARSER_H_
#define VANE_CORE_FORMATS_PARSER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/edges/edges.h"
#include "core/formats/plain_rows.h"
#include "core/formats/reader.h"
#include "core/graph/batch.h"

namespace vane::formats {

// What the parts of one reader share.
class Context {
 public:
  Context(std::string file, ReadOptions options);

  const std::string& file() const { return file_; }
  const ReadOptions& options() const { return options_; }

  // The number of the line being read, from 1.
  uint64_t line() const { return line_; }
  void Advance(uint64_t lines) { line_ += lines; }

  void Note(absl::string_view text) const;
  // Whether `line` is blank or a comment, which is then counted.
  bool SkipsLine(absl::string_view line);
  void CountComments(uint64_t count) { comments_ += count; }
  uint64_t comments() const { return comments_; }

  // ParseId, with names in a Windows code page made UTF-8 first.
  absl::StatusOr<VertexId> Id(absl::string_view text);
  // From now on, Id adds a name to `names` and returns its index.
  void KeepNamesIn(NameList* names) { names_ = names; }

 private:
  std::string file_;
  ReadOptions options_;
  NameList* names_ = nullptr;
  uint64_t line_ = 1;
  uint64_t comments_ = 0;
  bool saw_utf8_ = false;  // In a name that is not ASCII.
  bool noted_code_page_ = false;
  bool noted_lookalike_ = false;
};

// Turns the lines of one format into updates. An error gives only the cause.
// The reader adds the place, takes back what the line added, and may go on.
class Parser {
 public:
  virtual ~Parser() = default;

  // `row` lacks its '\n'.
  virtual absl::Status Parse(absl::string_view row, Batch* batch) = 0;

  // Takes the words of a line that is too long to hold, a part at a time; Parse
  // gets the last part. Most formats refuse.
  virtual absl::Status ParsePart(absl::string_view part, Batch* batch);

  // The first row of `lines`, which is more than one line if a quote holds line
  // breaks. Null if that depends on lines yet to come and `more` may.
  virtual std::optional<absl::string_view> FirstRow(absl::string_view lines,
                                                    bool more);

  // The shape of the rows that the reader may now take without Parse, if any.
  virtual const PlainShape* plain_shape() const { return nullptr; }

  // Checks the file as a whole, which gave `updates` in all.
  virtual absl::Status Finish(uint64_t /*updates*/) { return absl::OkStatus(); }
};

absl::Status LineTooLong();

// `context` outlives the parser.
std::unique_ptr<Parser> NewSeqParser(Context* context);
std::unique_ptr<Parser> NewMetisParser(Context* context);
std::unique_ptr<Parser> NewMatrixMarketParser(Context* context);
std::unique_ptr<Parser> NewKonectParser(Context* context);
std::unique_ptr<Parser> NewDimacsParser(Context* context);

// Whether `line` is the one by which a format declares itself.
bool IsMatrixMarketBanner(absl::string_view line);
bool IsKonectBanner(absl::string_view line);
bool IsDimacsProblem(absl::string_view line);

bool IsDimacsComment(absl::string_view line);

// An id that a header bounds: 1 to `count`.
absl::StatusOr<VertexId> ParseIndex(absl::string_view text, uint64_t count);

// Added to the ids of a bipartite graph's second side. It is round so that the
// file's own id stays legible.
inline constexpr VertexId kSecondSide = 1'000'000'000'000;
absl::Status SeparateSides(VertexId first, VertexId* second);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_PARSER_H_
