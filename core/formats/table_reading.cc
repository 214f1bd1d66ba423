// Chooses a table's columns. The header's words come first, then position, and
// the cells may speak against either.

#include "core/formats/table_reading.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/formats/column_names.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// In fewer rows, the first vertices of edges count upwards by chance.
constexpr size_t kMinCountingRows = 8;
// Columns this alike are two ends, though one of them counts.
constexpr double kSureLikeness = 0.7;
// Columns this alike are rivals to two that share nothing.
constexpr double kRivalLikeness = 0.25;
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
      LooksNumeric(header->cell(0)) ||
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
  const double gain = reading->Likeness({1, 2}) - reading->Likeness(kFirstTwo);
  const bool numbered = first.counts && ParseDigits(top[0].text) <= 1U;
  const bool sure = marked || (numbered && gain > 0) ||
                    reading->profile(1).kind == CellKind::kText;
  if (!sure && (numbered || gain > 0)) {
    reading->doubts.push_back(
        {"the header has one name fewer than the rows have fields, so the "
         "first or the last column has none",
         "choose the ends with --columns=1,2 or --columns=2,3"});
  }
  if (sure || gain > 0 || (numbered && body.size() >= kMinCountingRows)) {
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

// Why the cells speak for `rival` instead of `ends`, or else empty. The rival
// lacks column `dropped`.
std::string CaseFor(Ends rival, Ends ends, size_t dropped,
                    const Reading& reading) {
  const Profile& odd = reading.profile(dropped);
  const Profile& kept = reading.profile(ends[0] + ends[1] - dropped);
  const Profile& added = reading.profile(rival[1]);
  const double ours = reading.Likeness(ends);
  const double theirs = reading.Likeness(rival);
  if (!CanBeEnd(reading, rival[0]) || kept.kind != added.kind ||
      (odd.kind == CellKind::kText && !reading.table.names)) {
    return "";
  }
  const std::string column = "column " + reading.Show(dropped);
  const size_t rows = reading.body().size();
  if (dropped == ends[0] && odd.rises && !kept.rises && rows > 2 &&
      (rows >= kMinCountingRows ? ours < kSureLikeness || theirs >= ours
                                : odd.counts && theirs > ours)) {
    return column + " may number the rows";
  }
  if (ours > 0) return "";
  if ((odd.kind == CellKind::kEpoch && kept.kind != odd.kind) ||
      (odd.ticks && !kept.ticks && !added.ticks)) {
    return column + " may hold times";
  }
  // A sorted file starts with low ids, which a column of ratings has too.
  const bool ratings =
      dropped == ends[1] && added.numeric() && odd.numeric() &&
      (odd.largest > kLargestRating || added.largest <= kLargestRating);
  if (!ratings &&
      (theirs >= kRivalLikeness &&
       (Shared(kept, added) >= kMinRivalShared || odd.kind != kept.kind))) {
    return column + " shares no value with the other end";
  }
  // A relation between two names has few values.
  const bool few = rows >= kMinCountingRows && 4 * odd.values.size() <= rows &&
                   odd.values.size() < added.values.size();
  if (kept.kind == CellKind::kText &&
      (odd.numeric() ? theirs > 0 : few && dropped == ends[1])) {
    return column + " is unlike the two columns of names";
  }
  return "";
}

void ChooseByPosition(Reading* reading) {
  const size_t width = std::min(reading->columns.width, kMaxComparedColumns);
  std::vector<size_t> left;
  for (size_t i = 0; i < width; ++i) {
    // Without a header, an empty cell is a damaged edge.
    const CellKind kind = reading->profile(i).kind;
    const bool arrow = kind == CellKind::kNothing && !reading->body().empty() &&
                       !reading->body()[0].cell(i).empty();
    if (!arrow && kind != CellKind::kDate && kind != CellKind::kAttributes &&
        !(reading->head.header && NamesAttribute(reading->name(i)) &&
          !LooksNumeric(reading->name(0)))) {
      left.push_back(i);
    }
  }
  const bool keyed = !left.empty() && NamesKey(reading->name(left[0]));
  if (left.size() < 2 || (keyed && reading->name(left[1]) == "name")) {
    if (reading->head.header && reading->head.header->fields.size() > 1) {
      reading->doubts.push_back(
          {"the header does not name two columns of vertices",
           "choose them with --columns"});
    }
    return;
  }
  Ends& ends = reading->columns.ends;
  ends = {left[0], left[1]};
  if (left.size() == 2) return;
  for (const size_t dropped : {left[0], left[1]}) {
    const Ends rival = {left[0] + left[1] - dropped, left[2]};
    std::string cause = CaseFor(rival, ends, dropped, *reading);
    const double gain = reading->Likeness(rival) - reading->Likeness(ends);
    if (keyed && dropped == left[0] && CanBeEnd(*reading, left[2])) {
      if (reading->profile(dropped).unique && !cause.empty()) {
        ends = rival;
        return;
      }
      if (reading->profile(dropped).unique) {
        cause = "column " + reading->Show(dropped) + " may be the row's key";
      }
    }
    if (cause.empty()) continue;
    const Ends other = gain >= 0 ? std::exchange(ends, rival) : rival;
    return DoubtEnds(std::move(cause), other, reading);
  }
}

// What tells the column of times from that of weights.
struct ValueKind {
  absl::string_view flag_name;
  const std::string& flag;
  int (*rank)(absl::string_view name);
  bool (*fits)(CellKind kind);
};

absl::StatusOr<std::optional<size_t>> ChooseValue(const ValueKind& value,
                                                  Reading* reading) {
  const Columns& columns = reading->columns;
  const size_t last = columns.width - 1;
  const bool dictionary = reading->profile(last).kind == CellKind::kAttributes;
  if (!value.flag.empty()) {
    std::optional<size_t> column = ParseDigits(value.flag);
    if (column) {
      --*column;
    } else if (const auto& header = reading->head.header) {
      column = FindColumn(header->fields, value.flag);
    }
    if (!column && dictionary) return last;
    if (column && *column <= last) return column;
    return Invalid(value.flag_name, " is ", Quote(value.flag),
                   ", but the table has no such column; give a name from its "
                   "header, or a position from 1 to ",
                   columns.width);
  }
  std::vector<size_t> best;
  int best_rank = 1;
  for (size_t i = 0; i < std::min(columns.width, kMaxComparedColumns); ++i) {
    if (i == columns.ends[0] || i == columns.ends[1] || i == columns.time)
      continue;
    const Profile& profile = reading->profile(i);
    const bool fits = value.fits(profile.kind);
    // A sure name needs no more. Without a name, the cells must do.
    const int named = value.rank(reading->name(i));
    const int rank = named == kSureName     ? 3 + fits
                     : !fits                ? 0
                     : named > 0            ? 2
                     : reading->head.header ? profile.kind == CellKind::kDate
                                            : i > 0 || !profile.counts;
    if (rank > best_rank) best.clear();
    if (rank >= best_rank) best.push_back(i);
    best_rank = std::max(best_rank, rank);
  }
  if (best.empty()) return dictionary ? std::optional(last) : std::nullopt;
  if (best.size() > 1) {
    reading->doubts.push_back(
        {absl::StrCat("column ", reading->Show(best[0]), " was taken for ",
                      value.flag_name, ", but ", reading->Show(best[1]),
                      " fits as well"),
         absl::StrCat("choose one with ", value.flag_name)});
  }
  return best[0];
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

absl::Status ChooseValues(const Context& context, Reading* reading) {
  if (context.wants_times()) {
    const auto fits = [](CellKind kind) {
      return kind == CellKind::kDate || kind == CellKind::kEpoch;
    };
    VANE_ASSIGN_OR_RETURN(
        reading->columns.time,
        ChooseValue(
            {"--time-column", context.options().time_column, TimeRank, fits},
            reading));
  }
  if (context.wants_weights()) {
    const auto fits = [](CellKind kind) {
      return kind == CellKind::kInteger || kind == CellKind::kFraction;
    };
    VANE_ASSIGN_OR_RETURN(
        reading->columns.weight,
        ChooseValue({"--weight-column", context.options().weight_column,
                     WeightRank, fits},
                    reading));
  }
  return absl::OkStatus();
}

}  // namespace vane::formats
