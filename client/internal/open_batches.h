#ifndef VANE_CLIENT_INTERNAL_OPEN_BATCHES_H_
#define VANE_CLIENT_INTERNAL_OPEN_BATCHES_H_

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <future>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/status/status.h"
#include "core/base/reason.h"

namespace vane {

// Gathers calls from many threads into batches, which take turns to be sent.
// The first caller of a batch sends it, and others join while it waits for its
// turn, so a lone call waits for nothing. Thread-safe.
template <typename Batch>
class OpenBatches {
 public:
  // Calls `add(batch)`, under a lock, on a batch that `takes(batch)` or on a
  // new one. Returns that batch once `send(batch, has_turn)` has run on it.
  template <typename Takes, typename Add, typename Send>
  std::shared_ptr<Batch> Join(Takes takes, Add add, Send send) {
    std::unique_lock lock(mutex_);
    const auto open =
        std::find_if(open_.begin(), open_.end(),
                     [&](const auto& slot) { return takes(slot->batch); });
    const bool first = open == open_.end();
    const std::shared_ptr<Slot> slot =
        first ? open_.emplace_back(std::make_shared<Slot>()) : *open;
    add(slot->batch);
    if (!first) {
      lock.unlock();
      slot->ready.wait();
      return {slot, &slot->batch};
    }
    const bool has_turn = turn_freed_.wait_for(lock, kLongestWait,
                                               [this] { return !turn_taken_; });
    turn_taken_ |= has_turn;
    std::erase(open_, slot);
    lock.unlock();
    send(slot->batch, has_turn);
    if (has_turn) {
      lock.lock();
      turn_taken_ = false;
      lock.unlock();
      turn_freed_.notify_one();
    }
    slot->sent.set_value();
    return {slot, &slot->batch};
  }

 private:
  // After this long a batch is sent out of turn. So a long link or a slow disk
  // delays no call by more, and the calls of a batch share one deadline.
  static constexpr std::chrono::milliseconds kLongestWait{1};

  struct Slot {
    Batch batch;
    std::promise<void> sent;
    std::shared_future<void> ready = sent.get_future();
  };

  std::mutex mutex_;
  std::condition_variable turn_freed_;
  bool turn_taken_ = false;
  std::vector<std::shared_ptr<Slot>> open_;
};

// Whether a batch of writes that ended with the lasting `error` was applied by
// none of its `tries`, so that its calls may be sent again one by one. After a
// lost answer, only an error that every try must have met shows that.
inline bool NeverApplied(const absl::Status& error, int tries) {
  const Reason reason = FindReason(error);
  return tries <= 1 || absl::IsInvalidArgument(error) ||
         reason == Reason::kOptionOff || reason == Reason::kWrongShard ||
         reason == Reason::kSumNotFinite;
}

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_OPEN_BATCHES_H_
