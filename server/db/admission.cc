#include "server/db/admission.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "proto/errors.h"
#include "server/limits.h"

namespace vane {
namespace {

// About what an insert adds to a sparse graph.
constexpr size_t kBytesPerInsert = 16;

size_t InsertsOf(const Batch& batch) {
  return batch.size() - std::count(batch.remove.begin(), batch.remove.end(), 1);
}

}  // namespace

bool Admission::OverMemory(const Engine& engine) const {
  return quota_.memory_bytes > 0 &&
         engine.memory_bytes() + kBytesPerInsert * inserts_ >=
             quota_.memory_bytes;
}

absl::Status Admission::Admit(const Engine& engine, const Entry& entry) {
  if (weight_ >= kPendingWeightLimit)
    return Error(v1::ERROR_REASON_BUSY,
                 "too many writes are waiting for the journal; try again");
  const size_t inserts = InsertsOf(entry.updates);
  size_t guess = 2 * inserts;
  if (inserts > 0) {
    if (OverMemory(engine)) {
      return Error(v1::ERROR_REASON_MEMORY_LIMIT,
                   absl::StrCat("the graph has reached --max-memory (",
                                quota_.memory_bytes,
                                " bytes); delete edges or raise the limit"));
    }
    if (engine.edges() + inserts_ + inserts > kMaxEdges)
      return Error(v1::ERROR_REASON_GRAPH_LIMIT,
                   absl::StrCat("a server holds at most ", kMaxEdges,
                                " edges; use shards"));
    // The margin is the most that guesses add up to, so that they never cause a
    // refusal for long.
    if (engine.vertices() + promised_.size() + guessed_vertices_ + guess +
            2 * kPendingWeightPause >
        quota_.vertices) {
      VANE_RETURN_IF_ERROR(CountVertices(engine, entry.updates));
      guess = 0;
    }
  }
  weight_ += Weight(entry);
  inserts_ += inserts;
  guesses_.push_back(guess);
  guessed_vertices_ += guess;
  return absl::OkStatus();
}

absl::Status Admission::CountVertices(const Engine& engine,
                                      const Batch& batch) {
  std::vector<VertexId> fresh;
  for (size_t i = 0; i < batch.size(); ++i) {
    if (batch.removes(i)) continue;
    for (const VertexId end : {batch.u[i], batch.v[i]}) {
      if (engine.Degree(end) == 0 && promised_.insert(end).second)
        fresh.push_back(end);
    }
  }
  if (fresh.empty() ||
      engine.vertices() + promised_.size() + guessed_vertices_ <=
          quota_.vertices)
    return absl::OkStatus();
  for (const VertexId end : fresh) promised_.erase(end);
  return Error(v1::ERROR_REASON_GRAPH_LIMIT,
               absl::StrCat("the graph would pass --max-vertices (",
                            quota_.vertices, ")"));
}

void Admission::Release(const Entry& entry) {
  const Batch& batch = entry.updates;
  weight_ -= Weight(entry);
  inserts_ -= InsertsOf(batch);
  guessed_vertices_ -= guesses_.front();
  guesses_.pop_front();
  for (size_t i = 0; i < batch.size() && !promised_.empty(); ++i) {
    if (batch.removes(i)) continue;
    promised_.erase(batch.u[i]);
    promised_.erase(batch.v[i]);
  }
}

}  // namespace vane
