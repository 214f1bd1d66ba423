// The command that removes the edges of vertices.

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/id_lines.h"
#include "client/cli/json.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"
#include "core/limits.h"

namespace vane {
namespace {

struct DeleteVertexFlags {
  std::vector<std::string> ids;
  bool from_stdin = false;
  bool incoming = false;
  bool outgoing = false;
  bool in_steps = false;
};

// Reads every id before anything is deleted, and cuts them into requests.
absl::StatusOr<std::vector<Vertices>> ReadDoomed(
    Session& session, const DeleteVertexFlags& flags) {
  std::vector<Vertices> batches;
  const size_t most = flags.in_steps ? 1 : kMaxBatch;
  const auto add = [&](Vertex vertex, std::optional<bool> target) {
    if (target && *target != flags.incoming)
      return formats::Invalid("this is a ", KindName(*target), ", but ",
                              flags.incoming ? "--in" : "--out", " deletes ",
                              KindName(flags.incoming), "s");
    if (batches.empty() || batches.back().size() == most ||
        batches.back().names.text.size() + vertex.name.size() >
            kMaxBatchNameBytes)
      batches.emplace_back();
    batches.back().Add(vertex);
    return absl::OkStatus();
  };
  for (const std::string& id : flags.ids) {
    VANE_ASSIGN_OR_RETURN(const Vertex vertex, session.ParseVertex(id));
    VANE_RETURN_IF_ERROR(add(vertex, std::nullopt));
  }
  if (flags.from_stdin) VANE_RETURN_IF_ERROR(ReadIdLines(session, add));
  return batches;
}

absl::StatusOr<uint64_t> DeleteBatch(const GraphClient& graph,
                                     const Vertices& batch,
                                     const DeleteVertexFlags& flags) {
  const Sides sides = flags.incoming   ? Sides::kIn
                      : flags.outgoing ? Sides::kOut
                                       : Sides::kBoth;
  if (flags.in_steps) return graph.DeleteVertexInSteps(batch[0], sides);
  // Older servers have the call for one vertex.
  return batch.size() == 1 ? graph.DeleteVertex(batch[0], sides)
                           : graph.DeleteVertices(batch, sides);
}

absl::Status RunDeleteVertex(Session& session, const DeleteVertexFlags& flags) {
  if (flags.ids.empty() && !flags.from_stdin)
    return Usage("U is required, or --stdin");
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  if (kind.bipartite && !flags.incoming && !flags.outgoing)
    return absl::FailedPreconditionError(
        "in a bipartite graph an id may be a source or a target; pass --out to "
        "delete sources, or --in to delete targets");
  VANE_ASSIGN_OR_RETURN(const auto batches, ReadDoomed(session, flags));
  uint64_t edges = 0;
  size_t done = 0;
  for (const Vertices& batch : batches) {
    const absl::StatusOr<uint64_t> deleted =
        DeleteBatch(session.graph(), batch, flags);
    if (!deleted.ok() && done > 0)
      Note(absl::StrCat("the first ", done, " of the vertices were deleted"));
    VANE_RETURN_IF_ERROR(deleted.status());
    edges += *deleted;
    done += batch.size();
  }
  return Print(session.json() ? Dump({{"deleted_edges", edges}})
                              : absl::StrCat(edges, "\n"));
}

void DeclareDeleteVertex(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"delete-vertex",
       "Remove every edge of some vertices, and print their number",
       "vane --graph=likes delete-vertex post-1 post-2 --in"},
      RunDeleteVertex);
  app.add_option("U", flags.ids, "The vertices");
  app.add_flag("--stdin", flags.from_stdin, "Read ids from stdin, one a line");
  app.add_flag("--in", flags.incoming,
               "In a directed graph, only the edges into them");
  app.add_flag("--out", flags.outgoing, "Only the edges out of them")
      ->excludes("--in");
  app.add_flag("--in-steps", flags.in_steps,
               "A batch at a time, so that other writes go on. Not atomic");
}

const CommandGroup kDeleteVertexCommand(21, "Vertices", DeclareDeleteVertex);

}  // namespace
}  // namespace vane
