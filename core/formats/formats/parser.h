#ifndef VANE_CORE_FORMATS_FORMATS_PARSER_H_
#define VANE_CORE_FORMATS_FORMATS_PARSER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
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

  // Checks the file as a whole.
  virtual absl::Status Finish() { return absl::OkStatus(); }

 protected:
  Sink& sink_;
  Context& context_;
};

absl::Status LineTooLong();

std::unique_ptr<Parser> NewSeqParser(Sink* sink);
std::unique_ptr<Parser> NewMetisParser(Sink* sink);
std::unique_ptr<Parser> NewMatrixMarketParser(Sink* sink);
std::unique_ptr<Parser> NewKonectParser(Sink* sink);
std::unique_ptr<Parser> NewDimacsParser(Sink* sink);
// `start` is the first bytes of the file.
std::unique_ptr<Parser> NewSifParser(absl::string_view start, Sink* sink);
std::unique_ptr<Parser> NewGraphmlParser(absl::string_view start, Sink* sink);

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
