// Callers fill batches under a lock. One thread of the pipeline's own runs the
// lanes on a completion queue and hands the answers over in order.

#include "client/pipeline.h"

#include <grpcpp/alarm.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <numeric>
#include <thread>
#include <utility>

#include "client/internal/checks.h"
#include "client/internal/equal_ends.h"
#include "client/internal/lane.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane {
namespace {

constexpr size_t kFullBatches = 6;
constexpr size_t kMaxBytesInFlight = size_t{64} << 20;
constexpr absl::Duration kTimeoutCheck = absl::Milliseconds(100);

// Valid until this thread's next call. Its memory is reused.
Edges& ScratchEdge(Vertex u, Vertex v, const EdgeData& data) {
  thread_local Edges edge;
  SetOneEdge(u, v, data, &edge);
  return edge;
}

// The memory of a batch's columns, which is more than their size.
size_t HeldBytes(const Edges& batch) {
  const auto held = [](const auto&... columns) {
    return ((columns.capacity() * sizeof(columns[0])) + ...);
  };
  return held(batch.u.numbers, batch.u.names.text, batch.u.names.ends,
              batch.v.numbers, batch.v.names.text, batch.v.names.ends,
              batch.remove, batch.times, batch.weights);
}

PipelineCounts CountAnswers(const Round& round) {
  const auto count = [&](Outcome wanted) {
    uint32_t matches = 0;
    for (const Outcome outcome : round.outcomes) matches += outcome == wanted;
    return matches;
  };
  return {.answered = round.batch.size(),
          .inserted = count(Outcome::kInserted),
          .deleted = count(Outcome::kDeleted),
          .adjacent = std::accumulate(round.adjacent.begin(),
                                      round.adjacent.end(), uint32_t{0}),
          .updated = count(Outcome::kUpdated),
          .too_old = count(Outcome::kTooOld),
          .expired = count(Outcome::kExpired)};
}

}  // namespace

class Pipeline::Driver {
 public:
  Driver(std::shared_ptr<Cluster> cluster, std::string graph, uint32_t shards,
         bool writes, PipelineOptions options)
      : cluster_(std::move(cluster)),
        graph_(std::move(graph)),
        writes_(writes),
        options_(std::move(options)),
        round_size_(std::min(options_.batch_size * shards, kMaxBatch)) {
    for (uint32_t shard = 0; shard < shards; ++shard)
      lanes_.emplace_back(cluster_.get(), graph_, shard, writes,
                          options_.overwrite, &queue_);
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
    return Append(pairs);
  }

  absl::Status Add(const Edges& pairs) {
    if (!IsAligned(pairs))
      return absl::InvalidArgumentError(
          "the batch's arrays differ in length, or it has numbers and names");
    if (writes_ || pairs.u.named())
      VANE_RETURN_IF_ERROR(CheckKind(graph_, pairs));
    return Append(pairs);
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
  // Two options of the graph change what a writer sends. It asks for them when
  // it first meets a delete or equal ends, so most writers never do.
  absl::Status LearnKind() {
    if (kind_known_ || graph_.empty()) return absl::OkStatus();
    const absl::StatusOr<GraphOptions> kind = FetchOptions(*cluster_, graph_);
    if (!kind.ok()) {
      Flush().IgnoreError();
      Stop(kind.status());
      return status();
    }
    absl::MutexLock lock(&mutex_);
    if (kind->repeats == Repeats::kLatest) batcher_.KeepTimesOfDeletes();
    bipartite_ = kind->bipartite;
    kind_known_ = true;
    return absl::OkStatus();
  }

  // Drops each self-loop, and queues the runs between them. It goes in
  // slices, so that the first is on its way before the last is read.
  template <typename Pairs>
  absl::Status Append(const Pairs& pairs) {
    if (writes_ && !pairs.remove.empty()) VANE_RETURN_IF_ERROR(LearnKind());
    size_t at = 0;
    do {
      const size_t end = std::min(at + round_size_, pairs.size());
      size_t loop =
          writes_ && !bipartite_ ? FindEqualEnds(pairs, at, end) : end;
      if (loop < end) VANE_RETURN_IF_ERROR(LearnKind());
      if (bipartite_) loop = end;
      VANE_RETURN_IF_ERROR(AppendRun(pairs, at, loop, loop < end));
      at = std::min(loop + 1, end);
    } while (at < pairs.size());
    return absl::OkStatus();
  }

  template <typename Pairs>
  absl::Status AppendRun(const Pairs& pairs, size_t at, size_t end,
                         size_t self_loops) {
    absl::MutexLock lock(&mutex_);
    counts_.self_loops += self_loops;
    while (at < end) {
      // Waiting for half the room, not for any, saves thread switches.
      const auto room = [this] {
        return !status_.ok() || batcher_.closed() <= kFullBatches / 2;
      };
      if (batcher_.closed() >= kFullBatches)
        mutex_.Await(absl::Condition(&room));
      VANE_RETURN_IF_ERROR(status_);
      const bool opens = !batcher_.has_open();
      if (opens) send_open_at_ = SteadyNow() + options_.linger;
      const size_t taken = batcher_.Append(pairs, at, end);
      at += taken;
      added_ += taken;
      if (hungry_ && (opens || !batcher_.has_open())) Wake();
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
    while (!rounds_.empty() && rounds_.front()->awaited == 0) {
      bytes_in_flight_ -= HeldBytes(rounds_.front()->batch);
      VANE_RETURN_IF_ERROR(Deliver(std::move(rounds_.front())));
      rounds_.pop_front();
      // The time that on_answers takes is not the server's.
      for (Lane& lane : lanes_) lane.RestartClock();
    }
    return absl::OkStatus();
  }

  bool WindowHasRoom() const {
    const size_t in_flight = rounds_.size();
    if (in_flight >= options_.window) return false;
    if (in_flight < LinkWindow::kLeast) return true;
    return bytes_in_flight_ < kMaxBytesInFlight &&
           std::any_of(lanes_.begin(), lanes_.end(), [&](const Lane& lane) {
             return in_flight < lane.window();
           });
  }

  // Fills the window, a few rounds at a time so that the first need not wait
  // for the last. Returns how long to wait for the next event.
  absl::StatusOr<absl::Duration> StartRounds() {
    for (size_t started = 0; started < kFullBatches / 2; ++started) {
      {
        absl::MutexLock lock(&mutex_);
        VANE_RETURN_IF_ERROR(status_);
        hungry_ = WindowHasRoom();
        if (!hungry_) return kTimeoutCheck;
        if (batcher_.closed() == 0) {
          if (!batcher_.has_open()) return kTimeoutCheck;
          if (const absl::Time now = SteadyNow(); now < send_open_at_)
            return std::min(send_open_at_ - now, kTimeoutCheck);
        }
        rounds_.push_back(batcher_.Take());
      }
      Round& round = *rounds_.back();
      bytes_in_flight_ += HeldBytes(round.batch);
      round.split.Deal(&round.batch, lanes_.size());
      for (uint32_t shard = 0; shard < lanes_.size(); ++shard) {
        if (!round.split.part(shard).empty()) lanes_[shard].Add(&round);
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

  absl::Status CallBack(const Round& round) {
    if (writes_ && options_.on_outcomes)
      VANE_RETURN_IF_ERROR(options_.on_outcomes(round.batch, round.outcomes));
    if (!writes_ && options_.on_adjacent)
      VANE_RETURN_IF_ERROR(options_.on_adjacent(round.batch, round.adjacent));
    if (!options_.on_answers) return absl::OkStatus();
    changed_.resize(round.outcomes.size());
    std::transform(round.outcomes.begin(), round.outcomes.end(),
                   changed_.begin(),
                   [](Outcome outcome) { return Changed(outcome); });
    return options_.on_answers(round.batch.numbers(),
                               writes_ ? changed_ : round.adjacent);
  }

  absl::Status Deliver(std::unique_ptr<Round> round) {
    VANE_RETURN_IF_ERROR(CallBack(*round));
    const PipelineCounts more = CountAnswers(*round);
    absl::MutexLock lock(&mutex_);
    counts_.answered += more.answered;
    counts_.inserted += more.inserted;
    counts_.deleted += more.deleted;
    counts_.adjacent += more.adjacent;
    counts_.updated += more.updated;
    counts_.too_old += more.too_old;
    counts_.expired += more.expired;
    batcher_.Recycle(std::move(round));
    return absl::OkStatus();
  }

  const std::shared_ptr<Cluster> cluster_;
  const std::string graph_;
  const bool writes_;
  const PipelineOptions options_;
  const size_t round_size_;
  grpc::CompletionQueue queue_;
  std::atomic<bool> kind_known_ = false;
  std::atomic<bool> bipartite_ = false;

  mutable absl::Mutex mutex_;
  Batcher batcher_{round_size_, writes_};
  absl::Time send_open_at_;
  uint64_t added_ = 0;
  PipelineCounts counts_;
  absl::Status status_;
  bool hungry_ = true;  // Whether the window has room.
  bool alarm_set_ = false;
  grpc::Alarm alarm_;

  std::deque<std::unique_ptr<Round>> rounds_;
  size_t bytes_in_flight_ = 0;  // Of those.
  std::vector<uint8_t> changed_;
  std::deque<Lane> lanes_;
  std::thread thread_;
};

Pipeline::Pipeline(std::shared_ptr<Cluster> cluster, const std::string& graph,
                   uint32_t shards, bool writes, PipelineOptions options)
    : driver_(std::make_unique<Driver>(std::move(cluster), graph, shards,
                                       writes, std::move(options))) {}
Pipeline::~Pipeline() = default;

absl::Status Pipeline::Add(VertexId u, VertexId v, bool remove) {
  const uint8_t flag = 1;
  return driver_->Add(BatchView{{&u, 1}, {&v, 1}, {&flag, remove ? 1U : 0U}});
}
absl::Status Pipeline::Add(Vertex u, Vertex v, bool remove) {
  return remove ? Delete(u, v) : Insert(u, v, {});
}
absl::Status Pipeline::Delete(Vertex u, Vertex v, std::optional<Micros> time) {
  Edges& edge = ScratchEdge(u, v, {time});
  edge.remove.push_back(1);
  return driver_->Add(edge);
}
absl::Status Pipeline::Insert(Vertex u, Vertex v, const EdgeData& data) {
  return driver_->Add(ScratchEdge(u, v, data));
}
absl::Status Pipeline::AddEdges(const Edges& pairs) {
  return driver_->Add(pairs);
}
absl::Status Pipeline::Add(BatchView pairs) { return driver_->Add(pairs); }
absl::Status Pipeline::Flush() { return driver_->Flush(); }
PipelineCounts Pipeline::counts() const { return driver_->counts(); }
absl::Status Pipeline::status() const { return driver_->status(); }

}  // namespace vane
