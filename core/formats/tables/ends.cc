// Chooses a table's ends. The header's words come first, then position, and
// the cells may speak against either.

#include <algorithm>
#include <utility>

#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/reading.h"
#include "core/formats/text.h"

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

std::string ColumnsFlag(Ends ends) {
  return absl::StrCat("--columns=", ends[0] + 1, ",", ends[1] + 1);
}

void DoubtEnds(std::string cause, Ends other, Reading* reading) {
  reading->doubts.push_back(
      {std::move(cause),
       absl::StrCat("confirm that with ", ColumnsFlag(reading->columns.ends),
                    ", or pass others such as ", ColumnsFlag(other))});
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
  const auto fit = std::stable_partition(
      pairs.begin(), pairs.end(), [&](const NamedEnds& pair) {
        // Names in a graph of numbers are an error, and no reason to look on.
        const auto fits = [&](size_t column) {
          const CellKind kind = reading->profile(column).kind;
          return CanBeEnd(*reading, column) ||
                 (pair.conclusive && kind != CellKind::kDate);
        };
        return fits(pair.ends[0]) && fits(pair.ends[1]);
      });
  if (pairs.empty() || (fit == pairs.begin() && !pairs[0].conclusive)) {
    return false;
  }
  reading->columns.ends = pairs[0].ends;
  if (fit - pairs.begin() > 1 && pairs[1].rank == pairs[0].rank) {
    DoubtEnds("the header names more than one pair of ends", pairs[1].ends,
              reading);
  } else if (pairs[0].overtaken) {
    DoubtEnds("columns further left may be the ends", kFirstTwo, reading);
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

// What the cells say for other ends than the first two columns.
struct Case {
  std::string cause;  // Empty if they say nothing.
  bool wins = false;
};

// `rival` lacks column `dropped` of `ends`.
Case CaseFor(Ends rival, Ends ends, size_t dropped, const Reading& reading) {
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
    // The longer and the more even the run, the less else it takes.
    const bool run =
        rows >= (odd.counts ? kMinCountingRows : kManyRows) && odd.rises;
    if (run ? ours < kSureLikeness || theirs >= ours
        : odd.counts
            ? theirs > ours
            : rows >= kMinCountingRows && alike && 2 * theirs > 3 * ours) {
      return {column + " may number the rows",
              text || (odd.rises && (run ? 2 * theirs >= ours : ours == 0))};
    }
  }
  if ((ours == 0 && odd.kind == CellKind::kEpoch && kept.kind != odd.kind) ||
      (odd.ticks && !kept.ticks && !added.ticks)) {
    return {column + " may hold times", true};
  }
  // A sorted file starts with a hub or with low ids, which ratings match.
  const bool innocent =
      odd.numeric() && added.numeric() &&
      (first ? odd.sorted &&
                   (ours > 0 ? odd.smallest <= kept.smallest : kept.unique)
             : odd.largest > kLargestRating || added.largest <= kLargestRating);
  if (!innocent && alike && theirs > kRivalLead * ours &&
      (Shared(kept, added) >= kMinRivalShared || odd.kind != kept.kind)) {
    return {column + " shares few values with the other end",
            text || odd.kind != kept.kind || ours == 0};
  }
  // A relation between two names has few values.
  const bool few = rows >= kMinCountingRows && 4 * odd.values.size() <= rows &&
                   odd.values.size() < added.values.size();
  if (text && ours == 0 && (odd.numeric() ? theirs > 0 : few && !first)) {
    return {column + " is unlike the two columns of names", theirs > 0};
  }
  return {};
}

// The columns whose names and cells leave open that they are ends.
std::vector<size_t> PossibleEnds(const Reading& reading) {
  const bool worded = reading.head.header && !LooksNumeric(reading.name(0));
  std::vector<size_t> columns;
  for (size_t i = 0; i < std::min(reading.columns.width, kMaxComparedColumns);
       ++i) {
    // An empty column stays, since it may be a damaged edge's.
    const CellKind kind = reading.profile(i).kind;
    const bool arrow = kind == CellKind::kNothing && !reading.body().empty() &&
                       !reading.body()[0].cell(i).empty();
    if (!arrow && kind != CellKind::kDate && kind != CellKind::kAttributes &&
        !(worded && NamesAttribute(reading.name(i)))) {
      columns.push_back(i);
    }
  }
  return columns;
}

// Weighs the first two of `left`, which has more, against the pairs after them.
void WeighRivals(const std::vector<size_t>& left, Reading* reading) {
  Ends& ends = reading->columns.ends;
  const auto contest = [&](Ends rival, Case found) {
    const Ends other = found.wins ? std::exchange(ends, rival) : rival;
    DoubtEnds(std::move(found.cause), other, reading);
  };
  const auto labels_rows = [&](size_t column) {
    const Profile& profile = reading->profile(column);
    return profile.rises || profile.kind == CellKind::kEpoch;
  };
  if (left.size() > 3 && reading->body().size() >= kMinCountingRows &&
      labels_rows(left[0]) && labels_rows(left[1]) &&
      CanBeEnd(*reading, left[2]) && !labels_rows(left[2]) &&
      AreAlike(reading->profile(left[2]), reading->profile(left[3]))) {
    return contest(
        {left[2], left[3]},
        {"the first two columns may number the rows or hold times", true});
  }
  for (const size_t dropped : {left[0], left[1]}) {
    const Ends rival = {left[0] + left[1] - dropped, left[2]};
    Case found = CaseFor(rival, ends, dropped, *reading);
    if (dropped == left[0] && NamesKey(reading->name(dropped)) &&
        reading->profile(dropped).unique && CanBeEnd(*reading, left[2])) {
      // The name and the cells together leave no doubt.
      if (!found.cause.empty()) {
        ends = rival;
        return;
      }
      found = {"column " + reading->Show(dropped) + " may be the row's key",
               reading->Likeness(rival) >= reading->Likeness(ends)};
    }
    if (!found.cause.empty()) return contest(rival, std::move(found));
  }
}

// In a log or a wide export, the ends may be any two columns. So if the chosen
// ones share no value, this looks for the two that share the most.
void WeighFarRivals(const std::vector<size_t>& left, Reading* reading) {
  Ends& ends = reading->columns.ends;
  if (reading->body().size() < kMinCountingRows || reading->Likeness(ends) > 0)
    return;
  const Profile& u = reading->profile(ends[0]);
  const Profile& v = reading->profile(ends[1]);
  const bool odd =
      u.kind != v.kind || u.values.size() == 1 || v.values.size() == 1;
  std::optional<Ends> best;
  for (const size_t i : left) {
    for (const size_t j : left) {
      const Profile& a = reading->profile(i);
      const Profile& b = reading->profile(j);
      // Without a header, further numbers are most likely weights.
      const bool ids = a.kind == CellKind::kInteger &&
                       std::min(a.largest, b.largest) > kLargestRating &&
                       (reading->head.header || (odd && i > ends[1]));
      const bool names =
          a.kind == CellKind::kText && (reading->table.names || odd);
      if (i < j && a.kind == b.kind && (ids || names) &&
          Shared(a, b) >= kMinRivalShared && AreAlike(a, b) &&
          (!best || Likeness(a, b) > reading->Likeness(*best))) {
        best = {i, j};
      }
    }
  }
  if (!best) return;
  std::string cause =
      absl::StrCat("columns ", reading->Show(ends[0]), " and ",
                   reading->Show(ends[1]), " share no value, but others do");
  const bool wins = odd && CanBeEnd(*reading, (*best)[0]);
  DoubtEnds(std::move(cause), wins ? std::exchange(ends, *best) : *best,
            reading);
}

void ChooseByPosition(Reading* reading) {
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
    const Profile& profile = reading->profile(i);
    if (NamesRowNumber(reading->name(i)) && profile.numeric() &&
        !profile.unique) {
      return DoubtEnds("column " + reading->Show(i) +
                           " repeats its values, so it may be an end",
                       {i, left[0]}, reading);
    }
  }
  if (left.size() == 2) return;
  WeighRivals(left, reading);
  if (reading->doubts.empty()) WeighFarRivals(left, reading);
}

}  // namespace

Reading::Reading(TableRows rows, TableHead top)
    : table(std::move(rows)), head(std::move(top)) {
  columns.separator = table.separator;
}

size_t Reading::BodyWidth() const {
  const auto rows = body();
  if (rows.empty()) return head.header ? head.header->fields.size() : 2;
  // Two rows that agree outvote the first.
  const bool outvoted =
      rows.size() > 2 && rows[1].fields.size() == rows[2].fields.size();
  return rows[outvoted].fields.size();
}

const Profile& Reading::profile(size_t column) const {
  const auto [entry, added] = profiles_.try_emplace(column);
  if (added) entry->second = Profile::Of(body(), column);
  return entry->second;
}

double Reading::Likeness(Ends ends) const {
  return formats::Likeness(profile(ends[0]), profile(ends[1]));
}

std::string Reading::Show(size_t column) const {
  return name(column).empty()
             ? absl::StrCat(column + 1)
             : absl::StrCat(column + 1, " (", Quote(name(column)), ")");
}

bool ChooseEnds(const std::optional<ColumnChoice>& choice, Reading* reading) {
  Columns& columns = reading->columns;
  std::optional<SampleRow>& header = reading->head.header;
  columns.width = std::max<size_t>(reading->BodyWidth(), 1);
  if (header) {
    AlignHeader(&*header, reading);
    columns.header = std::string(Trim(header->text));
    if (!columns.separator.blanks() && header->fields.size() > 1 &&
        !LooksNumeric(header->cell(0))) {
      columns.width = header->fields.size();
    }
  }
  if (!choice) {
    if (!header || !ChooseByName(header->fields, reading)) {
      ChooseByPosition(reading);
    }
    return true;
  }
  std::optional<Ends> ends = choice->positions();
  if (ends) reading->doubts.clear();
  if (!ends && header) ends = choice->Find(header->fields);
  columns.ends = ends.value_or(kFirstTwo);
  return ends.has_value();
}

}  // namespace vane::formats
