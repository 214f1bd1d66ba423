#ifndef VANE_SERVER_DB_ADMISSION_H_
#define VANE_SERVER_DB_ADMISSION_H_

#include <cstddef>
#include <cstdint>
#include <deque>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "core/limits.h"
#include "core/orient/engine.h"
#include "server/journal/journal.h"

namespace vane {

struct Quota {
  uint64_t memory_bytes = 0;  // 0: no limit.
  uint64_t vertices = kMaxVertices;
};

// Decides whether a write may enter the journal, counting those admitted and
// not yet applied. Once committed, a write can no longer be refused.
class Admission {
 public:
  explicit Admission(Quota quota) : quota_(quota) {}

  const Quota& quota() const { return quota_; }
  bool OverMemory(const Engine& engine) const;
  size_t pending_weight() const { return weight_; }

  absl::Status Admit(const Engine& engine, const Entry& entry);
  // For each admitted entry, in order, when it is applied or has failed.
  void Release(const Entry& entry);

 private:
  absl::Status CountVertices(const Engine& engine, const Batch& batch);

  const Quota quota_;
  size_t weight_ = 0;
  size_t inserts_ = 0;
  // Far from the vertex limit, an insert counts as two new vertices. Near it,
  // they are counted one by one.
  std::deque<size_t> guesses_;
  size_t guessed_vertices_ = 0;
  absl::flat_hash_set<VertexId> promised_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_ADMISSION_H_
