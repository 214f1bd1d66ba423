#ifndef VANE_SERVER_DB_STORE_H_
#define VANE_SERVER_DB_STORE_H_

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/base/check.h"
#include "core/orient/engine.h"
#include "core/shard.h"
#include "server/db/admission.h"
#include "server/db/snapshotter.h"
#include "server/db/waiters.h"
#include "server/journal/journal.h"

namespace vane {

struct StoreOptions {
  std::string algorithm = "optimal";
  EngineOptions engine;
  Shard shard;
  Quota quota;
  uint64_t snapshot_after = uint64_t{1} << 20;
};

struct Applied {
  uint64_t revision;
  absl::Span<const uint8_t> changed;  // Valid during the callback.
  uint64_t deleted_edges;
};

// The graph and its journal. A write is applied and answered only once it is
// committed, so no read sees what a crash could undo. Single-threaded.
class Store {
 public:
  using Done = std::function<void(const absl::StatusOr<Applied>&)>;

  // `options.algorithm` must be valid.
  Store(StoreOptions options, std::unique_ptr<Journal> journal);

  // Calls `done` exactly once, perhaps at once. Writes are applied in the order
  // of these calls, and when one fails in the journal, all later pending ones
  // do.
  void Write(Entry entry, WriteId id, Done done);
  // Whether streams should hold their writes back.
  bool congested() const;

  // OK unless the store is loading, stopping or broken.
  const absl::Status& availability() const { return availability_; }
  // Whether the graph may be read now. If not, Await() tells when, or why not.
  bool Meets(Need need) const {
    return availability_.ok() && revision_ >= need.revision &&
           (!need.settled || engine_->settled());
  }
  void Await(Need need, absl::Duration patience, size_t bytes,
             Waiters::Resume resume);

  // A batch that takes long is applied over several turns. Meanwhile only
  // Adjacent() may read the graph, and revision() is the one before the batch.
  bool applying() const { return applying_.has_value(); }
  // Applies the rest of it now.
  void FinishBatch();
  // Finishes the batch only if it may have changed this pair, or has let many
  // reads pass.
  bool Adjacent(VertexId u, VertexId v);

  Engine& engine() {
    VANE_CHECK(!applying());
    return *engine_;
  }
  // A replica that is overtaken starts on a new engine. Scans keep the old
  // alive.
  const std::shared_ptr<Engine>& shared_engine() const { return engine_; }
  uint64_t revision() const { return revision_; }
  const StoreOptions& options() const { return options_; }
  JournalState journal_state() const { return journal_->State(); }
  bool over_memory() const { return admission_.OverMemory(*engine_); }
  // Available, and current if a replica.
  bool Healthy() const;
  // Not OK once the journal cannot be used; the server must then stop.
  const absl::Status& fault() const { return fault_; }

  // Ends a turn of the loop with one slice of each task. Returns whether more
  // could be done at once.
  bool Work();
  // Whether Work() has anything to do before the journal's next wake or a tick.
  bool wants_turn() const { return wants_turn_; }
  // Checks timeouts.
  void Tick();

  // Refuses new requests. Writes in the journal go on.
  void BeginStopping();
  // Answers the writes still in the journal, whose outcome is unknown.
  void AbandonWrites();

 private:
  struct Pending {
    Entry entry;
    Done done;
  };

  struct Applying {
    uint64_t revision;
    std::optional<Entry> replayed;  // If none, it is the oldest pending write.
    size_t done = 0;
    size_t reads = 0;
  };

  bool ApplyCommitted();
  size_t Handle(JournalEvent event);
  const Entry& EntryInHand() const;
  // Goes on with `applying_` until it is finished or `pause_at` has passed.
  void Apply(absl::Time pause_at);
  Pending TakeOldest();
  void FailWrites(const absl::Status& cause);
  void Reset();
  bool Maintain();

  const StoreOptions options_;
  const std::unique_ptr<Journal> journal_;
  std::shared_ptr<Engine> engine_;
  Admission admission_;
  Snapshotter snapshotter_;
  Waiters waiters_;

  absl::Status availability_;
  absl::Status fault_;
  bool stopping_ = false;
  bool abandoned_ = false;
  bool use_orientation_ = false;  // Of the snapshot being loaded.
  bool wants_turn_ = true;
  uint64_t revision_ = 0;
  std::deque<Pending> pending_;
  std::optional<Applying> applying_;
  bool paused_ = false;
  std::vector<uint8_t> changed_;

  absl::Time last_write_;
  absl::Time last_tidy_;
  absl::Time last_complaint_ = absl::InfinitePast();
  bool untidy_ = false;
  uint64_t deletes_at_tidy_ = 0;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_STORE_H_
