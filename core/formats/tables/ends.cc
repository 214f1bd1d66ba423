// Chooses a table's ends. The candidates are the pairs that the header names,
// or else the first two columns that can hold vertices and the pairs whose
// cells speak against those. The best is taken, and its rival is a doubt.

#include <algorithm>
#include <utility>

#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/reading.h"
#include "core/formats/text.h"
#include "core/formats/values/actions.h"
#include "core/formats/values/numbers.h"

namespace vane::formats {
namespace {

// In fewer rows, the first vertices of edges count upwards by chance.
constexpr size_t kMinCountingRows = 8;
// And in fewer than these, they may rise by chance.
constexpr size_t kManyRows = 48;
// Columns this alike are two ends, though one of them counts.
constexpr double kSureLikeness = 0.7;
// Columns this alike are rivals to two that are many times less so.
constexpr double kRivalLikeness = 0.25;
constexpr double kRivalLead = 8;
constexpr size_t kMinRivalShared = 3;
// Ratings and counts stay below this, so they match a graph's first ids.
constexpr uint64_t kLargestRating = 100;

// What speaks for other ends than the ones chosen so far.
struct Rival {
  Ends ends;
  std::string cause;  // Empty if nothing does.
  bool wins = false;
};

void Contest(Rival rival, Reading* reading) {
  Ends& ends = reading->columns.ends;
  if (rival.wins) std::swap(ends, rival.ends);
  const auto flag = [reading](Ends pair) {
    return absl::StrCat("--columns=", reading->Flag(pair[0]), ",",
                        reading->Flag(pair[1]));
  };
  reading->doubts.push_back(
      {std::move(rival.cause),
       absl::StrCat("confirm that with ", flag(ends),
                    ", or pass others such as ", flag(rival.ends))});
}

bool CanBeEnd(const Reading& reading, size_t column) {
  const CellKind kind = reading.profile(column).kind;
  return kind == CellKind::kInteger || kind == CellKind::kEpoch ||
         (kind == CellKind::kText && reading.table.names);
}

// R and pandas start each row with its name or number, and give that column no
// name. But the column without a name could be the last one too.
void AlignHeader(SampleRow* header, Reading* reading) {
  const auto body = reading->body();
  if (body.empty() || header->fields.size() < 2 ||
      (LooksNumeric(header->cell(0)) && header->cell(0) != "0") ||
      !std::all_of(body.begin(), body.end(), [&](const SampleRow& row) {
        return row.fields.size() == header->fields.size() + 1 &&
               !row.fields.back().text.empty() && !row.fields.back().attributes;
      })) {
    return;
  }
  const Profile& first = reading->profile(0);
  const Fields& top = body[0].fields;
  const bool marked =
      (top[0].quoted &&
       (reading->table.names ? top[0].text == "1" : !top[1].quoted)) ||
      (body[0].Label() && !LooksNumeric(top[0].text)) ||
      (IsBlank(header->text[0]) && !IsBlank(body.back().text[0]));
  if (!marked && !(first.unique && first.numeric() && CanBeEnd(*reading, 2))) {
    return;
  }
  const double ours = reading->Likeness(kFirstTwo);
  const double theirs = reading->Likeness({1, 2});
  const bool numbered = first.counts && ParseDigits(top[0].text) <= 1U;
  const bool long_run = body.size() >= kMinCountingRows;
  const bool sure =
      marked || reading->profile(1).kind == CellKind::kText ||
      (numbered && (theirs > ours || (long_run && 2 * theirs >= ours)));
  if (!sure && (numbered || theirs > ours)) {
    reading->doubts.push_back(
        {"the header has one name fewer than the rows have fields, so the "
         "first or the last column has none",
         "choose the ends with --columns=1,2 or --columns=2,3"});
  }
  if (sure || theirs > ours) {
    header->fields.insert(header->fields.begin(), Field());
  }
}

bool ChooseByName(const Fields& header, Reading* reading) {
  std::vector<NamedEnds> pairs = EndsByName(header);
  const bool conclusive = !pairs.empty() && pairs[0].conclusive;
  if (conclusive) reading->columns.ends = pairs[0].ends;
  std::erase_if(pairs, [&](const NamedEnds& pair) {
    // Names in a graph of numbers are an error, and no reason to look on.
    return std::any_of(pair.ends.begin(), pair.ends.end(), [&](size_t column) {
      return !CanBeEnd(*reading, column) &&
             (!pair.conclusive || reading->profile(column).temporal());
    });
  });
  if (pairs.empty()) return conclusive;
  const NamedEnds& best = pairs[0];
  reading->columns.ends = best.ends;
  // From Bank and To Bank only have the words of ends in them, so any other
  // pair may be meant. Accounts have more values than banks do.
  const auto values = [&](Ends ends) {
    return reading->profile(ends[0]).values.size() +
           reading->profile(ends[1]).values.size();
  };
  for (const NamedEnds& pair : pairs) {
    if (pair.ends == best.ends ||
        (pair.rank != best.rank &&
         (best.exact || pair.descriptive || !AreApart(pair.ends, best.ends)))) {
      continue;
    }
    Contest({pair.ends, "the header names more than one pair of ends",
             !best.exact && values(pair.ends) > values(best.ends)},
            reading);
    return true;
  }
  if (best.overtaken) {
    Contest({kFirstTwo, "columns further left may be the ends"}, reading);
  } else if (best.reversible) {
    Contest({{best.ends[1], best.ends[0]},
             "an edge may run from its head or to it"},
            reading);
  }
  return true;
}

// Whether two columns draw on the same values. In a sorted file the first end
// has seen fewer of them than the second.
bool AreAlike(const Profile& a, const Profile& b) {
  const size_t shared = Shared(a, b);
  return Likeness(a, b) >= kRivalLikeness ||
         (shared >= kManyRows &&
          3 * shared >= std::min(a.values.size(), b.values.size()));
}

// What says that `dropped`, one of the ends so far, is none, and that `rival`
// are.
Rival Objection(size_t dropped, Ends rival, const Reading& reading) {
  const Ends ends = reading.columns.ends;
  const Profile& odd = reading.profile(dropped);
  const Profile& kept = reading.profile(rival[0]);
  const Profile& added = reading.profile(rival[1]);
  if (!CanBeEnd(reading, rival[0]) || kept.kind != added.kind ||
      (odd.kind == CellKind::kText && !reading.table.names)) {
    return {};
  }
  const double ours = reading.Likeness(ends);
  const double theirs = reading.Likeness(rival);
  const bool alike = AreAlike(kept, added);
  const bool text = kept.kind == CellKind::kText;
  const bool first = dropped == ends[0];
  const size_t rows = reading.body().size();
  const std::string column = "column " + reading.Show(dropped);

  if (first && odd.numeric() && odd.unique && !kept.rises && rows > 3) {
    // A long run of rising numbers is enough, unless the column is much like
    // the other end. A short run needs the rival to be more alike, and numbers
    // that only differ need it to be clearly so.
    const bool run =
        rows >= (odd.counts ? kMinCountingRows : kManyRows) && odd.rises;
    if (run ? ours < kSureLikeness || theirs >= ours
        : odd.counts
            ? theirs > ours
            : rows >= kMinCountingRows && alike && 2 * theirs > 3 * ours) {
      return {rival, column + " may number the rows",
              text || (odd.rises && (run ? 2 * theirs >= ours : ours == 0))};
    }
  }
  if ((ours == 0 && odd.kind == CellKind::kEpoch && kept.kind != odd.kind) ||
      (odd.ticks && !kept.ticks && !added.ticks)) {
    return {rival, column + " may hold times", true};
  }
  // A sorted file starts with a hub or with low ids, which ratings match.
  const bool innocent =
      odd.numeric() && added.numeric() &&
      (first ? odd.sorted &&
                   (ours > 0 ? odd.smallest <= kept.smallest : kept.unique)
             : odd.largest > kLargestRating || added.largest <= kLargestRating);
  if (!innocent && alike && theirs > kRivalLead * ours &&
      (Shared(kept, added) >= kMinRivalShared || odd.kind != kept.kind)) {
    return {rival, column + " shares few values with the other end",
            text || odd.kind != kept.kind || ours == 0};
  }
  // A relation between two names has few values.
  const bool few = rows >= kMinCountingRows && 4 * odd.values.size() <= rows &&
                   odd.values.size() < added.values.size();
  if (text && ours == 0 && (odd.numeric() ? theirs > 0 : few && !first)) {
    return {rival, column + " is unlike the two columns of names", theirs > 0};
  }
  return {};
}

// In a log or a wide export, the ends may be any two columns. So if the first
// two share no value, or only label the rows, this finds those that share most.
Rival FarRival(const std::vector<size_t>& left, const Reading& reading) {
  const Ends ends = reading.columns.ends;
  const Profile& u = reading.profile(ends[0]);
  const Profile& v = reading.profile(ends[1]);
  const bool labels = u.LabelsRows() && v.LabelsRows();
  if (reading.body().size() < kMinCountingRows ||
      (!labels && reading.Likeness(ends) > 0))
    return {};
  const bool odd =
      u.kind != v.kind || u.values.size() == 1 || v.values.size() == 1;
  std::optional<Ends> best;
  for (const size_t i : left) {
    for (const size_t j : left) {
      const Profile& a = reading.profile(i);
      const Profile& b = reading.profile(j);
      // Without a header, further numbers are most likely weights.
      const bool ids =
          a.kind == CellKind::kInteger &&
          (labels ? !a.LabelsRows()
                  : std::min(a.largest, b.largest) > kLargestRating &&
                        (reading.head.header || (odd && i > ends[1])));
      const bool names =
          a.kind == CellKind::kText && (reading.table.names || odd);
      if (i < j && a.kind == b.kind && (ids || names) &&
          Shared(a, b) >= kMinRivalShared && AreAlike(a, b) &&
          (!best || Likeness(a, b) > reading.Likeness(*best))) {
        best = {i, j};
      }
    }
  }
  if (!best) return {};
  return {*best,
          absl::StrCat("columns ", reading.Show(ends[0]), " and ",
                       reading.Show(ends[1]),
                       labels ? " may number the rows or hold times"
                              : " share no value, but others do"),
          (odd || labels) && CanBeEnd(reading, (*best)[0])};
}

// The first column may be a row's key if no value repeats, and the names set it
// apart from the next two.
Rival KeyRival(const std::vector<size_t>& left, const Reading& reading) {
  const auto name = [&](size_t i) { return reading.name(left[i]); };
  const Ends next = {left[1], left[2]};
  if (!reading.profile(left[0]).unique || !CanBeEnd(reading, next[1]))
    return {};
  const double ours = reading.Likeness(reading.columns.ends);
  const bool apart = NamesKey(name(0)) || (AreRelated(name(1), name(2)) &&
                                           !AreRelated(name(0), name(1)));
  if (!apart &&
      !(NamesId(name(0)) && !NamesId(name(1)) && ours == 0 &&
        reading.profile(next[0]).kind == reading.profile(next[1]).kind)) {
    return {};
  }
  return {next, "column " + reading.Show(left[0]) + " may be the row's key",
          apart ? reading.Likeness(next) >= ours : reading.Likeness(next) > 0};
}

// The columns whose names and cells leave open that they are ends.
std::vector<size_t> PossibleEnds(const Reading& reading) {
  const bool worded = reading.head.header && !LooksNumeric(reading.name(0));
  std::vector<size_t> columns;
  for (size_t i = 0; i < std::min(reading.columns.width, kMaxComparedColumns);
       ++i) {
    const Profile& cells = reading.profile(i);
    bool seen[3] = {};
    for (const absl::string_view word : cells.words)
      seen[static_cast<int>(ParseAction(word, i == 0 && !worded))] = true;
    const bool actions =
        reading.columns.width > 2 && !seen[0] && seen[1] && seen[2];
    // An empty column stays, since it may be a damaged edge's.
    const bool arrow = cells.kind == CellKind::kNothing && !cells.first.empty();
    if (!arrow && !actions && !cells.temporal() &&
        cells.kind != CellKind::kAttributes &&
        !(worded && NamesAttribute(reading.name(i)))) {
      columns.push_back(i);
    }
  }
  return columns;
}

void ChooseByCells(Reading* reading) {
  const std::vector<size_t> left = PossibleEnds(*reading);
  if (left.size() < 2 ||
      (left.size() == 2 && NamesKey(reading->name(left[0])) &&
       reading->name(left[1]) == "name")) {
    if (reading->head.header && reading->head.header->fields.size() > 1) {
      reading->doubts.push_back(
          {"the header does not name two columns of vertices",
           "choose them with --columns"});
    }
    return;
  }
  reading->columns.ends = {left[0], left[1]};
  for (size_t i = 0; i < left[0]; ++i) {
    const Profile& cells = reading->profile(i);
    if (NamesRowNumber(reading->name(i)) && cells.numeric() && !cells.unique) {
      return Contest({{i, left[0]},
                      "column " + reading->Show(i) +
                          " repeats its values, so it may be an end"},
                     reading);
    }
  }
  if (left.size() == 2) return;
  const Rival far = FarRival(left, *reading);
  if (far.wins && reading->profile(left[1]).LabelsRows())
    return Contest(far, reading);
  Rival rival = Objection(left[0], {left[1], left[2]}, *reading);
  const Rival key = KeyRival(left, *reading);
  // The name and the cells together leave no doubt.
  if (!rival.cause.empty() && !key.cause.empty() &&
      NamesKey(reading->name(left[0]))) {
    reading->columns.ends = rival.ends;
    return;
  }
  if (rival.cause.empty()) rival = key;
  if (rival.cause.empty())
    rival = Objection(left[1], {left[0], left[2]}, *reading);
  if (rival.cause.empty()) rival = far;
  // One record has too few cells to weigh.
  if (rival.cause.empty() && reading->keyed)
    rival = {{left[1], left[2]}, "no two keys are named like an edge's ends"};
  if (!rival.cause.empty()) Contest(std::move(rival), reading);
}

}  // namespace

bool ChooseEnds(const std::optional<ColumnChoice>& choice, Reading* reading) {
  Columns& columns = reading->columns;
  std::optional<SampleRow>& header = reading->head.header;
  columns.width = std::max<size_t>(reading->BodyWidth(), 1);
  if (header && !reading->keyed) {
    AlignHeader(&*header, reading);
    columns.header = std::string(Trim(header->text));
    if (!columns.separator.blanks() && header->fields.size() > 1 &&
        !LooksNumeric(header->cell(0))) {
      columns.width = header->fields.size();
    }
  }
  if (!choice) {
    if (!header || !ChooseByName(header->fields, reading))
      ChooseByCells(reading);
    return true;
  }
  std::optional<Ends> ends = choice->positions();
  if (ends) reading->doubts.clear();
  if (!ends && header) ends = choice->Find(header->fields);
  columns.ends = ends.value_or(kFirstTwo);
  return ends.has_value();
}

}  // namespace vane::formats
