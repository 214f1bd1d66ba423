#ifndef VANE_SERVER_GRPC_DISPATCHER_H_
#define VANE_SERVER_GRPC_DISPATCHER_H_

#include <grpcpp/impl/service_type.h>
#include <grpcpp/server.h>

#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "server/db/memory_ledger.h"
#include "server/db/scheduler.h"
#include "server/grpc/anonymous_calls.h"
#include "server/grpc/loop.h"
#include "server/grpc/route.h"
#include "server/grpc/tokens.h"
#include "server/grpc/wire_call.h"
#include "server/ops/slow_log.h"

namespace vane {

struct DispatchOptions {
  Tokens tokens;
  size_t max_streams = 0;
  // Whether a stream with unanswered writes should wait.
  std::function<bool(uint64_t stream)> congested;
  // Where unsent responses are booked. It must outlive every call.
  MemoryLedger* memory = nullptr;
  // Requests that take this long are logged.
  absl::Duration slow = absl::InfiniteDuration();
  // Told of each answered request, by its route's position. May be null.
  std::function<void(size_t route, absl::StatusCode, absl::Duration)> observe;
  // May be null.
  AnonymousCalls::BytesReceived bytes_received;
};

class Call;

// The streams that can read or produce a message. As a task, it gives each one
// message in turn.
class StreamTurns final : public Task {
 public:
  void Add(Call* call) {
    calls_.push_back(call);
    Wake();
  }
  absl::Time Step(const Budget& budget) override;

 private:
  std::deque<Call*> calls_;
};

// Serves a table of routes as one gRPC service of raw messages.
class Dispatcher final : public grpc::Service {
 public:
  explicit Dispatcher(DispatchOptions options)
      : options_(std::move(options)),
        anonymous_(options_.max_streams, options_.bytes_received) {}

  // Before the server is built.
  void AddRoutes(std::vector<Route> routes);
  // Starts accepting calls.
  void Start(grpc::Server* server, Loop* loop);
  // Ends the calls whose token is withdrawn or has lost a right.
  void ReplaceTokens(Tokens tokens);
  // Ends streams as soon as they have answered what they have read.
  void Drain();
  // Whether no event is outstanding on the loop's queue.
  bool idle() const { return call_objects_ == 0 && anonymous_.idle(); }
  size_t open_streams() const {
    return authorized_streams_ + anonymous_.streams();
  }

  // The streams' work. A stream of requests does not wait in line behind the
  // watchers.
  std::vector<Task*> tasks() { return {&reading_, &producing_}; }
  void Tick();

 private:
  friend class Call;

  void Accept(size_t route);
  absl::StatusOr<std::shared_ptr<const Rights>> Authorize(
      size_t route, const WireCall& call) const;
  // Parses a request and hands it to its handler.
  void Handle(size_t route, const Payload& request, Reply reply);
  absl::Time StartTiming() const;
  void Observe(size_t route, absl::StatusCode code, absl::Time start) const;
  void LogIfSlow(size_t route, const Rights& rights, const Receipt& receipt,
                 absl::StatusCode code, absl::Duration total);

  DispatchOptions options_;
  const std::shared_ptr<const Rights> all_rights_ = std::make_shared<Rights>();
  std::vector<Route> routes_;
  std::vector<std::string> paths_;
  std::vector<const grpc::internal::RpcServiceMethod*> methods_;
  grpc_server* server_ = nullptr;
  Loop* loop_ = nullptr;
  bool draining_ = false;

  // Includes the one for each route that waits for the next call.
  size_t call_objects_ = 0;
  uint64_t last_call_id_ = 0;
  absl::flat_hash_set<Call*> calls_;
  StreamTurns reading_;
  StreamTurns producing_;
  // Calls without a token are limited apart, so they cannot crowd out others.
  AnonymousCalls anonymous_;
  size_t authorized_streams_ = 0;
  SlowLog slow_log_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_DISPATCHER_H_
