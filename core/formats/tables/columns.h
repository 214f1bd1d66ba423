#ifndef VANE_CORE_FORMATS_TABLES_COLUMNS_H_
#define VANE_CORE_FORMATS_TABLES_COLUMNS_H_

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/formats/tables/fields.h"

// Which columns of a table hold what. They are counted from 0.
namespace vane::formats {

using Ends = std::array<size_t, 2>;
inline constexpr Ends kFirstTwo = {0, 1};

inline bool AreApart(Ends a, Ends b) {
  return a[0] != b[0] && a[0] != b[1] && a[1] != b[0] && a[1] != b[1];
}

struct Columns {
  // Whether the column has a role, and the last that has.
  bool Reads(size_t column) const;
  size_t Last() const;

  Separator separator;
  size_t width = 2;  // The fields in a usual row.
  Ends ends = kFirstTwo;
  // Each has one column or none, except that a time may be spread over several.
  std::vector<size_t> time;
  std::vector<size_t> weight;
  std::vector<size_t> action;
  std::vector<size_t> direction;
  std::string header;  // Empty if there is none.
};

// The value of --columns: two names, or two positions.
class ColumnChoice {
 public:
  static absl::StatusOr<ColumnChoice> Parse(absl::string_view flag);

  const std::optional<Ends>& positions() const { return positions_; }
  // Where `header` has both names.
  std::optional<Ends> Find(const Fields& header) const;

 private:
  std::array<std::string, 2> names_;
  std::optional<Ends> positions_;
};

// Where `header` has `name`, in any letter case.
std::optional<size_t> FindColumn(const Fields& header, absl::string_view name);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_COLUMNS_H_
