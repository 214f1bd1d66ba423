#include "core/formats/tables/columns.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {

bool Columns::Reads(size_t column) const {
  for (const std::vector<size_t>* role :
       {&time, &weight, &action, &direction}) {
    if (std::find(role->begin(), role->end(), column) != role->end())
      return true;
  }
  return column == ends[0] || column == ends[1];
}

size_t Columns::Last() const {
  size_t last = std::max({width, ends[0], ends[1]});
  while (!Reads(last)) --last;
  return last;
}

absl::StatusOr<ColumnChoice> ColumnChoice::Parse(absl::string_view flag) {
  Fields fields;
  if (SplitFields(flag, {","}, &fields) != Quotes::kSound ||
      fields.size() != 2 || fields[0].text.empty() || fields[1].text.empty() ||
      absl::EqualsIgnoreCase(fields[0].text, fields[1].text)) {
    return Invalid(
        "--columns takes two different columns, such as 2,3 or "
        "from,to, not ",
        Quote(flag));
  }
  ColumnChoice choice;
  choice.names_ = {std::string(fields[0].text), std::string(fields[1].text)};
  const std::optional<uint64_t> u = ParseDigits(fields[0].text);
  const std::optional<uint64_t> v = ParseDigits(fields[1].text);
  if (!u || !v) return choice;
  if (*u == *v || std::min(*u, *v) < 1 || std::max(*u, *v) > kMaxLineBytes) {
    return Invalid("--columns counts from 1 to ", kMaxLineBytes,
                   " and takes two different columns, not ", Quote(flag));
  }
  choice.positions_ = {*u - 1, *v - 1};
  return choice;
}

std::optional<Ends> ColumnChoice::Find(const Fields& header) const {
  const std::optional<size_t> u = FindColumn(header, names_[0]);
  const std::optional<size_t> v = FindColumn(header, names_[1]);
  if (!u || !v) return std::nullopt;
  return Ends{*u, *v};
}

std::optional<size_t> FindColumn(const Fields& header, absl::string_view name) {
  for (size_t i = 0; i < header.size(); ++i) {
    if (absl::EqualsIgnoreCase(header[i].text, name)) return i;
  }
  return std::nullopt;
}

}  // namespace vane::formats
