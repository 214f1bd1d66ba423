#ifndef VANE_CORE_QUERY_SELECT_EXPRESSION_H_
#define VANE_CORE_QUERY_SELECT_EXPRESSION_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/edges/edge_filter.h"
#include "core/query/select/select.h"

namespace vane::selection {

// What `out(...)` or `in(...)` follows from each vertex of a set.
struct Hop {
  size_t graph = 0;  // A position in Expression::graphs.
  bool incoming = false;
  EdgeFilter filter;
  // Of the edges that the filter picks, only this many. 0 means all.
  uint64_t newest = 0;
  uint64_t max_degree = UINT64_MAX;
  uint64_t min_rank = 0;
};

struct Node {
  enum Kind { kIds, kHop, kUnion, kDifference, kIntersection };

  Kind kind = kIds;
  // Positions in Expression::nodes. A hop starts from the set `left`.
  size_t left = 0;
  size_t right = 0;
  Hop hop;
  std::vector<std::string> ids;
  // Where it stands in the text.
  size_t begin = 0;
  size_t end = 0;
};

// An expression with its parameters' values filled in.
struct Expression {
  size_t root() const { return nodes.size() - 1; }
  // A node's text, short and in printable ASCII, for messages.
  std::string Quote(size_t node) const;

  std::string text;
  std::vector<Node> nodes;          // Each comes after its operands.
  std::vector<std::string> graphs;  // Each once.
};

// parser.cc. An error gives the place, and what was expected there.
absl::StatusOr<Expression> Parse(const SelectQuery& query);

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_EXPRESSION_H_
