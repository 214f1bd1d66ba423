#ifndef VANE_CORE_EDGES_VALIDATE_H_
#define VANE_CORE_EDGES_VALIDATE_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/shard.h"

// The API's rules for requests. The server enforces them, and the client
// library checks a batch before it splits it among shards. Each error has a
// Reason.

namespace vane {

// 1 to kMaxNameBytes of well-formed UTF-8.
bool IsValidName(absl::string_view name);
// Valid names or numbers, not both, and no more than a batch.
absl::Status ValidateVertices(const Vertices& vertices);
// That for both ends, and columns of equal length.
absl::Status ValidatePairs(const Edges& pairs);
// That, and times and weights in range.
absl::Status ValidateUpdates(const Edges& updates);

// Whether a graph with these options takes such ids, and such columns.
absl::Status CheckIdKind(const GraphOptions& graph, bool named);
absl::Status CheckColumns(const GraphOptions& graph, const Edges& edges);
// An id that is given as a string: a name, which it borrows, or a decimal
// number.
absl::StatusOr<Vertex> ParseId(const GraphOptions& graph, absl::string_view id);
// Only a bipartite graph takes an insert with equal ends.
absl::Status CheckSelfLoops(const GraphOptions& graph, const Edges& updates);
// Whether this server can tell the density ranks of such a graph.
absl::Status CheckRanks(Shard shard, const GraphOptions& graph);

absl::Status ValidateGraphName(absl::string_view name);
// Checks options, and spells out what they imply, so that equal kinds of graph
// compare equal.
absl::Status Normalize(GraphOptions* options);

}  // namespace vane

#endif  // VANE_CORE_EDGES_VALIDATE_H_
