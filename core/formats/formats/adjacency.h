#ifndef VANE_CORE_FORMATS_FORMATS_ADJACENCY_H_
#define VANE_CORE_FORMATS_FORMATS_ADJACENCY_H_

#include <memory>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/formats/formats/parser.h"

// Adjacency lists: in each row a vertex, and then its neighbours.
namespace vane::formats {

using Rows = absl::Span<const absl::string_view>;

enum class AdjacencyLikeness { kUnlike, kLikely, kClear };

// `rows` are the first of a file, trimmed.
AdjacencyLikeness CompareWithAdjacency(Rows rows, bool names);

// `rows` show the separator.
std::unique_ptr<Parser> NewAdjacencyParser(Rows rows, Sink* sink);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FORMATS_ADJACENCY_H_
