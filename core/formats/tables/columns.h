#ifndef VANE_CORE_FORMATS_TABLES_COLUMNS_H_
#define VANE_CORE_FORMATS_TABLES_COLUMNS_H_

#include <array>
#include <cstddef>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/formats/tables/fields.h"

// Which columns of a table hold what. They are counted from 0.
namespace vane::formats {

using Ends = std::array<size_t, 2>;
inline constexpr Ends kFirstTwo = {0, 1};

struct Columns {
  Separator separator;
  size_t width = 2;  // The fields in a usual row.
  Ends ends = kFirstTwo;
  // Either may be a column of dictionaries.
  std::optional<size_t> time;
  std::optional<size_t> weight;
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
