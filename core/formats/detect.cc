// The order of evidence: --format, a line by which the file declares itself,
// the file's name, and last the look of its rows.

#include "core/formats/detect.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/formats/layout.h"
#include "core/formats/limits.h"
#include "core/formats/metis.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// The first whole lines of a text.
struct Sample {
  absl::string_view text;
  size_t lines = 0;
  std::vector<absl::string_view> comments;  // Those above the first row.
  std::vector<absl::string_view> rows;      // Trimmed, and not blank.
  bool more = false;                        // Waiting could make it longer.
  bool whole = false;                       // It is all of the text.
};

Sample TakeSample(const LineBuffer& buffer) {
  Sample sample;
  absl::string_view rest = buffer.lines();
  for (; !rest.empty() && sample.lines < kSampleLines; ++sample.lines) {
    const absl::string_view line = Trim(TakeLine(&rest));
    if (IsComment(line)) {
      if (sample.rows.empty()) sample.comments.push_back(line);
    } else if (!line.empty()) {
      sample.rows.push_back(line);
    }
  }
  sample.text = buffer.lines().substr(0, buffer.lines().size() - rest.size());
  sample.more = buffer.can_fill() && sample.lines < kSampleLines;
  sample.whole = buffer.ended() && buffer.status().ok() && rest.empty();
  return sample;
}

std::optional<Format> DeclaredFormat(const Sample& sample, bool names) {
  for (absl::string_view comment : sample.comments) {
    if (IsMatrixMarketBanner(comment)) return Format::kMatrixMarket;
    if (IsKonectBanner(comment)) return Format::kKonect;
  }
  const auto first =
      std::find_if_not(sample.rows.begin(), sample.rows.end(), IsDimacsComment);
  if (!names && first != sample.rows.end() && IsDimacsProblem(*first)) {
    return Format::kDimacs;
  }
  return std::nullopt;
}

// Other graph formats would pass for titles, or for names.
absl::Status RefuseForeignFormat(const Sample& sample) {
  constexpr std::pair<absl::string_view, absl::string_view> kStarts[] = {
      {"<?xml", "XML"},        {"<graphml", "GraphML"},
      {"<gexf", "GEXF"},       {"<!doctype", "a web page"},
      {"<html", "a web page"}, {"*vertices", "Pajek"},
      {"*network", "Pajek"},   {"graph [", "GML"},
      {"digraph ", "DOT"},     {"graph {", "DOT"},
      {"{\"", "JSON"},         {"[{", "JSON"},
      {"[[", "JSON"},          {"version https://git-lfs", "a Git LFS pointer"},
  };
  for (const auto& [start, name] : kStarts) {
    if (absl::StartsWithIgnoreCase(sample.rows[0], start)) {
      return Invalid("this looks like ", name,
                     ", which is not a supported format; convert the graph to "
                     "an edge list, or if it is one, pass --format=edgelist");
    }
  }
  return absl::OkStatus();
}

// "# vertices updates"
bool IsSeqHeader(absl::string_view line) {
  return absl::ConsumePrefix(&line, "#") && ParseDigits(TakeWord(&line)) &&
         ParseDigits(TakeWord(&line)) && line.empty();
}

// Rows such as "1 4 5" are also weighted edges at vertex 1, so the rows alone
// never make a sequence.
absl::StatusOr<bool> LooksLikeSeq(const Sample& sample) {
  absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> inserted;
  size_t undone = 0;
  size_t deletes = 0;
  size_t others = 0;
  for (absl::string_view row : sample.rows) {
    const absl::string_view operation = TakeWord(&row);
    absl::string_view u = TakeWord(&row);
    absl::string_view v = TakeWord(&row);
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
  if (2 * others >= sample.rows.size()) return false;
  if (std::any_of(sample.comments.begin(), sample.comments.end(),
                  IsSeqHeader)) {
    return true;
  }
  if (others == 0 && undone > 0 && 2 * undone >= deletes) {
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

// For a sample with at least one row.
absl::StatusOr<Format> FormatByLook(const Sample& sample, bool names) {
  VANE_ASSIGN_OR_RETURN(const bool seq, LooksLikeSeq(sample));
  if (seq) return Format::kSeq;
  if (names) return Format::kEdgeList;
  switch (CompareWithMetis(sample.text, sample.whole)) {
    case MetisLikeness::kLike:
      return Format::kMetis;
    case MetisLikeness::kAmbiguous:
      return Invalid(
          "this is valid both as METIS and as an edge list; pass "
          "--format=metis or --format=edgelist");
    default:
      return Format::kEdgeList;
  }
}

struct Choice {
  Format format;
  absl::string_view reason;
};

absl::StatusOr<Choice> ChooseFormat(const Hints& hints, const Sample& sample,
                                    const ReadOptions& options) {
  if (hints.given) return Choice{*hints.given, "as --format says"};
  if (const auto declared = DeclaredFormat(sample, options.names)) {
    return Choice{*declared, "by its header"};
  }
  if (!sample.rows.empty()) VANE_RETURN_IF_ERROR(RefuseForeignFormat(sample));
  if (hints.named == Format::kMetis && IsOnlyPairs(sample) &&
      CompareWithMetis(sample.text, sample.whole) == MetisLikeness::kContrary) {
    return Invalid(
        "the name says METIS, but the lines are pairs that do not form a METIS "
        "graph; pass --format=edgelist or --format=metis");
  }
  if (hints.named) return Choice{*hints.named, "by its name"};
  // These two flags have a meaning only for a table.
  if (sample.rows.empty() || hints.columns || options.header) {
    return Choice{Format::kEdgeList};
  }
  VANE_ASSIGN_OR_RETURN(const Format format,
                        FormatByLook(sample, options.names));
  return Choice{format, "by its content; --format overrides"};
}

// For the formats other than tables.
absl::StatusOr<std::unique_ptr<Parser>> NewParser(Choice choice,
                                                  Context* context) {
  const ReadOptions& options = context->options();
  const absl::string_view title = Title(choice.format);
  if (!options.columns.empty() ||
      (options.names && choice.format != Format::kSeq)) {
    return Invalid(options.columns.empty() ? "--names" : "--columns",
                   " does not apply to the ", title,
                   " format; leave it out, or pass --format=edgelist");
  }
  context->Note(absl::StrCat(title, ", ", choice.reason));
  switch (choice.format) {
    case Format::kSeq:
      return NewSeqParser(context);
    case Format::kMetis:
      return NewMetisParser(context);
    case Format::kMatrixMarket:
      return NewMatrixMarketParser(context);
    case Format::kKonect:
      return NewKonectParser(context);
    default:
      return NewDimacsParser(context);
  }
}

// Null if the sample is too short to tell.
absl::StatusOr<std::unique_ptr<Parser>> ParserFor(const Hints& hints,
                                                  const Sample& sample,
                                                  Context* context) {
  if (sample.rows.empty() && sample.more) return nullptr;
  VANE_ASSIGN_OR_RETURN(const Choice choice,
                        ChooseFormat(hints, sample, context->options()));
  if (!IsTable(choice.format)) return NewParser(choice, context);
  VANE_ASSIGN_OR_RETURN(
      std::optional<Layout> layout,
      DetectLayout(sample.text, sample.more, hints.columns, *context));
  if (!layout) return nullptr;
  const auto could_be_update = [](absl::string_view row) {
    return CountWords(row) > 2 && (row[0] == '0' || row[0] == '1') &&
           IsBlank(row[1]);
  };
  if (!hints.given && !hints.named && !sample.rows.empty() &&
      std::all_of(sample.rows.begin(), sample.rows.end(), could_be_update)) {
    layout->notes.emplace_back(
        "if the first column means insert or delete, pass --format=seq");
  }
  return NewTableParser(*std::move(layout), context);
}

}  // namespace

absl::StatusOr<Hints> GatherHints(const std::string& path,
                                  const ReadOptions& options) {
  Hints hints{.named = FormatOfPath(path)};
  if (!options.format.empty() && options.format != "auto") {
    VANE_ASSIGN_OR_RETURN(hints.given, FormatNamed(options.format));
  }
  if (!options.columns.empty()) {
    VANE_ASSIGN_OR_RETURN(hints.columns, ColumnChoice::Parse(options.columns));
  }
  return hints;
}

absl::StatusOr<std::unique_ptr<Parser>> ChooseParser(const Hints& hints,
                                                     bool may_wait,
                                                     LineBuffer* text,
                                                     Context* context) {
  while (true) {
    const Sample sample = TakeSample(*text);
    if (sample.rows.empty() && sample.lines > 0 && !sample.more &&
        !sample.whole && !DeclaredFormat(sample, /*names=*/false)) {
      // Comments fill the whole sample. Make room for a row.
      context->CountComments(sample.comments.size());
      context->Advance(sample.lines);
      text->Consume(sample.text.size());
      continue;
    }
    if (may_wait || !sample.more) {
      VANE_ASSIGN_OR_RETURN(auto parser, ParserFor(hints, sample, context));
      if (parser != nullptr) return parser;
    }
    // Judge again only when there is another line.
    do {
      text->Fill();
    } while (text->can_fill() && text->lines().size() == sample.text.size());
  }
}

}  // namespace vane::formats
