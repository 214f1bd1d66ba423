// The signs that a table's rows mean something else than they were taken for.

#include <algorithm>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/reading.h"
#include "core/formats/text.h"
#include "core/formats/values/names.h"
#include "core/formats/values/numbers.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

using MaybeDoubt = std::optional<Doubt>;

// Fewer rows agree in some way by chance.
constexpr size_t kMinTellingRows = 5;

// Whether the first row is unlike the others, as a header is.
MaybeDoubt OddFirstRow(const Reading& reading) {
  const Body rows = reading.body();
  const size_t u = reading.columns.ends[0];
  const size_t v = reading.columns.ends[1];
  const absl::string_view a = rows[0].cell(u);
  const absl::string_view b = rows[0].cell(v);
  absl::flat_hash_map<absl::string_view, size_t> uses;
  for (const SampleRow& row : rows) {
    ++uses[row.cell(u)];
    ++uses[row.cell(v)];
  }
  if (rows.size() < 2 || uses[a] > 1 || uses[b] > 1) return std::nullopt;
  const auto only_first_lacks = [&](size_t column, auto has) {
    return std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
      return has(row.cell(column)) == (&row != rows.data());
    });
  };
  const auto capital = [](absl::string_view text) {
    return !text.empty() && !absl::ascii_islower(text[0]);
  };
  const size_t isolated =
      std::count_if(rows.begin(), rows.end(), [&](const SampleRow& row) {
        return uses[row.cell(u)] + uses[row.cell(v)] == 2;
      });
  const bool many = rows.size() >= kMinTellingRows;
  // pandas names columns 0 and 1 if nobody else does.
  const bool odd =
      LooksNumeric(a) && LooksNumeric(b)
          ? a == "0" && b == "1" && many && !uses.contains("2") &&
                !uses.contains("3")
          : reading.table.names &&
                (!LooksNumeric(rows[0].cell(2)) || rows[0].cell(2) == "0") &&
                (HasColumnWord(a) || HasColumnWord(b) ||
                 (AreRelated(a, b) &&
                  !AreRelated(rows[1].cell(u), rows[1].cell(v))) ||
                 (rows.size() > 2 && (only_first_lacks(u, HasDigit) ||
                                      only_first_lacks(v, HasDigit))) ||
                 (many && only_first_lacks(u, capital)) ||
                 (isolated <= 1 + rows.size() / 100 &&
                  rows.size() >= (reading.table.separator.blanks()
                                      ? 2 * kMinTellingRows
                                      : 3)));
  if (!odd) return std::nullopt;
  return Doubt{absl::StrCat("line ", rows[0].line, " may be a header"),
               "pass --header or --no-header"};
}

// Rows such as "1 4 5" are inserts, or else weighted edges at vertex 1.
MaybeDoubt MayBeUpdates(const Reading& reading) {
  const Body rows = reading.body();
  absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> pairs;
  for (const SampleRow& row : rows) {
    if (row.fields.size() < 3 || (row.cell(0) != "0" && row.cell(0) != "1")) {
      return std::nullopt;
    }
    pairs.emplace(row.cell(0), row.cell(1));
  }
  if (rows[0].cell(0) != "1" ||
      reading.profile(1).kind != reading.profile(2).kind ||
      (pairs.size() == rows.size() && reading.profile(1).numeric() &&
       2 * reading.Likeness({1, 2}) < 1)) {
    return std::nullopt;
  }
  return Doubt{"every row starts with 1 or 0, which may mean insert or delete",
               "pass --format=seq, or confirm the ends with --columns"};
}

// Users and films may both count from 1. Their header may say so, or a rating
// that some id gives itself.
MaybeDoubt MayBeTwoKinds(const Reading& reading) {
  const size_t u = reading.columns.ends[0];
  const size_t v = reading.columns.ends[1];
  const Body rows = reading.body();
  const bool loop = std::any_of(
      rows.begin(), rows.end(),
      [&](const SampleRow& row) { return row.cell(u) == row.cell(v); });
  const bool numeric =
      reading.profile(u).numeric() && reading.profile(v).numeric();
  const bool overlap =
      reading.Likeness({u, v}) > 0 || (!reading.table.whole && numeric);
  const TwoKinds kinds = NameTwoKinds(reading.name(u), reading.name(v));
  const Profile& third = reading.profile(v + 1);
  const bool ratings =
      !reading.head.named && numeric &&
      third.words.size() >
          (reading.profile(v + 2).kind == CellKind::kEpoch ? 1 : 2) &&
      third.AllWords([](absl::string_view word) {
        const Micros tenths = ParseScaled(word, 1).value_or(0);
        return tenths > 0 && tenths <= 50 && tenths % 5 == 0;
      });
  if (!(kinds == TwoKinds::kYes
            ? overlap
            : loop && (kinds == TwoKinds::kPerhaps || ratings)))
    return std::nullopt;
  return Doubt{
      absl::StrCat(
          "columns ", reading.Show(u), " and ", reading.Show(v),
          " may be separate kinds of id, but an id in both is one vertex"),
      "pass --bipartite, or confirm the ends with --columns"};
}

// pandas writes the ids of a column that had a gap as 7.0, which is not 7.
MaybeDoubt MayBeFloats(const Reading& reading) {
  absl::string_view example;
  for (const SampleRow& row : reading.body()) {
    for (const size_t end : reading.columns.ends) {
      absl::string_view cell = row.cell(end);
      if (absl::ConsumeSuffix(&cell, ".0") && example.empty() &&
          !row.fields[end].quoted)
        example = row.cell(end);
      if (!cell.empty() && !ParseDigits(cell) && !IsMissingValue(cell))
        return std::nullopt;
    }
  }
  if (example.empty() || reading.body().size() < 2) return std::nullopt;
  return Doubt{
      absl::StrCat("the name ", Quote(example), " is not the name ",
                   Quote(absl::StripSuffix(example, ".0"))),
      "write whole numbers without .0, or confirm the ends with --columns"};
}

// Cells such as "b;c", whose parts are vertices.
MaybeDoubt MayHoldLists(const Reading& reading) {
  const auto [u, v] = reading.columns.ends;
  absl::flat_hash_set<absl::string_view> vertices;
  for (const SampleRow& row : reading.body()) vertices.insert(row.cell(u));
  for (const SampleRow& row : reading.body()) {
    if (vertices.contains(row.cell(v))) continue;
    absl::flat_hash_set<absl::string_view> known;
    for (absl::string_view part : absl::StrSplit(
             row.cell(v), absl::ByAnyChar(",;|[]' "), absl::SkipEmpty())) {
      if (vertices.contains(part)) known.insert(part);
    }
    if (known.size() > 1 && reading.profile(u).unique) {
      return Doubt{
          absl::StrCat(Quote(row.cell(v)),
                       " was read as one name, but may be a list"),
          "write a row for each edge, pass --format=adjlist, or confirm "
          "the ends with --columns"};
    }
  }
  return std::nullopt;
}

// Whether the third and fourth columns are as like the ends as those are.
MaybeDoubt MayHoldMoreEdges(const Reading& reading) {
  if (reading.columns.width < 4 || reading.body().size() < kMinTellingRows) {
    return std::nullopt;
  }
  for (const size_t i : {0, 1}) {
    if (4 * reading.Likeness({i, i + 2}) < 1 ||
        3 * reading.profile(i + 2).values.size() <
            2 * reading.profile(i).values.size()) {
      return std::nullopt;
    }
  }
  return Doubt{"further columns hold vertices too, but a row gives one edge",
               "write a row for each edge, pass --format=adjlist, or confirm "
               "the ends with --columns"};
}

// Names that all carry the punctuation of some language, as in "edge(a, b)."
MaybeDoubt MayHoldSyntax(const Reading& reading) {
  const auto has_syntax = [](absl::string_view cell) {
    int depth = 0;
    for (const char c : cell) {
      depth += absl::StrContains("([{", c) - absl::StrContains(")]}", c);
    }
    return !cell.empty() && (depth != 0 || cell == "=" ||
                             absl::StrContains(";,:", cell.back()) ||
                             (cell.front() == '\'' && cell.back() == '\''));
  };
  const Body rows = reading.body();
  for (const size_t end : reading.columns.ends) {
    if (rows.size() > 2 &&
        std::all_of(rows.begin(), rows.end(), [&](auto& row) {
          return has_syntax(row.cell(end)) && !row.fields[end].quoted;
        })) {
      return Doubt{"the punctuation around each name was kept as part of it",
                   "remove it, or confirm the ends with --columns"};
    }
  }
  return std::nullopt;
}

// Rows such as "src=a dst=b", in which no name can be at both ends.
MaybeDoubt MayHoldKeys(const Reading& reading) {
  const Body rows = reading.body();
  const auto key = [&](size_t column) {
    const absl::string_view first = rows[0].cell(column);
    const absl::string_view start = first.substr(0, first.find('=') + 1);
    const auto has_it = [&](const SampleRow& row) {
      return absl::StartsWith(row.cell(column), start);
    };
    return std::all_of(rows.begin(), rows.end(), has_it) ? start : "";
  };
  const auto [u, v] = reading.columns.ends;
  if (rows.size() < 3 || key(u) == key(v)) return std::nullopt;
  return Doubt{"the key before each name was kept as part of it",
               "remove it, or confirm the ends with --columns"};
}

// A table of scores, or SciPy's "(0, 3) 1.0", has only one column of vertices.
MaybeDoubt MayHoldMeasures(const Reading& reading) {
  const auto [u, v] = reading.columns.ends;
  const Body rows = reading.body();
  if (reading.head.named || reading.profile(u).kind != CellKind::kText ||
      !reading.profile(v).numeric() || rows.size() < 3 ||
      !std::all_of(rows.begin(), rows.end(), [&](const SampleRow& row) {
        return absl::StrContains(row.cell(reading.columns.ends[1]), '.');
      })) {
    return std::nullopt;
  }
  return Doubt{"column " + reading.Show(v) + " holds decimals, not names",
               "choose or confirm the ends with --columns"};
}

// Names that were cut at a blank, or shortened for the screen.
MaybeDoubt MayBeCut(const Reading& reading) {
  const Separator& separator = reading.table.separator;
  const std::optional<SampleRow>& header = reading.head.header;
  if (separator.blanks() && header && header->fields.size() > 1 &&
      header->fields.size() < reading.columns.width &&
      reading.profile(header->fields.size()).kind == CellKind::kText) {
    return Doubt{
        "the rows have more words than the header, so names may have "
        "been cut at their blanks",
        "quote the names, or confirm the ends with --columns"};
  }
  for (const SampleRow& row : reading.body()) {
    for (const size_t end : reading.columns.ends) {
      const absl::string_view cell = row.cell(end);
      if ((separator.framed ||
           (header && header->cell(0).empty() && separator.text[0] == ' ')) &&
          (absl::EndsWith(cell, "...") || absl::EndsWith(cell, "…"))) {
        return Doubt{Quote(cell) + " may have been shortened for the screen",
                     "save the table as CSV"};
      }
    }
  }
  return std::nullopt;
}

}  // namespace

void GatherDoubts(const Context& context, Reading* reading) {
  const ReadOptions& options = context.options();
  const Body rows = reading->body();
  if (rows.empty()) return;
  const std::optional<SampleRow>& header = reading->head.header;
  const auto add = [reading](MaybeDoubt doubt) {
    if (doubt) reading->doubts.push_back(*std::move(doubt));
  };
  if (options.columns.empty()) {
    if (!header && options.format.empty()) add(MayBeUpdates(*reading));
    if (!options.bipartite && !context.graph().bipartite)
      add(MayBeTwoKinds(*reading));
    if (!header) add(MayHoldMoreEdges(*reading));
    if (context.names()) {
      add(MayHoldLists(*reading));
      add(MayHoldSyntax(*reading));
      add(MayHoldKeys(*reading));
      add(MayBeFloats(*reading));
      if (reading->doubts.empty()) add(MayHoldMeasures(*reading));
      add(MayBeCut(*reading));
    }
  }
  if (header && reading->head.doubtful) {
    add(Doubt{absl::StrCat("line ", header->line, ", ", Quote(header->text),
                           ", was taken for a header, but may be an edge"),
              context.names() ? "pass --header or --no-header"
                              : "pass --header, or --no-header and --names"});
  }
  if (!header && !options.header) add(OddFirstRow(*reading));
}

}  // namespace vane::formats
