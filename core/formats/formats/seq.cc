// Update sequences as DynGraphLab's programs read them: "# vertices updates",
// then "1 u v" to insert and "0 u v" to delete. Published files have wrong
// counts, so they are ignored. A third number in the header announces a line
// with a weight for each vertex. `vane watch` adds a time and a weight to an
// insert. A delete may have a time, which counts under Repeats::kLatest.

#include <memory>
#include <optional>

#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/parser.h"
#include "core/formats/tables/fields.h"
#include "core/formats/text.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {
namespace {

// The lines of vertex weights that a header announces. Null if it is none.
std::optional<uint64_t> ParseSeqHeader(absl::string_view line) {
  if (!absl::ConsumePrefix(&line, "#")) return std::nullopt;
  const std::optional<uint64_t> vertices = ParseDigits(TakeWord(&line));
  if (!vertices || !ParseDigits(TakeWord(&line))) return std::nullopt;
  const absl::string_view weighted = Trim(line);
  if (weighted.empty() || weighted == "0") return 0;
  if (weighted == "1" || weighted == "10" || weighted == "11") return vertices;
  return std::nullopt;
}

class SeqParser : public Parser {
 public:
  using Parser::Parser;

  absl::Status Parse(absl::string_view row) override {
    row = Trim(row);
    if (sink_.count() == 0) {
      vertex_weights_ = ParseSeqHeader(row).value_or(vertex_weights_);
    }
    if (context_.SkipsLine(row)) return absl::OkStatus();
    if (vertex_weights_ > 0 && sink_.count() == 0 && LooksNumeric(row)) {
      --vertex_weights_;
      context_.Note("skipped the weights of the vertices");
      return absl::OkStatus();
    }
    SplitLoosely(row, &fields_);
    if (fields_.size() < 3 ||
        (fields_[0].text != "0" && fields_[0].text != "1")) {
      return Invalid(
          "expected \"1 U V\" to insert or \"0 U V\" to delete, "
          "but found ",
          Quote(row), "; for plain pairs pass --format=edgelist");
    }
    Details details{.removal = fields_[0].text == "0"};
    if (!details.removal || context_.timed_deletes())
      VANE_RETURN_IF_ERROR(ReadValues(&details));
    return sink_.Add(fields_[1], fields_[2], details);
  }

  void TakePlainRows(size_t limit, absl::string_view* lines) override {
    sink_.AddPlainRows({.operation = true}, limit, lines);
  }

 private:
  absl::Status ReadValues(Details* details) {
    size_t size = 3;
    while (size < fields_.size() && !IsComment(fields_[size].text)) ++size;
    if (size == 3) return absl::OkStatus();
    const absl::string_view first = fields_[3].text;
    if (details->removal) return sink_.times().Read(first, details);
    if (size > 4) {
      VANE_RETURN_IF_ERROR(sink_.times().Read(first, details));
      return sink_.weights().Read(fields_[4].text, details);
    }
    // A lone number is a weight, unless it can only be meant as a time.
    const GraphOptions& graph = context_.graph();
    const bool events = graph.repeats != Repeats::kReplace || graph.event_clock;
    const bool time =
        ParseAnyDate(first) || !context_.options().time_format.empty() ||
        !context_.options().time_unit.empty() ||
        (!context_.wants_weights() && (events || LooksLikeEpoch(first)));
    return time ? sink_.times().Read(first, details)
                : sink_.weights().Read(first, details);
  }

  Fields fields_;
  uint64_t vertex_weights_ = 0;  // Lines of them that are yet to come.
};

}  // namespace

bool IsSeqHeader(absl::string_view line) {
  return ParseSeqHeader(line).has_value();
}

std::unique_ptr<Parser> NewSeqParser(Sink* sink) {
  return std::make_unique<SeqParser>(sink);
}

}  // namespace vane::formats
