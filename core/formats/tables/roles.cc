// Chooses a table's columns of times and weights.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "core/base/status_macros.h"
#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/reading.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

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
    // A sure name needs no more. Without a header, the cells must do, and dates
    // do under any name. A likely name over cells such as "$5" is not passed
    // over in silence: reading them says what is wrong.
    int rank = value.rank(reading->name(i));
    if (rank == kSureName) {
      rank = 3 + fits;
    } else if (rank > 0 && profile.kind == CellKind::kText) {
      rank = HasDigit(reading->body()[0].cell(i));
    } else if (!fits || (i == 0 && profile.counts)) {
      rank = 0;
    } else if (rank > 0) {
      rank = 2;
    } else {
      rank = !reading->head.header || profile.kind == CellKind::kDate;
    }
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
