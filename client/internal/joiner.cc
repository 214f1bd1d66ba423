#include "client/internal/joiner.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <utility>

#include "client/internal/call.h"
#include "client/internal/split.h"
#include "core/base/clock.h"
#include "proto/convert.h"

namespace vane {
namespace {

// Calls that are further apart than this are not worth a stream.
constexpr absl::Duration kLongestGap = absl::Milliseconds(10);
// After this long a batch goes as a gRPC call instead. So a long link or a slow
// disk delays no call by more, and the calls of a batch share one deadline.
constexpr std::chrono::milliseconds kLongestWaitForStream(1);
constexpr absl::Duration kPauseAfterRefusal = absl::Seconds(1);
// This many pairs of the longest names fit in a request.
constexpr size_t kMaxJoinedCalls = 512;

}  // namespace

struct Joiner::Group {
  // A batch is about one graph, and each of its columns is full or empty.
  bool Takes(const Call& call) const {
    return call.graph == graph && call.u.named() == pairs.u.named() &&
           call.data.time.has_value() != pairs.times.empty() &&
           call.data.weight.has_value() != pairs.weights.empty() &&
           pairs.size() < kMaxJoinedCalls;
  }

  std::string graph;
  Edges pairs;
  absl::StatusOr<std::vector<uint8_t>> answers;
  std::promise<void> answered;
  std::shared_future<void> ready = answered.get_future();
};

Joiner::Joiner(Cluster* cluster, uint32_t shard, bool writes)
    : cluster_(*cluster),
      shard_(shard),
      writes_(writes),
      stream_(&cluster->dialer(),
              writes ? "/vane.v1.GraphStore/StreamUpdates"
                     : "/vane.v1.GraphStore/StreamAdjacent",
              cluster->options().timeout) {}

absl::StatusOr<std::optional<uint8_t>> Joiner::Carry(const Call& call) {
  const absl::Time now = SteadyNow();
  std::unique_lock lock(mutex_);
  if (now - std::exchange(last_call_, now) > kLongestGap) return std::nullopt;
  const auto open =
      std::find_if(open_groups_.begin(), open_groups_.end(),
                   [&](const auto& group) { return group->Takes(call); });
  const bool first = open == open_groups_.end();
  const std::shared_ptr<Group> group =
      first ? open_groups_.emplace_back(std::make_shared<Group>()) : *open;
  const size_t position = group->pairs.size();
  group->pairs.Add(call.u, call.v, call.removal);
  if (call.data.time) group->pairs.times.push_back(*call.data.time);
  if (call.data.weight) group->pairs.weights.push_back(*call.data.weight);

  if (first) {
    group->graph = call.graph;
    const bool my_turn = stream_freed_.wait_for(
        lock, kLongestWaitForStream, [this] { return !stream_busy_; });
    const bool on_stream = my_turn && now >= no_stream_until_;
    stream_busy_ |= my_turn;
    std::erase(open_groups_, group);
    lock.unlock();
    group->answers =
        writes_ ? Write(*group, on_stream) : Read(*group, on_stream);
    if (my_turn) {
      lock.lock();
      stream_busy_ = false;
      // A refusal ends the stream, and may have been of the stream itself.
      if (on_stream && group->answers.ok() && group->answers->empty())
        no_stream_until_ = now + kPauseAfterRefusal;
      lock.unlock();
      stream_freed_.notify_one();
    }
    group->answered.set_value();
  } else {
    lock.unlock();
    group->ready.wait();
  }
  VANE_RETURN_IF_ERROR(group->answers.status());
  if (group->answers->empty()) return std::nullopt;
  return (*group->answers)[position];
}

template <typename Method, typename Request, typename Response>
absl::Status Joiner::Send(Method unary, bool on_stream, Request* request,
                          Response* response, int* tries) {
  VANE_ASSIGN_OR_RETURN(const ApiLevel level, LevelFor(request->graph()));
  VANE_RETURN_IF_ERROR(cluster_.Try(
      shard_, level, [&](const Target& target, absl::Duration allowance) {
        ++*tries;
        PrepareTry(cluster_, target, request);
        if (!on_stream)
          return CallOnce(cluster_, target, unary, *request, response,
                          allowance);
        return target.connection->Explain(
            stream_.Exchange(target.connection, *request, response, allowance));
      }));
  cluster_.Observe(shard_, response->revision());
  return absl::OkStatus();
}

absl::StatusOr<std::vector<uint8_t>> Joiner::Read(const Group& group,
                                                  bool on_stream) {
  auto request = RequestAbout<v1::BatchAdjacentRequest>(group.graph);
  SetEdges(&request, group.pairs);
  v1::BatchAdjacentResponse response;
  int tries = 0;
  const absl::Status status = Send(&v1::GraphStore::Stub::BatchAdjacent,
                                   on_stream, &request, &response, &tries);
  if (!status.ok() && !Cluster::Transient(status))
    return std::vector<uint8_t>();
  VANE_RETURN_IF_ERROR(status);
  const auto adjacent = Flags(response.adjacent());
  if (adjacent.size() != group.pairs.size()) return MismatchedAnswer();
  return std::vector<uint8_t>(adjacent.begin(), adjacent.end());
}

absl::StatusOr<std::vector<uint8_t>> Joiner::Write(const Group& group,
                                                   bool on_stream) {
  auto request = RequestAbout<v1::UpdateRequest>(group.graph);
  SetEdges(&request, group.pairs);
  v1::WriteId& id = *request.mutable_write_id() = cluster_.BorrowWriteId();
  id.set_request(id.request() + 1);
  v1::UpdateResponse response;
  int tries = 0;
  const auto send = [&](bool streamed) {
    return Send(&v1::GraphStore::Stub::Update, streamed, &request, &response,
                &tries);
  };
  const absl::Status status = send(on_stream);
  bool go_alone = !status.ok() && !Cluster::Transient(status);
  if (go_alone && tries > 1) {
    // An earlier try may still be on its way, and could land after the calls
    // that replace it. An empty write under the same id supersedes it.
    SetEdges(&request, Edges());
    go_alone = send(false).ok();
  }
  cluster_.ReturnWriteId(id);
  if (go_alone) return std::vector<uint8_t>();
  VANE_RETURN_IF_ERROR(status);
  Split split;
  split.Deal(&group.pairs, 1);
  std::vector<Outcome> outcomes;
  VANE_RETURN_IF_ERROR(split.GatherOutcomes(0, response, &outcomes));
  std::vector<uint8_t> answers(outcomes.size());
  std::transform(outcomes.begin(), outcomes.end(), answers.begin(),
                 [](Outcome outcome) { return static_cast<uint8_t>(outcome); });
  return answers;
}

}  // namespace vane
