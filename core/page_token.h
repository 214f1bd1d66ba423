#ifndef VANE_CORE_PAGE_TOKEN_H_
#define VANE_CORE_PAGE_TOKEN_H_

#include <cstddef>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "core/edges/page.h"
#include "core/graph/batch.h"

// A page token holds the id at which the next page starts, and a check that
// ties it to the vertices asked about. For one vertex, pass it as `u` and `v`.
namespace vane {

// Empty if there is no next page.
std::string MakePageToken(VertexId u, VertexId v, std::optional<VertexId> next);

// 0 for an empty token. Nothing if it was not made for these vertices.
std::optional<VertexId> ReadPageToken(VertexId u, VertexId v,
                                      absl::string_view token);

}  // namespace vane

#endif  // VANE_CORE_PAGE_TOKEN_H_
