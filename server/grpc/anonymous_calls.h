#ifndef VANE_SERVER_GRPC_ANONYMOUS_CALLS_H_
#define VANE_SERVER_GRPC_ANONYMOUS_CALLS_H_

#include <grpcpp/alarm.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <utility>

#include "absl/time/time.h"
#include "server/grpc/loop.h"

namespace vane {

class Call;

// Bounds what callers without a token can hold: health calls, and calls that
// are being refused. Such a call is "pending" from its headers until it ends,
// or until it becomes a stream on which the client can send nothing more. When
// either kind is at its limit, the oldest makes way for the newest.
class AnonymousCalls {
 public:
  // All that has arrived on the connection with gRPC's peer string `peer`.
  using BytesReceived = std::function<uint64_t(const std::string& peer)>;

  AnonymousCalls(size_t max_streams, BytesReceived bytes_received)
      : max_streams_(max_streams), bytes_received_(std::move(bytes_received)) {}

  void Start(Loop* loop) { loop_ = loop; }
  void AddPending(Call* call);
  // For a pending server stream whose client has closed its side.
  void MakeStream(Call* call);
  void Remove(const Call* call);
  void Tick(absl::Time now);

  size_t streams() const { return streams_.size(); }
  bool idle() const { return !alarm_set_; }

 private:
  struct Pending {
    Call* call;
    absl::Time since;
    std::string peer;
    uint64_t bytes_at_start;
  };

  void ScheduleCheck();
  // gRPC 1.51 buffers a whole message before it looks at its size, and does not
  // tell how much it holds. So this counts bytes on the calls' sockets.
  void CheckBytes(bool ok);

  const size_t max_streams_;
  const BytesReceived bytes_received_;
  Loop* loop_ = nullptr;
  // By call id, so the oldest is first.
  std::map<uint64_t, Pending> pending_;
  std::map<uint64_t, Call*> streams_;
  grpc::Alarm alarm_;
  bool alarm_set_ = false;
  MethodTag<AnonymousCalls, &AnonymousCalls::CheckBytes> check_{this};
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_ANONYMOUS_CALLS_H_
