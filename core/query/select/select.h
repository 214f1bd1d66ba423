#ifndef VANE_CORE_QUERY_SELECT_SELECT_H_
#define VANE_CORE_QUERY_SELECT_SELECT_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/edges/edges.h"

// A Select and its answer. select.proto defines expressions and each field.

namespace vane {

// An expression's text, its terms, and how deeply its brackets nest.
inline constexpr size_t kMaxSelectText = 8192;
inline constexpr size_t kMaxSelectTerms = 256;
inline constexpr size_t kMaxSelectDepth = 32;
// The ids that it gives. A parameter's ids count each time that it is used.
inline constexpr size_t kMaxSelectIds = 65536;
// The edges that it reads, plus the vertices that it handles.
inline constexpr uint64_t kMaxSelectWork = uint64_t{1} << 24;
// The vertices of one set, and the memory of all its sets.
inline constexpr size_t kMaxSelectSet = size_t{1} << 21;
inline constexpr uint64_t kMaxSelectBytes = uint64_t{256} << 20;

// The values are those of the API's SelectOrder.
enum class SelectOrder : uint8_t { kId, kNewest, kWeight, kCount };

struct SelectQuery {
  std::string expression;
  // By name, without the $. One id, or a filter's value, is a list of one.
  std::map<std::string, std::vector<std::string>> params;
  SelectOrder order = SelectOrder::kId;
  uint32_t limit = 0;  // 0 means kDefaultPageSize.
  std::string page_token;
  bool totals = false;
  bool explain = false;
};

// A vertex, with the figures of the last hop's edges that reached it.
struct SelectRow {
  bool operator==(const SelectRow&) const = default;

  std::string id;
  uint64_t count = 0;
  std::optional<double> weight;
  std::optional<Micros> time;
  std::string via;  // Empty if no edge reached it.
};

struct SelectTotals {
  bool operator==(const SelectTotals&) const = default;

  uint64_t vertices = 0;
  uint64_t edges = 0;
  std::optional<double> weight;
};

struct SelectAnswer {
  std::vector<SelectRow> rows;
  std::string next_page_token;  // Empty on the last page.
  std::optional<SelectTotals> totals;
  std::vector<std::string> plan;  // Only with `explain`.
  uint64_t edges_read = 0;
  uint64_t revision = 0;  // 0 from several shards.
  bool text_ids = false;  // Otherwise the ids are numbers in decimal.
};

}  // namespace vane

#endif  // VANE_CORE_QUERY_SELECT_SELECT_H_
