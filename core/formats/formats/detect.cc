// The order of evidence: --format, a line by which the file declares itself,
// the file's name, and last the look of its rows.

#include "core/formats/formats/detect.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "core/formats/formats/foreign.h"
#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/layout.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// How long detection waits for a pipe's next bytes, and for all of them.
constexpr absl::Duration kPipePause = absl::Milliseconds(50);
constexpr absl::Duration kPipePatience = absl::Milliseconds(500);

// The first whole lines of a text.
struct Sample {
  absl::string_view text;
  // The same, or the start of a first line that is too long to hold.
  absl::string_view start;
  size_t lines = 0;
  size_t lines_above = 0;                   // The first row.
  std::vector<absl::string_view> comments;  // Those above the first row.
  std::vector<absl::string_view> rows;      // Trimmed, and not blank.
  bool more = false;                        // Waiting could make it longer.
  bool whole = false;                       // It is all of the text.
};

Sample TakeSample(const LineBuffer& buffer, bool names) {
  Sample sample;
  absl::string_view rest = buffer.lines();
  for (; !rest.empty() && sample.lines < kSampleLines; ++sample.lines) {
    const absl::string_view line = Trim(TakeLine(&rest));
    if (names ? IsCommentAmongNames(line) : IsComment(line)) {
      if (sample.rows.empty()) sample.comments.push_back(line);
    } else if (!line.empty()) {
      if (sample.rows.empty()) sample.lines_above = sample.lines;
      sample.rows.push_back(line);
    }
  }
  sample.text = buffer.lines().substr(0, buffer.lines().size() - rest.size());
  sample.start = sample.text.empty() ? buffer.held() : sample.text;
  sample.more = buffer.can_fill() && sample.lines < kSampleLines;
  sample.whole = buffer.ended() && buffer.status().ok() && rest.empty();
  return sample;
}

std::optional<Format> DeclaredFormat(const Sample& sample, bool hashes) {
  const absl::string_view start = Trim(sample.start);
  if (IsExportHeader(start.substr(0, start.find('\n'))))
    return Format::kEdgeList;
  if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(start), "<") &&
      absl::StrContains(start, "<graphml")) {
    return Format::kGraphml;
  }
  for (absl::string_view comment : sample.comments) {
    if (IsMatrixMarketBanner(comment)) return Format::kMatrixMarket;
    if (IsKonectBanner(comment)) return Format::kKonect;
  }
  const auto first =
      std::find_if_not(sample.rows.begin(), sample.rows.end(), IsDimacsComment);
  if (!hashes && first != sample.rows.end() && IsDimacsProblem(*first)) {
    return Format::kDimacs;
  }
  return std::nullopt;
}

// Rows such as "1 4 5" are also weighted edges at vertex 1, so the rows alone
// never make a sequence.
absl::StatusOr<bool> LooksLikeSeq(const Sample& sample) {
  absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> inserted;
  const bool declared =
      std::any_of(sample.comments.begin(), sample.comments.end(), IsSeqHeader);
  size_t rows = 0;  // Other than the weights of vertices.
  size_t undone = 0;
  size_t deletes = 0;
  size_t others = 0;
  for (absl::string_view row : sample.rows) {
    const absl::string_view operation = TakeWord(&row);
    absl::string_view u = TakeWord(&row);
    absl::string_view v = TakeWord(&row);
    if (u.empty() && declared && inserted.empty()) continue;
    ++rows;
    if (operation != "0" && operation != "1" && ParseDigits(operation)) {
      return false;
    }
    if (v.empty() || !ParseDigits(operation)) {
      ++others;
      continue;
    }
    if (v < u) std::swap(u, v);
    if (operation == "1") inserted.emplace(u, v);
    deletes += operation == "0";
    undone += operation == "0" && inserted.contains({u, v});
  }
  if (2 * others >= rows) return false;
  if (declared) return true;
  // A matrix of ones and zeros gets a refusal of its own.
  const bool binary =
      rows > 2 &&
      std::all_of(sample.rows.begin(), sample.rows.end(), [](auto row) {
        while (!row.empty()) {
          const absl::string_view word = TakeWord(&row);
          if (word != "0" && word != "1") return false;
        }
        return true;
      });
  if (!binary && others == 0 && undone > 0 && 2 * undone >= deletes) {
    return Invalid(
        "every row starts with 1 or 0, so these may be inserts and "
        "deletes, or weighted edges; pass --format=seq or "
        "--format=edgelist");
  }
  return false;
}

size_t CountWords(absl::string_view row) {
  size_t count = 0;
  while (!TakeWord(&row).empty()) ++count;
  return count;
}

bool IsOnlyPairs(const Sample& sample) {
  return sample.rows.size() > 1 &&
         std::all_of(
             sample.rows.begin(), sample.rows.end(),
             [](absl::string_view row) { return CountWords(row) == 2; });
}

struct Choice {
  Format format;
  absl::string_view reason;
};

// For a sample with at least one row, whose name says a table or nothing.
absl::StatusOr<Choice> ChooseByLook(const Hints& hints, const Sample& sample,
                                    const Context& context) {
  constexpr absl::string_view kReason = "by its content; --format overrides";
  if (!hints.named) {
    VANE_ASSIGN_OR_RETURN(const bool seq, LooksLikeSeq(sample));
    if (seq) return Choice{Format::kSeq, kReason};
    const MetisLikeness metis =
        context.hashes() ? MetisLikeness::kContrary
                         : CompareWithMetis(sample.text, sample.whole);
    if (metis == MetisLikeness::kLike) return Choice{Format::kMetis, kReason};
    if (metis == MetisLikeness::kAmbiguous) {
      return Invalid(
          "this is valid both as METIS and as an edge list; pass "
          "--format=metis or --format=edgelist");
    }
  }
  // NetworkX starts an adjacency list with the command and the time.
  const bool networkx = sample.comments.size() > 1 &&
                        absl::StartsWith(sample.comments[1], "# GMT ");
  const AdjacencyLikeness adjacency =
      networkx ? AdjacencyLikeness::kClear
               : CompareWithAdjacency(sample.rows, context.names());
  if (adjacency == AdjacencyLikeness::kUnlike) return Choice{Format::kEdgeList};
  if (adjacency == AdjacencyLikeness::kLikely) {
    context.Warn(absl::StrCat(
        "the rows differ in length, so ", Quote(sample.rows[0]),
        " was read as an adjacency list: a vertex and its neighbours; pass "
        "--format=adjlist to confirm, or --format=edgelist"));
  }
  return Choice{Format::kAdjacency, kReason};
}

absl::StatusOr<Choice> ChooseFormat(const Hints& hints, const Sample& sample,
                                    const Context& context) {
  if (hints.given) return Choice{*hints.given, "as --format says"};
  if (const auto declared = DeclaredFormat(sample, context.hashes())) {
    return Choice{*declared, "by its header"};
  }
  // An array of edges is often called JSON Lines too.
  const auto json =
      JsonFormat(sample.rows, sample.start, hints.named == Format::kJson);
  if (hints.named == Format::kJsonLines &&
      !(json && absl::StartsWith(Trim(sample.start), "[")))
    return Choice{*hints.named, "by its name"};
  if (json) return Choice{*json, "by its content; --format overrides"};
  VANE_RETURN_IF_ERROR(RefuseForeignText(hints.path, sample.start));
  if (hints.named == Format::kMetis && IsOnlyPairs(sample) &&
      CompareWithMetis(sample.text, sample.whole) == MetisLikeness::kContrary) {
    return Invalid(
        "the name says METIS, but the lines are pairs that do not form a METIS "
        "graph; pass --format=edgelist or --format=metis");
  }
  if (hints.named && !IsTable(*hints.named)) {
    return Choice{*hints.named, "by its name"};
  }
  // These flags have a meaning only for a table.
  if (sample.rows.empty() || hints.columns || context.options().header) {
    return Choice{Format::kEdgeList};
  }
  return ChooseByLook(hints, sample, context);
}

// The first flag that is given and has no meaning for the format, or else
// empty.
absl::string_view MisplacedFlag(Format format, const Context& context) {
  const ReadOptions& options = context.options();
  const bool numbered = format == Format::kMetis || format == Format::kKonect ||
                        format == Format::kMatrixMarket ||
                        format == Format::kDimacs;
  const bool columns = IsTable(format) || format >= Format::kGraphml;
  const auto names = [](const std::string& column) {
    return !column.empty() && column != "none";
  };
  const std::pair<absl::string_view, bool> flags[] = {
      {"--columns",
       !options.columns.empty() && (!columns || format == Format::kGraphml)},
      {"--names", numbered && context.hashes()},
      {"--bipartite", format == Format::kMetis && options.bipartite},
      {"--time-column", !columns && names(options.time_column)},
      {"--weight-column", !columns && names(options.weight_column)},
      {"--action-column", !columns && names(options.action_column)},
      {"--direction-column", !columns && names(options.direction_column)},
      {"--id-attribute", !options.id_attribute.empty() &&
                             format != Format::kGraphml &&
                             format != Format::kJson}};
  for (const auto& [flag, misplaced] : flags) {
    if (misplaced) return flag;
  }
  return "";
}

// Null if the sample is too short to tell.
absl::StatusOr<std::unique_ptr<Parser>> ParserFor(const Hints& hints,
                                                  const Sample& sample,
                                                  Sink* sink) {
  const Context& context = sink->context();
  // JSON may open with a bracket on a line of its own.
  if (sample.more && (sample.rows.empty() ||
                      (sample.rows.size() == 1 && sample.rows[0].size() == 1)))
    return nullptr;
  VANE_ASSIGN_OR_RETURN(const Choice choice,
                        ChooseFormat(hints, sample, context));
  const absl::string_view title = Title(choice.format);
  if (const auto flag = MisplacedFlag(choice.format, context); !flag.empty()) {
    return Invalid(flag, " does not apply to the ", title,
                   " format; leave it out, or pass another --format");
  }
  if (IsTable(choice.format)) {
    VANE_ASSIGN_OR_RETURN(std::optional<Layout> layout,
                          DetectLayout({sample.text, sample.more, sample.whole},
                                       hints.columns, sink));
    if (!layout) return nullptr;
    return NewTableParser(*std::move(layout), sink);
  }
  context.Note(absl::StrCat(title, ", ", choice.reason));
  switch (choice.format) {
    case Format::kSeq:
      return NewSeqParser(sink);
    case Format::kMetis:
      return NewMetisParser(sink);
    case Format::kMatrixMarket:
      return NewMatrixMarketParser(sink);
    case Format::kKonect:
      return NewKonectParser(sink);
    case Format::kDimacs:
      return NewDimacsParser(sink);
    case Format::kAdjacency:
      return NewAdjacencyParser(sample.rows, sink);
    case Format::kSif:
      return NewSifParser(sample.start, sink);
    case Format::kGraphml:
      return NewGraphmlParser(sink);
    default:
      return NewJsonParser(choice.format, sink);
  }
}

}  // namespace

absl::StatusOr<Hints> GatherHints(const std::string& path, const Load& load) {
  const ReadOptions& options = load.options;
  Hints hints{.path = path, .named = FormatOfPath(path)};
  if (!options.format.empty() && options.format != "auto") {
    VANE_ASSIGN_OR_RETURN(hints.given, FormatNamed(options.format));
  }
  if (!options.columns.empty()) {
    VANE_ASSIGN_OR_RETURN(hints.columns, ColumnChoice::Parse(options.columns));
  }
  if (!options.separator.empty() && !ParseSeparator(options.separator)) {
    return Invalid(
        "--separator takes a character other than a quote or a line break, or "
        "tab or space, not ",
        Quote(options.separator));
  }
  const auto given = [](const std::string& column) {
    return !column.empty() && column != "none";
  };
  if (given(options.time_column) && !load.graph.times) {
    return Invalid("--time-column needs a graph that was created with --times");
  }
  if (given(options.weight_column) && !load.graph.weights) {
    return Invalid(
        "--weight-column needs a graph that was created with --weights");
  }
  VANE_RETURN_IF_ERROR(TimeReader::CheckFlags(options));
  VANE_RETURN_IF_ERROR(WeightReader::CheckFlags(options));
  return hints;
}

absl::StatusOr<std::unique_ptr<Parser>> ChooseParser(const Hints& hints,
                                                     Source* pipe,
                                                     LineBuffer* text,
                                                     Sink* sink) {
  Context& context = sink->context();
  const absl::Time deadline = absl::Now() + kPipePatience;
  const auto flows = [&] {
    return pipe == nullptr ||
           pipe->StirsWithin(absl::Now() < deadline ? kPipePause
                                                    : absl::ZeroDuration());
  };
  while (true) {
    const Sample sample = TakeSample(*text, context.names());
    if (sample.rows.empty() && sample.lines > 0 && !sample.more &&
        !sample.whole && !DeclaredFormat(sample, /*hashes=*/false)) {
      // Comments fill the whole sample. Make room for a row.
      context.CountComments(sample.comments.size());
      context.Advance(sample.lines);
      text->Consume(sample.text.size());
      continue;
    }
    const bool judged = !sample.more || sample.rows.empty() || !flows();
    if (judged) {
      auto parser = ParserFor(hints, sample, sink);
      if (!parser.ok() &&
          !absl::StartsWith(parser.status().message(), "line ")) {
        return Within(
            absl::StrCat("line ", context.line() + sample.lines_above),
            parser.status());
      }
      if (!parser.ok() || *parser != nullptr) return parser;
    }
    // Judge again only when there is another line.
    do {
      text->Fill();
    } while (judged && text->can_fill() &&
             text->lines().size() == sample.text.size());
  }
}

}  // namespace vane::formats
