#ifndef VANE_CLIENT_INTERNAL_CHECKS_H_
#define VANE_CLIENT_INTERNAL_CHECKS_H_

#include <string>

#include "absl/status/status.h"
#include "client/pipeline.h"
#include "core/edges/edges.h"
#include "core/edges/page.h"

// What the library checks before it sends. A release 1 server would ignore
// names, times, weights and listings, so those must never reach its graph.
// `graph` is empty for the default graph.

namespace vane {

absl::Status CheckVertex(const std::string& graph, Vertex vertex);
absl::Status CheckEnds(const std::string& graph, Vertex u, Vertex v);
// A batch of them.
absl::Status CheckVertices(const std::string& graph, const Vertices& vertices);
// Whether the graph may take such ids and columns, as far as is known here.
absl::Status CheckKind(const std::string& graph, const Edges& edges);
absl::Status CheckListing(const std::string& graph, const Listing& listing);

// Whether the columns are of equal length, and the ids all of one kind.
bool IsAligned(const Edges& edges);

// Replaces `edges` with one insert.
void SetOneEdge(Vertex u, Vertex v, const EdgeData& data, Edges* edges);

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_CHECKS_H_
