#include "core/formats/tables/reading.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/strings/strip.h"
#include "core/formats/ids.h"
#include "core/formats/text.h"
#include "core/formats/values/numbers.h"
#include "core/formats/values/time_reader.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

// So many different multiples of one step are no chance.
constexpr size_t kMinTicks = 4;
constexpr uint64_t kMinTickStep = 10;
// A column with more different cells holds no actions or directions.
constexpr size_t kMaxWords = 16;

bool IsArrow(absl::string_view text) {
  return text == "->" || text == "--" || text == "-->" || text == "<->" ||
         text == "=>" || text == "→" || text == "-";
}

CellKind KindOfCell(const Field& field, std::optional<uint64_t>* number) {
  const absl::string_view text = field.text;
  if (field.attributes) return CellKind::kAttributes;
  if (!field.quoted && (text.empty() || IsArrow(text)))
    return CellKind::kNothing;
  *number = ParseDigits(text);
  if (!*number) {
    if (ParseAnyDate(text)) return CellKind::kDate;
    if (LooksLikeTimeOfDay(text)) return CellKind::kClock;
    const std::optional<Number> value = ParseNumber(BareNumber(text));
    if (!value) return CellKind::kText;
    if (!value->plain()) return CellKind::kFraction;
    if (const auto id = ParseId(BareNumber(text), /*names=*/false); id.ok())
      *number = *id;
  }
  if (LooksLikeEpoch(text)) return CellKind::kEpoch;
  return *number || ParseDigits(absl::StripPrefix(text, "-"))
             ? CellKind::kInteger
             : CellKind::kFraction;
}

}  // namespace

Profile Profile::Of(Body rows, size_t column) {
  Profile profile;
  profile.rises = profile.counts = rows.size() > 1;
  std::map<CellKind, size_t> kinds;
  std::optional<uint64_t> last;
  uint64_t step = 0;
  for (const SampleRow& row : rows) {
    std::optional<uint64_t> number;
    const CellKind kind = column < row.fields.size()
                              ? KindOfCell(row.fields[column], &number)
                              : CellKind::kNothing;
    if (kind != CellKind::kNothing) {
      ++kinds[kind];
      profile.values.insert(number ? *number : HashName(row.cell(column)));
    }
    const absl::string_view text = row.cell(column);
    if (profile.first.empty()) profile.first = text;
    std::vector<absl::string_view>& words = profile.words;
    if (!text.empty() && words.size() <= kMaxWords &&
        std::find(words.begin(), words.end(), text) == words.end()) {
      words.push_back(text);
    }
    profile.sorted &= number >= last;
    profile.smallest = std::min(profile.smallest, number.value_or(UINT64_MAX));
    profile.rises &= number && (!last || *number > *last);
    profile.counts &= number && (!last || *number == *last + 1);
    profile.largest = std::max(profile.largest, number.value_or(0));
    step = std::gcd(step, number.value_or(1));
    last = number;
  }
  if (profile.words.size() > kMaxWords) profile.words.clear();
  profile.unique = profile.values.size() == rows.size();
  // Some ids look like times by chance, and some fractions are whole.
  if (kinds[CellKind::kInteger] > 0) {
    kinds[CellKind::kInteger] += std::exchange(kinds[CellKind::kEpoch], 0);
  }
  if (3 * kinds[CellKind::kFraction] >= kinds[CellKind::kInteger]) {
    kinds[CellKind::kFraction] += std::exchange(kinds[CellKind::kInteger], 0);
  }
  size_t most = 0;
  for (const auto& [kind, count] : kinds) {
    if (count > 0 && count >= most) {
      profile.kind = kind;
      most = count;
    }
  }
  profile.ticks = step >= kMinTickStep && profile.values.size() >= kMinTicks;
  return profile;
}

size_t Shared(const Profile& a, const Profile& b) {
  return std::count_if(a.values.begin(), a.values.end(), [&b](uint64_t value) {
    return b.values.contains(value);
  });
}

double Likeness(const Profile& a, const Profile& b) {
  const size_t shared = Shared(a, b);
  if (shared == 0) return 0;
  return static_cast<double>(shared) /
         static_cast<double>(a.values.size() + b.values.size() - shared);
}

std::string Doubt::Text(bool first, absl::string_view u,
                        absl::string_view v) const {
  return absl::StrCat(cause, first ? "; the first" : "; this",
                      " edge was read as ", Quote(u), " to ", Quote(v), "; ",
                      remedy);
}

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

std::optional<size_t> Reading::Find(absl::string_view flag) const {
  const std::optional<size_t> position =
      keyed ? std::nullopt : ParseDigits(flag);
  if (position)
    return *position - 1 < columns.width ? std::optional(*position - 1)
                                         : std::nullopt;
  const std::optional<size_t> column =
      head.header && !flag.empty() ? FindColumn(head.header->fields, flag)
                                   : std::nullopt;
  return column < columns.width ? column : std::nullopt;
}

std::string Reading::Flag(size_t column) const {
  return keyed ? ShowPath(name(column)) : absl::StrCat(column + 1);
}

std::string Reading::Show(size_t column) const {
  if (keyed) return Quote(name(column));
  return name(column).empty()
             ? absl::StrCat(column + 1)
             : absl::StrCat(column + 1, " (", Quote(name(column)), ")");
}

std::string Reading::DescribeRoles() const {
  std::string text;
  const auto add = [&](absl::string_view what,
                       const std::vector<size_t>& role) {
    for (const size_t& column : role) {
      absl::StrAppend(&text, &column == role.data() ? what : " and ",
                      Show(column));
    }
  };
  add(", times from ", columns.time);
  add(", weights from ", columns.weight);
  add(", actions from ", columns.action);
  add(", directions from ", columns.direction);
  return text;
}

}  // namespace vane::formats
