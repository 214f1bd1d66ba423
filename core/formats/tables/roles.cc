// Chooses the columns of a table's times, weights, actions and directions, all
// by one rule. A column's name and the kind of its cells give it a claim to
// each role, and the best claim wins. A rival that is as good is a doubt, and
// so is a column that is left over though it could change the rows' meaning.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/formats/limits.h"
#include "core/formats/tables/column_names.h"
#include "core/formats/tables/reading.h"
#include "core/formats/text.h"
#include "core/formats/values/actions.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

enum class Claim {
  kNone,
  kLeftOver,  // It is not taken, but is told of if no other is.
  kOdd,       // Its name fits and its cells do not. Reading them says why.
  kCells,     // Only its cells fit.
  kHinted,    // From here on, both do.
  kLikely,
  kNamed,  // Except here: a sure name needs no more.
  kSure,
};

// The claim of a column that has the role's name to some degree.
Claim ClaimByName(Naming naming, bool fits) {
  if (naming == Naming::kSure) return fits ? Claim::kSure : Claim::kNamed;
  if (!fits || naming == Naming::kNone) return Claim::kNone;
  return naming == Naming::kLikely ? Claim::kLikely : Claim::kHinted;
}

class RoleChooser {
 public:
  RoleChooser(const Context& context, const TimeReader& times, Reading* reading)
      : context_(context),
        times_(times),
        reading_(*reading),
        columns_(reading->columns) {}

  absl::Status Run() {
    const ReadOptions& options = context_.options();
    const struct {
      Role role;
      bool wanted;
      absl::string_view flag;
      absl::string_view given;
      std::vector<size_t>& chosen;
    } roles[] = {
        {Role::kAction, true, "--action-column",
         absl::string_view(options.action_column)
             .substr(0, options.action_column.rfind('=')),
         columns_.action},
        {Role::kDirection,
         context_.graph().directed && !context_.graph().bipartite,
         "--direction-column", options.direction_column, columns_.direction},
        {Role::kTime, context_.wants_times(), "--time-column",
         options.time_column, columns_.time},
        {Role::kWeight, context_.wants_weights(), "--weight-column",
         options.weight_column, columns_.weight}};
    for (const auto& [role, wanted, flag, given, chosen] : roles) {
      if (wanted && !given.empty() && given != "none")
        VANE_RETURN_IF_ERROR(TakeGiven(role, flag, given, &chosen));
    }
    for (const auto& [role, wanted, flag, given, chosen] : roles) {
      if (!wanted || !given.empty()) continue;
      TakeBest(role, flag, &chosen);
      if (role == Role::kTime && !chosen.empty()) CompleteTime();
    }
    for (const auto& [role, wanted, flag, given, chosen] : roles) {
      if (wanted && given.empty() && chosen.empty()) DoubtLeftOver(role, flag);
    }
    return absl::OkStatus();
  }

 private:
  // The columns that have no role yet.
  std::vector<size_t> Free() const {
    std::vector<size_t> free;
    for (size_t i = 0;
         i < columns_.width && (i < kMaxComparedColumns || reading_.keyed);
         ++i) {
      if (!columns_.Reads(i)) free.push_back(i);
    }
    return free;
  }

  absl::Status TakeGiven(Role role, absl::string_view flag,
                         absl::string_view given, std::vector<size_t>* chosen) {
    std::vector<absl::string_view> parts = {given};
    if (role == Role::kTime && !reading_.Find(given))
      parts = absl::StrSplit(given, ',');
    for (const absl::string_view part : parts) {
      if (const std::optional<size_t> column = reading_.Find(part)) {
        chosen->push_back(*column);
        continue;
      }
      chosen->clear();
      const std::string cause =
          absl::StrCat(flag, " is ", Quote(given), ", but ");
      if (reading_.open_ended) {
        reading_.doubts.push_back(
            {cause + "the first edge has no such attribute",
             "check its spelling"});
      } else if (!reading_.HasDictionaries()) {
        return Invalid(
            cause, "the table has no such column; give a name from its header",
            reading_.keyed
                ? ""
                : absl::StrCat(", or a position from 1 to ", columns_.width));
      }
      break;
    }
    return absl::OkStatus();
  }

  Claim ClaimTo(Role role, size_t column) const {
    const absl::string_view name = reading_.name(column);
    const Naming naming = NamingOf(role, name);
    const Profile& cells = reading_.profile(column);
    if (role == Role::kAction) return ClaimToAction(naming, column);
    if (role == Role::kDirection) {
      const bool fits = cells.AllWords([&](absl::string_view word) {
        return ParseUndirected(word, naming == Naming::kSure).has_value();
      });
      return fits ? Claim::kCells : Claim::kNone;
    }
    const bool time = role == Role::kTime;
    const bool dates = time && (cells.kind == CellKind::kDate ||
                                times_.HasGivenFormat(cells.first));
    const bool fits =
        time ? dates || cells.kind == CellKind::kEpoch : cells.numeric();
    if (time && cells.kind == CellKind::kClock)
      return naming >= Naming::kLikely ? Claim::kOdd : Claim::kNone;
    const bool counter = column == 0 && cells.counts;
    if (const Claim claim = ClaimByName(naming, fits && !counter);
        claim != Claim::kNone)
      return claim;
    if (naming == Naming::kLikely && cells.kind == CellKind::kText &&
        HasDigit(cells.first))
      return Claim::kOdd;
    if (counter || !(dates || cells.numeric())) return Claim::kNone;
    if (dates || (!reading_.head.header && fits &&
                  (time || cells.kind != CellKind::kEpoch)))
      return Claim::kCells;
    return naming != Naming::kNone || name.empty() ||
                   !(NamesAttribute(name) || NamesId(name))
               ? Claim::kLeftOver
               : Claim::kNone;
  }

  // A file's first rows may all insert, so a name can be enough.
  Claim ClaimToAction(Naming naming, size_t column) const {
    const Profile& cells = reading_.profile(column);
    const bool named = naming == Naming::kSure;
    const bool signs = named || (column == 0 && !reading_.head.header);
    const auto some_word_is = [&](Action action) {
      return std::any_of(cells.words.begin(), cells.words.end(),
                         [&](absl::string_view word) {
                           return ParseAction(word, signs) == action;
                         });
    };
    const bool inserts = some_word_is(Action::kInsert);
    const bool deletes = some_word_is(Action::kDelete);
    const bool known = !some_word_is(Action::kUnknown);
    // Records show only their first value.
    if (reading_.keyed
            ? cells.kind == CellKind::kText &&
                  (named || (naming == Naming::kLikely && known))
            : known && (named ? inserts || deletes : inserts && deletes)) {
      return deletes ? Claim::kLikely : Claim::kCells;
    }
    // Such as a status of open or removed, an op of 0 or 1, or deleted_at.
    const bool two = cells.words.size() == 2;
    return (deletes && (inserts || naming >= Naming::kLikely)) ||
                   (named && two && MayRepeatPairs()) ||
                   (naming == Naming::kHint &&
                    (two || cells.temporal() ||
                     cells.kind == CellKind::kEpoch ||
                     (reading_.keyed && !cells.first.empty())))
               ? Claim::kLeftOver
               : Claim::kNone;
  }

  // A delete follows an insert of its pair.
  bool MayRepeatPairs() const {
    absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> pairs;
    for (const SampleRow& row : reading_.body())
      pairs.emplace(row.cell(columns_.ends[0]), row.cell(columns_.ends[1]));
    return !reading_.table.whole || pairs.size() < reading_.body().size();
  }

  void TakeBest(Role role, absl::string_view flag,
                std::vector<size_t>* chosen) {
    std::vector<std::pair<Claim, size_t>> claims;
    for (const size_t column : Free()) {
      const Claim claim = ClaimTo(role, column);
      if (claim > Claim::kLeftOver) claims.emplace_back(claim, column);
    }
    if (claims.empty()) return;
    std::stable_sort(claims.begin(), claims.end(),
                     [](auto& a, auto& b) { return a.first > b.first; });
    const auto [claim, column] = claims[0];
    chosen->push_back(column);
    if (claims.size() > 1 &&
        (claims[1].first == claim ||
         (claim == Claim::kLikely && claims[1].first == Claim::kHinted))) {
      reading_.doubts.push_back(
          {absl::StrCat("column ", reading_.Show(column), " was taken for ",
                        flag, ", but ", reading_.Show(claims[1].second),
                        " fits as well"),
           absl::StrCat("choose one with ", flag)});
    }
  }

  // A date's time of day and its zone may have columns of their own.
  void CompleteTime() {
    const ReadOptions& options = context_.options();
    const Profile& cells = reading_.profile(columns_.time[0]);
    const std::optional<Date> date = ParseAnyDate(cells.first);
    if (!date && !ParseCalendarDigits(cells.first) &&
        options.time_format.empty())
      return;
    if (!date || !date->has_clock) {
      Join(Role::kClock, "times of day", [&](size_t column) {
        return reading_.profile(column).kind == CellKind::kClock;
      });
    }
    if ((date && date->offset) || !options.time_zone.empty() ||
        (columns_.time.size() == 1 && !(date && date->has_clock)) ||
        absl::StrContains(reading_.name(columns_.time[0]), "utc")) {
      return;
    }
    Join(Role::kZone, "time zones", [&](size_t column) {
      const Profile& zones = reading_.profile(column);
      // -10 is a zone only under that name.
      return LooksLikeZone(zones.first) && options.time_format.empty() &&
             (!zones.numeric() ||
              NamingOf(Role::kZone, reading_.name(column)) == Naming::kSure);
    });
  }

  // Adds to the time the first column that has the part's name and cells. One
  // that has only either is a doubt.
  template <typename Fits>
  void Join(Role part, absl::string_view noun, Fits fits) {
    const size_t size = columns_.time.size();
    std::optional<size_t> other;
    for (const size_t column : Free()) {
      const Naming naming = NamingOf(part, reading_.name(column));
      const bool named = naming >= Naming::kLikely || !reading_.head.header;
      if (fits(column) && named && columns_.time.size() == size) {
        columns_.time.push_back(column);
      } else if (!other && (fits(column) ? named || columns_.time.size() == size
                                         : naming == Naming::kSure &&
                                               reading_.profile(column).kind !=
                                                   CellKind::kNothing)) {
        other = column;
      }
    }
    if (!other) return;
    std::string first;
    for (size_t i = 0; i < size; ++i)
      absl::StrAppend(&first, reading_.Flag(columns_.time[i]), ",");
    reading_.doubts.push_back(
        {absl::StrCat("column ", reading_.Show(*other), " may hold ", noun,
                      ", but was not read"),
         absl::StrCat("list the time's columns, as in --time-column=", first,
                      reading_.Flag(*other),
                      part == Role::kZone
                          ? ", or pass --time-zone"
                          : ", with --time-format if need be")});
  }

  void DoubtLeftOver(Role role, absl::string_view flag) {
    for (const size_t column : Free()) {
      if (ClaimTo(role, column) != Claim::kLeftOver) continue;
      const bool action = role == Role::kAction;
      return reading_.doubts.push_back(
          {absl::StrCat("column ", reading_.Show(column), " may ",
                        action                ? "say which rows delete"
                        : role == Role::kTime ? "hold times"
                                              : "hold weights",
                        ", but was not read"),
           absl::StrCat("pass ", flag, "=", reading_.Flag(column),
                        action ? "=WORD with the word that deletes," : "",
                        " or ", flag, "=none")});
    }
  }

  const Context& context_;
  const TimeReader& times_;
  Reading& reading_;
  Columns& columns_;
};

}  // namespace

absl::Status ChooseRoles(Sink* sink, Reading* reading) {
  VANE_RETURN_IF_ERROR(
      RoleChooser(sink->context(), sink->times(), reading).Run());
  const std::vector<size_t>& time = reading->columns.time;
  if (time.size() == 1 && NamesDate(reading->name(time[0])))
    sink->times().ExpectDates();
  return absl::OkStatus();
}

}  // namespace vane::formats
