#include "client/internal/joiner.h"

#include <algorithm>
#include <utility>

#include "client/internal/call.h"
#include "client/internal/split.h"
#include "core/base/clock.h"
#include "proto/convert.h"

namespace vane {
namespace {

// Calls that are further apart than this are not worth a stream.
constexpr absl::Duration kLongestGap = absl::Milliseconds(10);
constexpr absl::Duration kPauseAfterRefusal = absl::Seconds(1);
// This many pairs of the longest names fit in a request.
constexpr size_t kMaxJoinedCalls = 512;

}  // namespace

// A batch is about one graph, and each of its columns is full or empty.
bool Joiner::Group::Takes(const Call& call) const {
  return call.graph == graph && call.u.named() == pairs.u.named() &&
         call.data.time.has_value() != pairs.times.empty() &&
         call.data.weight.has_value() != pairs.weights.empty() &&
         pairs.size() < kMaxJoinedCalls;
}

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
  const int64_t last = last_call_micros_.exchange(absl::ToUnixMicros(now));
  if (now - absl::FromUnixMicros(last) > kLongestGap) return std::nullopt;
  size_t position = 0;
  const auto add = [&](Group& group) {
    position = group.pairs.size();
    if (position == 0) group.graph = call.graph;
    group.pairs.Add(call.u, call.v, call.removal);
    if (call.data.time) group.pairs.times.push_back(*call.data.time);
    if (call.data.weight) group.pairs.weights.push_back(*call.data.weight);
  };
  const auto send = [&](Group& group, bool has_turn) {
    const bool on_stream = has_turn && now >= no_stream_until_;
    group.answers = writes_ ? Write(group, on_stream) : Read(group, on_stream);
    // A refusal ends the stream, and may have been of the stream itself.
    if (on_stream && group.answers.ok() && group.answers->empty())
      no_stream_until_ = now + kPauseAfterRefusal;
  };
  const std::shared_ptr<const Group> group = groups_.Join(
      [&](const Group& open) { return open.Takes(call); }, add, send);
  VANE_RETURN_IF_ERROR(group->answers.status());
  if (group->answers->empty()) return std::nullopt;
  return (*group->answers)[position];
}

template <typename Method, typename Request, typename Response>
absl::Status Joiner::Send(Method unary, bool on_stream, Request* request,
                          Response* response, int* tries) {
  VANE_RETURN_IF_ERROR(TryRequest<v1::GraphStore::Stub>(
      cluster_, shard_, request,
      [&](const Target& target, absl::Duration allowance) {
        // A retry must not fail for want of a stream.
        if (++*tries > 1 || !on_stream)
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
  v1::UpdateResponse response;
  int tries = 0;
  const absl::Status status = Send(&v1::GraphStore::Stub::Update, on_stream,
                                   &request, &response, &tries);
  if (!status.ok() && !Cluster::Transient(status) &&
      NeverApplied(status, tries))
    return std::vector<uint8_t>();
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
