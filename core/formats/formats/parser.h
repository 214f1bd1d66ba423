#ifndef VANE_CORE_FORMATS_FORMATS_PARSER_H_
#define VANE_CORE_FORMATS_FORMATS_PARSER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/formats/formats/format.h"
#include "core/formats/sink.h"

namespace vane::formats {

// Turns the lines of one format into edges for a Sink. An error gives only the
// cause, and the reader adds the place. INVALID_ARGUMENT means a bad line: the
// reader takes back what the line added, and may go on.
class Parser {
 public:
  // `sink` outlives the parser.
  explicit Parser(Sink* sink) : sink_(*sink), context_(sink->context()) {}
  virtual ~Parser() = default;

  // `row` lacks its '\n'.
  virtual absl::Status Parse(absl::string_view row) = 0;

  // Takes the words of a line that is too long to hold, a part at a time; Parse
  // gets the last part. Most formats refuse.
  virtual absl::Status ParsePart(absl::string_view part);

  // The first row of `lines`, which is more than one line if a quote holds line
  // breaks. Null if that depends on lines yet to come and `more` may.
  virtual std::optional<absl::string_view> FirstRow(absl::string_view lines,
                                                    bool more);

  // Takes rows from the front of `lines` by a faster way than Parse, until the
  // sink holds `limit` edges or a row might need a note, a warning or an error.
  virtual void TakePlainRows(size_t /*limit*/, absl::string_view* /*lines*/) {}

  // Whether a part need not end after a word.
  virtual bool TakesAnyPart() const { return false; }

  // Checks the file as a whole.
  virtual absl::Status Finish() { return absl::OkStatus(); }

 protected:
  Sink& sink_;
  Context& context_;
};

// A parser for a format in which line breaks mean nothing.
class StreamParser : public Parser {
 public:
  using Parser::Parser;

  std::optional<absl::string_view> FirstRow(absl::string_view lines,
                                            bool more) final;
  absl::Status Parse(absl::string_view rows) final;
  absl::Status ParsePart(absl::string_view part) final {
    return Feed(part, false);
  }
  bool TakesAnyPart() const final { return true; }
  absl::Status Finish() final { return Feed("", /*last=*/true); }

 protected:
  // Takes the next text. Unless it fails, it leaves the context's line as it
  // was.
  virtual absl::Status Feed(absl::string_view text, bool last) = 0;
  // For the outcome of one edge: skips a bad one if the flags say so, and else
  // makes its error final, since the edges before it in the text must stay.
  absl::Status SkipOrStop(const absl::Status& status);
};

absl::Status LineTooLong();

// The first rows of a file, trimmed.
using Rows = absl::Span<const absl::string_view>;

std::unique_ptr<Parser> NewSeqParser(Sink* sink);
std::unique_ptr<Parser> NewMetisParser(Sink* sink);
std::unique_ptr<Parser> NewMatrixMarketParser(Sink* sink);
std::unique_ptr<Parser> NewKonectParser(Sink* sink);
std::unique_ptr<Parser> NewDimacsParser(Sink* sink);
// `start` is the first bytes of the file.
std::unique_ptr<Parser> NewSifParser(absl::string_view start, Sink* sink);
std::unique_ptr<Parser> NewGraphmlParser(Sink* sink);
std::unique_ptr<Parser> NewJsonParser(Format format, Sink* sink);
// `rows` show the separator.
std::unique_ptr<Parser> NewAdjacencyParser(Rows rows, Sink* sink);

// Which of the two kinds of JSON a file is. Null if it does not start as JSON
// does and is not `named` so.
std::optional<Format> JsonFormat(Rows rows, absl::string_view start,
                                 bool named);

enum class AdjacencyLikeness { kUnlike, kLikely, kClear };
AdjacencyLikeness CompareWithAdjacency(Rows rows, bool names);

// METIS files carry no mark, so one without its extension has to be told from
// an edge list by its numbers.
enum class MetisLikeness {
  kContrary,   // It breaks the format's rules.
  kUnclear,    // It breaks none, but shows too little.
  kLike,       // Its lists agree with the header and with each other.
  kAmbiguous,  // They do, but every line is also a pair.
};
// `sample` is the first whole lines of a file; `whole` if it is all of them.
MetisLikeness CompareWithMetis(absl::string_view sample, bool whole);

// Whether `line` is the one by which a format declares itself.
bool IsMatrixMarketBanner(absl::string_view line);
bool IsKonectBanner(absl::string_view line);
bool IsDimacsProblem(absl::string_view line);
bool IsSeqHeader(absl::string_view line);

bool IsDimacsComment(absl::string_view line);

// An id that a header bounds: 1 to `count`.
absl::StatusOr<VertexId> ParseIndex(absl::string_view text, uint64_t count);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FORMATS_PARSER_H_
