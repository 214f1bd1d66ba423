#ifndef VANE_CORE_FORMATS_TABLES_ROW_READER_H_
#define VANE_CORE_FORMATS_TABLES_ROW_READER_H_

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "core/formats/sink.h"
#include "core/formats/tables/columns.h"
#include "core/formats/values/actions.h"

namespace vane::formats {

// Reads what a row says besides its ends, from the columns that have a role.
class RowReader {
 public:
  explicit RowReader(Sink* sink) : sink_(*sink), actions_(&sink->context()) {}

  // Lets the sink learn from a row that is yet to be read.
  void Preview(const Columns& columns, const Fields& row);
  absl::Status Read(const Columns& columns, const Fields& row,
                    Details* details);
  // The same for the usual row, which has every column and needs no note or
  // warning. For any other it returns false.
  bool ReadPlain(const Columns& columns, const Fields& row, Details* details) {
    return columns.direction.empty() &&
           (columns.action.empty() ||
            actions_.IsPlainInsert(row[columns.action[0]].text)) &&
           (columns.time.empty() ||
            sink_.times().ReadPlain(columns.time.size() == 1
                                        ? row[columns.time[0]].text
                                        : Text(columns.time, row).value_or(""),
                                    details)) &&
           (columns.weight.empty() ||
            sink_.weights().ReadPlain(row[columns.weight[0]].text, details));
  }

 private:
  // The cells of a role with blanks between, or empty if one of them is. Null
  // if the role has no column, or a record lacks it.
  std::optional<absl::string_view> Text(const std::vector<size_t>& columns,
                                        const Fields& row);

  Sink& sink_;
  ActionReader actions_;
  std::string joined_;
};

// Reads edges whose values have keys: GraphML's, JSON's, and NetworkX's
// dictionaries. Each key counts as a column, and the roles are chosen again
// whenever a key gets its first value.
class RecordReader {
 public:
  explicit RecordReader(Sink* sink);

  // Says that edges may have `key`, and what those without it have. After that,
  // a flag that names no key is an error.
  void Declare(const std::string& key,
               const std::optional<std::string>& fallback = std::nullopt);

  // Adds an edge whose ends are known. `details` are what it has unless its
  // attributes say otherwise.
  absl::Status Add(const Field& u, const Field& v, const Attributes& attributes,
                   Details details);
  // Finds the two attributes that are the ends, by the keys of the first
  // record.
  absl::StatusOr<std::pair<absl::string_view, absl::string_view>> FindEnds(
      const Attributes& attributes);

 private:
  // Null if the key is ignored.
  std::optional<size_t> ColumnOf(const std::string& key);
  void Set(size_t column, absl::string_view value);
  absl::Status Choose(const Field& u, const Field& v);

  Sink& sink_;
  RowReader rows_;
  absl::flat_hash_map<std::string, std::optional<size_t>> positions_;
  absl::flat_hash_map<size_t, std::string> fallbacks_;
  Attributes firsts_;  // Each column's key, and its first value.
  std::optional<std::pair<std::string, std::string>> end_keys_;
  bool declared_ = false;
  bool stale_ = true;
  Columns columns_;
  Fields row_;
  absl::flat_hash_set<std::string> told_;  // The causes of doubts.
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_TABLES_ROW_READER_H_
