// Callers fill batches under a lock. One thread of the pipeline's own runs the
// lanes on a completion queue and hands the answers over in order.

#include "client/pipeline.h"

#include <grpcpp/alarm.h>

#include <algorithm>
#include <deque>
#include <thread>
#include <utility>

#include "client/internal/lane.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane {
namespace {

constexpr size_t kFullBatches = 6;
constexpr absl::Duration kTimeoutCheck = absl::Milliseconds(100);

bool HasSelfLoop(BatchView pairs) {
  bool found = false;
  for (size_t i = 0; i < pairs.size(); ++i) found |= pairs.u[i] == pairs.v[i];
  return found;
}

}  // namespace

class Pipeline::Driver {
 public:
  Driver(std::shared_ptr<Cluster> cluster, uint32_t shards, bool writes,
         PipelineOptions options)
      : cluster_(std::move(cluster)),
        writes_(writes),
        options_(std::move(options)),
        round_size_(std::min(options_.batch_size * shards, kMaxBatch)) {
    for (uint32_t shard = 0; shard < shards; ++shard)
      lanes_.emplace_back(cluster_.get(), shard, writes, &queue_);
    thread_ = std::thread([this] { Run(); });
  }

  ~Driver() {
    Flush().IgnoreError();
    Stop(absl::CancelledError());
    thread_.join();
  }

  absl::Status Add(BatchView pairs) {
    if (pairs.v.size() != pairs.size() ||
        (!pairs.remove.empty() && pairs.remove.size() != pairs.size()))
      return absl::InvalidArgumentError("the batch's arrays differ in length");
    if (!writes_) return Append({pairs.u, pairs.v, {}}, 0);
    // In slices, so that the first is on its way before the last is read.
    size_t at = 0;
    do {
      VANE_RETURN_IF_ERROR(AppendUpdates(pairs.Slice(at, round_size_)));
    } while ((at += round_size_) < pairs.size());
    return absl::OkStatus();
  }

  absl::Status Flush() {
    absl::MutexLock lock(&mutex_);
    const uint64_t goal = added_;
    send_open_at_ = absl::InfinitePast();
    Wake();
    const auto done = [&] { return !status_.ok() || counts_.answered >= goal; };
    mutex_.Await(absl::Condition(&done));
    return status_;
  }

  PipelineCounts counts() const {
    absl::MutexLock lock(&mutex_);
    return counts_;
  }
  absl::Status status() const {
    absl::MutexLock lock(&mutex_);
    return status_;
  }

 private:
  absl::Status AppendUpdates(BatchView pairs) {
    if (!HasSelfLoop(pairs)) return Append(pairs, 0);
    Batch kept;
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (pairs.u[i] != pairs.v[i])
        kept.Add(pairs.u[i], pairs.v[i], pairs.removes(i));
    }
    return Append(kept.view(), pairs.size() - kept.size());
  }

  absl::Status Append(BatchView pairs, size_t self_loops) {
    absl::MutexLock lock(&mutex_);
    counts_.self_loops += self_loops;
    for (size_t at = 0; at < pairs.size();) {
      // Waiting for half the room, not for any, saves thread switches.
      const auto room = [this] {
        return !status_.ok() || full_.size() <= kFullBatches / 2;
      };
      if (full_.size() >= kFullBatches) mutex_.Await(absl::Condition(&room));
      VANE_RETURN_IF_ERROR(status_);
      if (open_.empty()) {
        send_open_at_ = SteadyNow() + options_.linger;
        open_ = pool_.Take();
      }
      const BatchView part = pairs.Slice(at, round_size_ - open_.size());
      open_.Append(part);
      at += part.size();
      added_ += part.size();
      if (open_.size() == round_size_)
        full_.push_back(std::exchange(open_, {}));
      if (hungry_ && (open_.size() == part.size() || open_.empty())) Wake();
    }
    return status_;
  }

  // Needs the lock.
  void Wake() {
    if (status_.ok() && !std::exchange(alarm_set_, true))
      alarm_.Set(&queue_, gpr_inf_past(GPR_CLOCK_MONOTONIC), &alarm_);
  }

  void Stop(const absl::Status& why) {
    absl::MutexLock lock(&mutex_);
    Wake();
    status_.Update(why);
  }

  // The rest runs on the pipeline's thread.

  void Run() {
    absl::Status status;
    while (status.ok()) status = Step();
    Stop(status);
    for (Lane& lane : lanes_) lane.Close();
    for (Lane& lane : lanes_) {
      while (!lane.quiet()) {
        lane.Advance().IgnoreError();
        Poll(kTimeoutCheck).IgnoreError();
      }
    }
    queue_.Shutdown();
    void* tag = nullptr;
    bool ok = false;
    while (queue_.Next(&tag, &ok)) {
    }
  }

  absl::Status Step() {
    VANE_ASSIGN_OR_RETURN(const absl::Duration patience, StartRounds());
    for (Lane& lane : lanes_) VANE_RETURN_IF_ERROR(lane.Advance());
    VANE_RETURN_IF_ERROR(Poll(patience));
    while (!rounds_.empty() && rounds_.front().awaited == 0) {
      VANE_RETURN_IF_ERROR(Deliver(rounds_.front()));
      rounds_.pop_front();
      // The time that on_answers takes is not the server's.
      for (Lane& lane : lanes_) lane.RestartClock();
    }
    return absl::OkStatus();
  }

  // Fills the window, a few rounds at a time so that the first need not wait
  // for the last. Returns how long to wait for the next event.
  absl::StatusOr<absl::Duration> StartRounds() {
    for (size_t started = 0; started < kFullBatches / 2; ++started) {
      PooledBatch batch;
      {
        absl::MutexLock lock(&mutex_);
        VANE_RETURN_IF_ERROR(status_);
        hungry_ = rounds_.size() < options_.window;
        if (!hungry_ || (full_.empty() && open_.empty())) return kTimeoutCheck;
        if (!full_.empty()) {
          batch = full_.front();
          full_.pop_front();
        } else if (const absl::Time now = SteadyNow(); now < send_open_at_) {
          return std::min(send_open_at_ - now, kTimeoutCheck);
        } else {
          batch = std::exchange(open_, {});
        }
      }
      Round& round = rounds_.emplace_back(
          Round{batch, Split(batch.view(), lanes_.size())});
      for (uint32_t shard = 0; shard < lanes_.size(); ++shard) {
        if (round.split.part(shard).size() > 0) lanes_[shard].Add(&round);
      }
    }
    return absl::ZeroDuration();
  }

  absl::Status Poll(absl::Duration patience) {
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok,
                         absl::ToChronoTime(absl::Now() + patience)) !=
        grpc::CompletionQueue::GOT_EVENT) {
      // An answer may be waiting in a socket that a glance did not reach.
      if (patience == absl::ZeroDuration()) return absl::OkStatus();
      for (Lane& lane : lanes_) lane.CheckTimeout();
      return absl::OkStatus();
    }
    if (tag != &alarm_) {
      auto* operation = static_cast<Lane::Operation*>(tag);
      return operation->lane->Complete(operation, ok);
    }
    absl::MutexLock lock(&mutex_);
    alarm_set_ = false;
    return absl::OkStatus();
  }

  absl::Status Deliver(const Round& round) {
    const BatchView pairs = round.split.whole();
    const std::vector<uint8_t>& answers = round.split.answers();
    if (options_.on_answers)
      VANE_RETURN_IF_ERROR(options_.on_answers(pairs, answers));
    uint32_t yes = 0;
    uint32_t deleted = 0;
    for (const uint8_t answer : answers) yes += answer;
    for (size_t i = 0; i < pairs.remove.size(); ++i)
      deleted += answers[i] & pairs.remove[i];
    absl::MutexLock lock(&mutex_);
    counts_.answered += pairs.size();
    counts_.deleted += deleted;
    (writes_ ? counts_.inserted : counts_.adjacent) += yes - deleted;
    pool_.Return(round.batch);
    return absl::OkStatus();
  }

  const std::shared_ptr<Cluster> cluster_;
  const bool writes_;
  const PipelineOptions options_;
  const size_t round_size_;
  grpc::CompletionQueue queue_;

  mutable absl::Mutex mutex_;
  BatchPool pool_{round_size_};
  PooledBatch open_;
  absl::Time send_open_at_;
  std::deque<PooledBatch> full_;
  uint64_t added_ = 0;
  PipelineCounts counts_;
  absl::Status status_;
  bool hungry_ = true;  // Whether the window has room.
  bool alarm_set_ = false;
  grpc::Alarm alarm_;

  std::deque<Round> rounds_;
  std::deque<Lane> lanes_;
  std::thread thread_;
};

Pipeline::Pipeline(std::shared_ptr<Cluster> cluster, uint32_t shards,
                   bool writes, PipelineOptions options)
    : driver_(std::make_unique<Driver>(std::move(cluster), shards, writes,
                                       std::move(options))) {}
Pipeline::~Pipeline() = default;

absl::Status Pipeline::Add(VertexId u, VertexId v, bool remove) {
  const uint8_t flag = 1;
  return driver_->Add({{&u, 1}, {&v, 1}, {&flag, remove ? 1U : 0U}});
}
absl::Status Pipeline::Add(BatchView pairs) { return driver_->Add(pairs); }
absl::Status Pipeline::Flush() { return driver_->Flush(); }
PipelineCounts Pipeline::counts() const { return driver_->counts(); }
absl::Status Pipeline::status() const { return driver_->status(); }

}  // namespace vane
