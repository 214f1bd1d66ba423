#include "server/db/export.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"

namespace vane {

Export::Export(State* state, std::shared_ptr<const StoredGraph> graph)
    : state_(*state),
      graph_(std::move(graph)),
      revision_(state->revision),
      deletes_at_start_(graph_->live->engine().deletes()),
      scan_(graph_->live) {}

bool Export::Next(Edges* edges) {
  return scan_.Next(state_.options.limits.edges_per_scan_slice, edges);
}

bool Export::Extend(Chunk* chunk) {
  return scan_.Extend(state_.options.limits.edges_per_scan_slice, chunk);
}

absl::Status Export::Check(absl::Duration stalled) {
  VANE_RETURN_IF_ERROR(graph_->gone);
  const LiveGraph& graph = scan_.graph();
  const size_t backlog = state_.options.limits.scan_backlog_bytes;
  const size_t saved = scan_.saved_bytes();
  const bool moving = stalled < kExportStallLimit;
  // The lists that a scan saves count as its graph's memory, until compaction
  // replaces that graph.
  if (&graph != graph_->live.get())
    replaced_graph_ =
        state_.memory.Book(MemoryLedger::kCopies, graph.memory_bytes());
  const bool in_the_way =
      replaced_graph_.bytes() > 0 && state_.memory.overdrawn();
  // An open scan also keeps the memory of deleted edges from being returned.
  const bool holds_memory =
      saved > backlog ||
      (!moving && (saved > 0 || graph.engine().deletes() > deletes_at_start_));
  if (in_the_way || (holds_memory && state_.memory.full()))
    return Error(Reason::kExportStalled,
                 "the server is at --max-memory, and needs the memory that "
                 "this export holds; read it faster");
  // A reader that keeps moving may save about as much again as the graph takes.
  if (saved <= backlog ||
      (moving && 2 * saved < graph.memory_bytes() + 4 * backlog))
    return absl::OkStatus();
  return Error(Reason::kExportStalled,
               absl::StrCat("the export fell ", saved,
                            " bytes behind the writes; read it faster"));
}

}  // namespace vane
