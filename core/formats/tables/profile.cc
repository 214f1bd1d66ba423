#include "core/formats/tables/profile.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/strings/strip.h"
#include "core/formats/ids.h"
#include "core/formats/text.h"
#include "core/formats/values/times.h"

namespace vane::formats {
namespace {

// So many different multiples of one step are no chance.
constexpr size_t kMinTicks = 4;
constexpr uint64_t kMinTickStep = 10;

bool IsArrow(absl::string_view text) {
  return text == "->" || text == "--" || text == "-->" || text == "<->" ||
         text == "=>" || text == "→" || text == "-";
}

CellKind KindOfCell(const Field& field, std::optional<uint64_t>* number) {
  const absl::string_view text = field.text;
  if (field.attributes) return CellKind::kAttributes;
  if (!field.quoted && (text.empty() || IsArrow(text)))
    return CellKind::kNothing;
  if (LooksLikeDate(text) || LooksLikeTimeOfDay(text)) return CellKind::kDate;
  if (!LooksNumeric(text)) return CellKind::kText;
  if (const auto id = ParseId(BareNumber(text), /*names=*/false); id.ok()) {
    *number = *id;
  }
  if (LooksLikeEpoch(text)) return CellKind::kEpoch;
  return *number || ParseDigits(absl::StripPrefix(text, "-"))
             ? CellKind::kInteger
             : CellKind::kFraction;
}

}  // namespace

Profile Profile::Of(absl::Span<const SampleRow> rows, size_t column) {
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
    profile.sorted &= number >= last;
    profile.smallest = std::min(profile.smallest, number.value_or(UINT64_MAX));
    profile.rises &= number && (!last || *number > *last);
    profile.counts &= number && (!last || *number == *last + 1);
    profile.largest = std::max(profile.largest, number.value_or(0));
    step = std::gcd(step, number.value_or(1));
    last = number;
  }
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

}  // namespace vane::formats
