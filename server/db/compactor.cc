#include "server/db/compactor.h"

#include <malloc.h>

#include <algorithm>
#include <utility>

#include "core/graph/pages.h"
#include "server/db/rise_log.h"

namespace vane {
namespace {

constexpr absl::Duration kCompactionPoll = absl::Milliseconds(100);
constexpr absl::Duration kQuietBeforeTidying = absl::Seconds(1);
constexpr uint64_t kBytesWorthReturning = uint64_t{8} << 20;

}  // namespace

Compactor::Compactor(State* state)
    : state_(*state), worker_(state->environment.StartWorker([this] {
        bool freed_a_graph = false;
        while (const auto graphs = garbage_.Pop()) freed_a_graph = true;
        if (freed_a_graph) ReleaseSparePieces();
        malloc_trim(0);
        return kWhenWoken;
      })) {}

absl::Time Compactor::Step(const Budget& budget) {
  if (auto graphs = state_.catalog.TakeGarbage(); !graphs.empty()) {
    garbage_.PushNow(std::move(graphs), 0);
    worker_->Wake();
  }
  if (!state_.availability.ok()) return budget.start() + kCompactionPoll;
  if (budget.start() >= next_review_) Review(budget.start());
  GraphLock& contents = state_.schedule.contents;
  for (const auto& [id, graph] : state_.catalog.graphs()) {
    if (!graph->needs_compaction) continue;
    // A copy begins and takes over at a whole revision, and under no long read.
    if (contents.Claimed(GraphLock::kWriter, graph->name)) {
      Await(contents.released(GraphLock::kWriter));
    } else if (contents.Claimed(GraphLock::kReader, graph->name)) {
      Await(contents.released(GraphLock::kReader));
    } else if (!Compact(*graph, budget)) {
      return kAtOnce;
    }
  }
  if (std::exchange(freed_, false)) worker_->Wake();
  return budget.start() + kCompactionPoll;
}

void Compactor::Review(absl::Time now) {
  next_review_ = now + kCompactionPoll / 2;
  state_.history.Review(now);
  if (state_.path_scratch &&
      now - state_.path_scratch->last_used > kQuietBeforeTidying)
    state_.path_scratch.reset();
  // A graph loses its copy when it is dropped or loaded again.
  for (auto& [id, seen] : seen_) {
    const StoredGraph* graph = state_.catalog.Find(id);
    if (graph == nullptr || graph->copy == nullptr) seen.copy = {};
  }
  absl::erase_if(seen_, [this](const auto& entry) {
    return state_.catalog.Find(entry.first) == nullptr;
  });
  // Buffers come from the heap and graphs do not, so memory that the buffers
  // have freed is of use to the graphs only once the system has it back.
  const uint64_t booked = state_.memory.beside_graphs();
  most_booked_ = std::max(most_booked_, booked);
  if (most_booked_ - booked < kBytesWorthReturning) return;
  most_booked_ = booked;
  worker_->Wake();
}

bool Compactor::Compact(StoredGraph& graph, const Budget& budget) {
  if (graph.copy != nullptr) return ContinueCopy(graph, budget);
  LiveGraph& live = *graph.live;
  Seen& seen = seen_[graph.id];
  // While a graph is draining, a copy would soon be too large again.
  const bool draining = live.edges() < seen.edges - seen.edges / 100;
  seen.edges = live.edges();
  if (!draining && live.wants_copy()) {
    Booking copy =
        state_.memory.Book(MemoryLedger::kCopies, live.bytes_in_use());
    if (!state_.memory.overdrawn()) {
      seen.copy = std::move(copy);
      graph.copy = std::make_unique<GraphCopy>(graph.live);
      return false;
    }
  }

  // At the memory limit, what deletes have freed must count at once.
  const bool urgent = state_.memory.full() &&
                      live.engine().deletes() != seen.deletes_when_tidied;
  if (budget.start() - seen.tidied < kQuietBeforeTidying ||
      (!urgent && budget.start() - graph.last_write < kQuietBeforeTidying))
    return true;
  while (!urgent && live.PrepareForReads()) {
    if (budget.spent()) return false;
  }
  // An open scan keeps the engine from shrinking, so try again after it.
  graph.needs_compaction = !live.Tidy() || live.wants_copy();
  if (!graph.needs_compaction)
    seen.deletes_when_tidied = live.engine().deletes();
  seen.tidied = state_.environment.SteadyNow();
  state_.catalog.Recount(graph);
  freed_ = true;
  return !budget.spent();
}

bool Compactor::ContinueCopy(StoredGraph& graph, const Budget& budget) {
  const DatabaseLimits& limits = state_.options.limits;
  std::shared_ptr<LiveGraph> copy;
  while ((copy = graph.copy->Step(limits.pairs_per_slice)) == nullptr) {
    // Writes that outrun the copy would pile up without limit.
    if (graph.copy->backlog() > limits.pending_pause ||
        state_.memory.overdrawn())
      break;
    if (budget.spent()) return false;
  }
  graph.copy.reset();
  seen_[graph.id].copy = {};
  if (copy == nullptr) return true;
  state_.catalog.Replace(graph, std::move(copy));
  if (const auto rises = graph.rises.lock()) rises->Follow(graph.live);
  graph.needs_settling = true;
  return true;
}

}  // namespace vane
