// Reads the sample once with each separator, and keeps the reading under which
// the most rows are edges. Whatever still speaks against it becomes a warning.

#include "core/formats/tables/layout.h"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/reading.h"
#include "core/formats/tables/row_reader.h"
#include "core/formats/text.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {
namespace {

// The least likely to stand inside a field comes first, and wins a tie.
constexpr const char* kSeparators[] = {"\t", kBoxBars, "\x01", ";",  "|",
                                       ",",  kBlanks,  kGaps,  "::", "->"};

// Whether only blanks can separate the fields: an export has other separators
// only inside quotes, and R prints a matrix with commas in its labels.
bool HasOnlyBlanks(absl::string_view text) {
  if (absl::StartsWith(Trim(text), "[,1]")) return true;
  if (text.empty() || text[0] != '#' || !IsExportHeader(TakeLine(&text))) {
    return false;
  }
  bool quoted = false;
  return std::none_of(text.begin(), text.end(), [&quoted](char c) {
    quoted ^= c == '"';
    return !quoted && absl::StrContains("\t,;|", c);
  });
}

// The separators that the sample has, and blanks.
std::vector<Separator> Candidates(absl::string_view text,
                                  const ReadOptions& options) {
  std::vector<Separator> candidates;
  if (const std::optional<Separator> given =
          ParseSeparator(options.separator)) {
    candidates.push_back(*given);
  } else if (HasOnlyBlanks(text)) {
    candidates.emplace_back();
  } else {
    // What stands inside a dictionary separates no fields.
    std::string outside;
    for (absl::string_view rest = text; !rest.empty();) {
      const absl::string_view line = TakeLine(&rest);
      absl::StrAppend(&outside, line.substr(0, FindAttributes(line)), "\n");
    }
    for (const char* separator : kSeparators) {
      if (absl::StrContains(outside, separator) ||
          Separator{separator}.blanks()) {
        candidates.push_back({separator});
      }
    }
  }
  // A table that is drawn in a frame has a bar at both ends of most lines.
  for (Separator& candidate : candidates) {
    if (candidate.text != "|" && candidate.text != kBoxBars) continue;
    ptrdiff_t framed = 0;
    for (absl::string_view rest = text; !rest.empty();) {
      const absl::string_view line = Trim(TakeLine(&rest));
      if (!absl::StrContains(line, candidate.text)) continue;
      framed += absl::StartsWith(line, candidate.text) &&
                        absl::EndsWith(line, candidate.text)
                    ? 1
                    : -1;
    }
    candidate.framed = framed > 0;
  }
  return candidates;
}

// The rows that are edges, each weighed by how far the separator can be
// trusted. Zero if there is none.
size_t Score(const Reading& reading) {
  constexpr size_t kFull = 4;
  const TableRows& table = reading.table;
  size_t edges = 0;
  bool empty_tab_field = false;
  bool ragged = false;
  for (const SampleRow& row : reading.body()) {
    edges += table.IsEdge(row, reading.columns.ends);
    empty_tab_field |=
        row.text[0] == '\t' || absl::StrContains(row.text, "\t\t");
    ragged |= row.fields.size() != reading.body()[0].fields.size();
  }
  // Splitting at blanks hides a TSV file's empty fields.
  if (table.separator.blanks() && empty_tab_field && ragged) {
    return std::min<size_t>(edges, 1);
  }
  if (!table.names) return kFull * edges;
  // Blanks, "::" and "->" stand inside names, so they count for less, unless
  // the names that they give recur at both ends.
  const std::optional<SampleRow>& header = reading.head.header;
  const bool even =
      !ragged && (!header || header->fields.size() == reading.BodyWidth());
  const auto [u, v] = reading.columns.ends;
  const size_t factor =
      Shared(reading.profile(u), reading.profile(v)) > 1 ? 3 : 1;
  if (table.separator.blanks()) return (even ? 2 * factor : 1) * edges;
  if (table.separator.text == kGaps)
    return even && header ? 2 * factor * edges : 0;
  return (table.separator.text.size() == 2 ? 1 : kFull * factor) * edges;
}

// Among readings without an edge, the last two terms pick the one whose error
// will be the most telling.
auto Rank(const Reading& reading, size_t score) {
  const TableRows& table = reading.table;
  const bool named = reading.head.named;
  const auto split_rows =
      std::count_if(table.rows.begin(), table.rows.end(),
                    [](const SampleRow& row) { return row.fields.size() > 1; });
  // Among names every row is an edge, so a header decides, the higher the
  // better.
  const std::optional<SampleRow>& header = reading.head.header;
  const bool decisive =
      header && named && table.names && table.separator.text[0] != ' ';
  return std::tuple(decisive ? ~header->line : 0, score, named,
                    score == 0 ? split_rows : 0);
}

// A file that was cut into parts has its header only in the first.
bool Inherit(const std::optional<Columns>& earlier, const Context& context,
             Reading* reading) {
  Columns& columns = reading->columns;
  if (!earlier || earlier->separator != columns.separator ||
      earlier->width != columns.width) {
    return false;
  }
  if (reading->head.header) return false;
  const bool agrees = earlier->ends == columns.ends ||
                      !reading->doubts.empty() ||
                      !context.options().columns.empty();
  columns = *earlier;
  reading->doubts.clear();
  if (!agrees) {
    reading->doubts.push_back(
        {"it has no header, so that of the file before it was used",
         "confirm the ends with --columns, or load the files one by one"});
  }
  return true;
}

// The last name in a header may stand for a list of numbers, such as features.
// That shifts no column before it, though a decimal comma in a weight would.
void WidenForList(Reading* reading) {
  Columns& columns = reading->columns;
  const size_t width = reading->BodyWidth();
  const Body rows = reading->body();
  if (width <= columns.width || columns.Last() + 1 >= columns.width ||
      rows.size() < 2 ||
      !std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
        return row.fields.size() == width &&
               LooksNumeric(row.cell(columns.width - 1)) &&
               LooksNumeric(row.cell(width - 1));
      })) {
    return;
  }
  if (width == columns.width + 1 || !columns.weight.empty()) {
    reading->doubts.push_back(
        {"the rows have more fields than the header, and the last ones were "
         "ignored",
         "quote fields that have separators, or confirm the ends with "
         "--columns"});
  }
  columns.width = width;
}

void Describe(const Reading& reading, const Context& context) {
  const Columns& columns = reading.columns;
  const std::optional<SampleRow>& header = reading.head.header;
  const ReadOptions& options = context.options();
  context.Note(absl::StrCat(
      "edge list separated by ", columns.separator.Name(),
      header ? absl::StrCat(", header on line ", header->line) : "",
      "; edges from columns ", reading.Show(columns.ends[0]), " and ",
      reading.Show(columns.ends[1]),
      columns.width > 2 ? absl::StrCat(" of ", columns.width) : "",
      reading.DescribeRoles(),
      columns.width > 2 && options.columns.empty() ? "; --columns overrides"
                                                   : ""));
  for (size_t i = 0; i < reading.head.first; ++i) {
    const SampleRow& row = reading.table.rows[i];
    if (header && row.line >= header->line) continue;
    context.Note(absl::StrCat("skipped line ", row.line,
                              " as a title: ", Quote(row.text)));
  }
  if (reading.body().empty()) return;
  const SampleRow& first = reading.body()[0];
  // A row that is no edge gets an error, which says more.
  if (!reading.table.IsEdge(first, columns.ends)) return;
  for (const Doubt& doubt : reading.doubts) {
    context.Warn(doubt.Text(true, first.cell(columns.ends[0]),
                            first.cell(columns.ends[1])));
  }
  if (!reading.doubts.empty() || options.header) return;
  if (context.names() && header && !reading.head.conclusive) {
    context.Note("if that header is an edge, pass --no-header");
  } else if (!header && options.format.empty() && columns.width > 2 &&
             reading.profile(0).numeric() && reading.profile(0).largest <= 1) {
    context.Note(
        "if the first column means insert or delete, pass --format=seq");
  }
}

// A line of counts has the number of edges, and another number that bounds or
// counts the ids below it.
std::vector<uint64_t> PossibleCounts(const Reading& reading) {
  const Body rows = reading.body();
  if (rows.size() < 2 || rows[0].fields.size() > 3) return {};
  Profile ids = Profile::Of(rows.subspan(1), 0);
  const Profile seconds = Profile::Of(rows.subspan(1), 1);
  ids.values.insert(seconds.values.begin(), seconds.values.end());
  const uint64_t seen = ids.values.size();
  const uint64_t largest = std::max(ids.largest, seconds.largest);
  const auto number = [&](size_t i) {
    return ParseDigits(rows[0].cell(i)).value_or(0);
  };
  const auto fits = [&](uint64_t vertices) {
    return vertices == seen ||
           (vertices > seen && (rows.size() >= kLayoutRows ||
                                (ids.numeric() && vertices >= largest)));
  };
  std::vector<uint64_t> counts;
  // A third number may say whether the graph has weights.
  const bool pair = rows[0].fields.size() == 2 || rows[0].cell(2) == "0" ||
                    rows[0].cell(2) == "1";
  if (pair && fits(number(0))) counts.push_back(number(1));
  if (fits(number(0)) && number(0) == number(1)) counts.push_back(number(2));
  // The edges seldom come first, so that needs more rows to show.
  if (pair && fits(number(1)) && rows.size() > 8) counts.push_back(number(0));
  return counts;
}

// Lets the sink learn from the sample what one row does not show.
void Prepare(const Reading& reading, Sink* sink) {
  const Columns& columns = reading.columns;
  const auto rows = reading.body();
  if (rows.empty()) return;
  const size_t width = rows[0].cell(columns.ends[0]).size();
  if (columns.separator.text == ";") sink->weights().ExpectDecimalComma();
  RowReader reader(sink);
  bool padded = false;
  bool even = width > 1;
  for (const SampleRow& row : rows) {
    reader.Preview(columns, row.fields);
    for (const size_t end : columns.ends) {
      even &= row.cell(end).size() == width && ParseDigits(row.cell(end));
      padded |= absl::StartsWith(row.cell(end), "0");
    }
  }
  if (even && padded) sink->ExpectPadding(width);
}

Layout LayoutOf(const Reading& reading, const Context& context) {
  const ReadOptions& options = context.options();
  const auto& [first, header, named, conclusive, doubtful] = reading.head;
  Layout layout{reading.columns};
  layout.reads_dictionaries =
      reading.HasDictionaries() &&
      ((context.wants_times() && layout.time.empty()) ||
       (context.wants_weights() && layout.weight.empty()) ||
       !options.action_column.empty());
  if (first > 0) layout.first_row = reading.table.rows[first - 1].next_line;
  for (const SampleRow& row : reading.body()) {
    layout.marks_start_names |= absl::StartsWith(row.cell(layout.ends[1]), "#");
  }
  if (header) {
    layout.first_row = std::max(layout.first_row, header->next_line);
    layout.header_may_repeat =
        !reading.table.names || layout.width > 2 || named || !doubtful;
    layout.header_may_repeat &= !LooksNumeric(header->cell(0));
    // A table with a header of its own has no comments.
    layout.marks_start_names |= first > 0 && !layout.separator.blanks();
  } else if (!options.header) {
    layout.possible_counts = PossibleCounts(reading);
  }
  return layout;
}

}  // namespace

absl::StatusOr<std::optional<Layout>> DetectLayout(
    const TableSample& sample, const std::optional<ColumnChoice>& choice,
    Sink* sink) {
  const Context& context = sink->context();
  const ReadOptions& options = context.options();
  const auto read = [&](const Separator& separator, size_t rows) {
    return TableRows::Split(sample, context.line(), separator, context.names(),
                            rows);
  };
  Separator separator;
  TableHead head;
  std::optional<std::tuple<uint64_t, size_t, bool, ptrdiff_t>> best;
  std::optional<Columns>& earlier = context.load().columns;
  for (const Separator& candidate : Candidates(sample.text, options)) {
    TableRows rows = read(candidate, kLayoutRows);
    TableHead top = FindHead(rows, options.header, choice);
    Reading reading(std::move(rows), top);
    const bool found = ChooseEnds(choice, &reading) || earlier;
    const auto rank = Rank(reading, found ? Score(reading) : 0);
    if (best && rank <= *best) continue;
    best = rank;
    separator = candidate;
    head = std::move(top);
  }
  Reading reading(read(separator, kSampleLines), std::move(head));
  const std::vector<SampleRow>& rows = reading.table.rows;
  const bool found = ChooseEnds(choice, &reading);
  const bool inherited = Inherit(earlier, context, &reading);
  if (sample.more && rows.size() < kLayoutRows &&
      (!(found || inherited) || Score(reading) == 0)) {
    return std::nullopt;
  }
  if (rows.empty()) return Layout();
  if (!found && !inherited) {
    return Invalid(
        "no header has the names given in --columns; the table starts with ",
        Quote(rows[0].text),
        "; use its names, or positions such as --columns=1,2");
  }
  if (!inherited) {
    VANE_RETURN_IF_ERROR(CheckShape(options, reading));
    VANE_RETURN_IF_ERROR(ChooseRoles(sink, &reading));
    if (!choice) WidenForList(&reading);
  }
  GatherDoubts(context, &reading);
  if (reading.head.header) earlier = reading.columns;
  Describe(reading, context);
  Prepare(reading, sink);
  return LayoutOf(reading, context);
}

}  // namespace vane::formats
