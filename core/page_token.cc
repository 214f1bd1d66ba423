#include "core/page_token.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "core/limits.h"
#include "core/shard.h"

namespace vane {

std::string MakePageToken(VertexId u, VertexId v,
                          std::optional<VertexId> next) {
  if (!next) return "";
  return absl::StrFormat("%016x%08x", *next,
                         Mix(EdgeHash(u, v) ^ Mix(~*next)) >> 32);
}

std::optional<VertexId> ReadPageToken(VertexId u, VertexId v,
                                      absl::string_view token) {
  VertexId next = 0;
  if (token.empty() || (absl::SimpleHexAtoi(token.substr(0, 16), &next) &&
                        token == MakePageToken(u, v, next)))
    return next;
  return std::nullopt;
}

}  // namespace vane
