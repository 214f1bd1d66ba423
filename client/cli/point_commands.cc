// Commands that ask about one edge, one vertex or one set.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

constexpr uint32_t kListingPage = 16384;

absl::Status PrintFlag(const Arguments& arguments,
                       const absl::StatusOr<bool>& flag, const char* field,
                       const char* yes, const char* no) {
  VANE_RETURN_IF_ERROR(flag.status());
  if (!arguments.json) return Print(absl::StrCat(*flag ? yes : no, "\n"));
  return Print(
      absl::StrCat("{\"", field, "\":", *flag ? "true" : "false", "}\n"));
}

absl::Status PrintNumber(const Arguments& arguments,
                         const absl::StatusOr<uint64_t>& number,
                         const char* field) {
  VANE_RETURN_IF_ERROR(number.status());
  return Print(arguments.json
                   ? absl::StrCat("{\"", field, "\":", *number, "}\n")
                   : absl::StrCat(*number, "\n"));
}

std::string Lines(const std::vector<VertexId>& ids) {
  return ids.empty() ? "" : absl::StrJoin(ids, "\n") + "\n";
}

// Prints page after page, in constant memory, up to --limit.
template <typename Fetch>
absl::Status PrintPages(const Arguments& arguments, Fetch fetch) {
  std::string token = arguments.page_token;
  std::string opening = "{\"neighbors\":[";
  uint64_t printed = 0;
  do {
    const uint64_t size = std::min<uint64_t>(
        arguments.page_size > 0 ? arguments.page_size : kListingPage,
        arguments.limit - printed);
    VANE_ASSIGN_OR_RETURN(const Page page, fetch(size, token));
    const char* comma = printed > 0 && !page.neighbors.empty() ? "," : "";
    VANE_RETURN_IF_ERROR(
        Print(arguments.json ? absl::StrCat(std::exchange(opening, ""), comma,
                                            absl::StrJoin(page.neighbors, ","))
                             : Lines(page.neighbors)));
    printed += page.neighbors.size();
    token = page.next_page_token;
  } while (!token.empty() && printed < arguments.limit);
  if (arguments.json)
    return Print(absl::StrCat("],\"next_page_token\":\"", token, "\"}\n"));
  if (!token.empty())
    Note("there may be more; go on with --page-token=" + token);
  return absl::OkStatus();
}

}  // namespace

absl::Status RunInsert(const Client& client, const Arguments& arguments) {
  return PrintFlag(arguments, client.InsertEdge(arguments.u, arguments.v),
                   "inserted", "inserted", "unchanged");
}

absl::Status RunDelete(const Client& client, const Arguments& arguments) {
  return PrintFlag(arguments, client.DeleteEdge(arguments.u, arguments.v),
                   "deleted", "deleted", "unchanged");
}

absl::Status RunAdjacent(const Client& client, const Arguments& arguments) {
  return PrintFlag(arguments, client.Adjacent(arguments.u, arguments.v),
                   "adjacent", "true", "false");
}

absl::Status RunDegree(const Client& client, const Arguments& arguments) {
  return PrintNumber(arguments, client.Degree(arguments.u), "degree");
}

absl::Status RunDeleteVertex(const Client& client, const Arguments& arguments) {
  return PrintNumber(arguments, client.DeleteVertex(arguments.u),
                     "deleted_edges");
}

absl::Status RunNeighbors(const Client& client, const Arguments& arguments) {
  return PrintPages(arguments, [&](uint32_t size, const std::string& token) {
    return client.Neighbors(arguments.u, size, token);
  });
}

absl::Status RunCommon(const Client& client, const Arguments& arguments) {
  return PrintPages(arguments, [&](uint32_t size, const std::string& token) {
    return client.CommonNeighbors(arguments.u, arguments.v, size, token);
  });
}

absl::Status RunDensest(const Client& client, const Arguments& arguments) {
  VANE_ASSIGN_OR_RETURN(DenseSet set, client.DenseSubgraph());
  VANE_ASSIGN_OR_RETURN(const v1::StatsResponse stats, client.Stats());
  if (stats.shard_count() > 1)
    Note(
        "this is the densest of the shards' own sets, and counts only that "
        "shard's edges");
  std::sort(set.vertices.begin(), set.vertices.end());
  if (arguments.json)
    return Print(absl::StrCat("{\"vertices\":[",
                              absl::StrJoin(set.vertices, ","),
                              "],\"edges\":", set.edges, "}\n"));
  Note(absl::StrFormat(
      "%d vertices with %d edges among them, density %.2f", set.vertices.size(),
      set.edges,
      static_cast<double>(set.edges) /
          static_cast<double>(std::max<size_t>(set.vertices.size(), 1))));
  return Print(Lines(set.vertices));
}

}  // namespace vane
