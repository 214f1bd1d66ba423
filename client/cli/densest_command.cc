// The command that lists a dense set of vertices.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

absl::Status RunDensest(Session& session, const NoFlags& /*flags*/) {
  VANE_ASSIGN_OR_RETURN(const DenseVertexSet set,
                        session.graph().DenseSubgraph());
  if (session.client().ShardCount().value_or(1) > 1)
    Note(
        "this is the densest of the shards' own sets, and counts only that "
        "shard's edges");
  std::vector<Vertex> sorted(set.vertices.size());
  for (size_t i = 0; i < sorted.size(); ++i) sorted[i] = set.vertices[i];
  std::sort(sorted.begin(), sorted.end());
  std::string list;
  for (const Vertex vertex : sorted) {
    if (session.json() && !list.empty()) list += ',';
    AppendVertex(vertex, session.json(), &list);
    if (!session.json()) list += '\n';
  }
  if (session.json())
    return Print(absl::StrCat("{\"vertices\":[", list,
                              "],\"edges\":", set.edges, "}\n"));
  Note(absl::StrFormat(
      "%d vertices with %d edges among them, density %.2f", sorted.size(),
      set.edges,
      static_cast<double>(set.edges) /
          static_cast<double>(std::max<size_t>(sorted.size(), 1))));
  return Print(list);
}

void DeclareDensest(Commands& commands) {
  commands.Add({"densest", "List a vertex set that is within 1 of the densest",
                "vane densest --json"},
               RunDensest);
}

const CommandGroup kDensestCommand(30, "Questions", DeclareDensest);

}  // namespace
}  // namespace vane
