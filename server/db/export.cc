#include "server/db/export.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/tombstones.h"

namespace vane {
namespace {

const std::shared_ptr<LiveGraph>& Scanned(const StoredGraph& graph,
                                          bool tombstones) {
  return tombstones && graph.live->tombstones() != nullptr
             ? graph.live->tombstones()
             : graph.live;
}

}  // namespace

Export::Export(State* state, std::shared_ptr<const StoredGraph> graph,
               bool tombstones, const EdgeFilter& filter)
    : state_(*state),
      graph_(std::move(graph)),
      tombstones_(tombstones),
      revision_(state->revision),
      deletes_at_start_(Scanned(*graph_, tombstones)->engine().deletes()),
      scan_(Scanned(*graph_, tombstones), filter) {}

bool Export::Next(Edges* edges) {
  const bool more =
      scan_.Next(state_.options.limits.edges_per_scan_slice, edges);
  if (!tombstones_) return more;
  std::ranges::transform(edges->weights, edges->times.begin(), TombstoneTime);
  edges->weights.clear();
  return more;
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
  if (&graph != Scanned(*graph_, tombstones_).get())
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
