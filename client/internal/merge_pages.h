#ifndef VANE_CLIENT_INTERNAL_MERGE_PAGES_H_
#define VANE_CLIENT_INTERNAL_MERGE_PAGES_H_

#include <cstddef>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "client/graph_client.h"

namespace vane {

// The page of at most `limit` neighbours that one server would have given, from
// each shard's answer to the same request, which had `page_token`. May move
// from `pages`.
absl::StatusOr<NeighborList> MergePages(Vertex vertex, const Listing& listing,
                                        absl::string_view page_token,
                                        size_t limit,
                                        absl::Span<NeighborList> pages);

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_MERGE_PAGES_H_
