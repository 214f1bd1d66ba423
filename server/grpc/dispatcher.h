#ifndef VANE_SERVER_GRPC_DISPATCHER_H_
#define VANE_SERVER_GRPC_DISPATCHER_H_

#include <grpcpp/impl/service_type.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "server/grpc/loop.h"
#include "server/grpc/route.h"
#include "server/grpc/tokens.h"

namespace vane {

class StreamCall;
class UnaryCall;

struct DispatchOptions {
  Tokens tokens;
  size_t max_streams = 0;
  // Whether streams of writes should wait.
  std::function<bool()> congested;
  // Told of each answered request, by its route's position. May be null.
  std::function<void(size_t route, absl::StatusCode, absl::Duration)> observe;
};

// Serves a table of routes as one gRPC service of raw messages.
class Dispatcher final : public grpc::Service {
 public:
  explicit Dispatcher(DispatchOptions options) : options_(std::move(options)) {}

  // Before the server is built.
  void AddRoutes(std::vector<Route> routes);
  // Starts accepting calls.
  void Start(Loop* loop);
  // Ends streams as soon as they have answered what they have read.
  void Drain();
  bool idle() const { return calls_ == 0; }
  size_t open_streams() const { return guarded_streams_ + open_streams_; }

  bool Busy() const { return !next_turn_.empty(); }
  void EndTurn();
  void Tick();

 private:
  friend class StreamCall;
  friend class UnaryCall;

  void Accept(size_t route);
  absl::Status Authorize(size_t route,
                         const grpc::ServerContext& context) const;
  // Parses a request and hands it to its handler.
  void Handle(size_t route, grpc::ByteBuffer& request, Reply reply);
  absl::Time StartTiming() const;
  void Observe(size_t route, absl::StatusCode code, absl::Time start) const;
  // Streams that need no token are counted apart, so they cannot crowd out
  // others.
  size_t& StreamCount(size_t route) {
    return routes_[route].access == Access::kOpen ? open_streams_
                                                  : guarded_streams_;
  }

  const DispatchOptions options_;
  std::vector<Route> routes_;
  std::vector<std::string> paths_;
  Loop* loop_ = nullptr;
  bool draining_ = false;
  size_t calls_ = 0;
  size_t guarded_streams_ = 0;
  size_t open_streams_ = 0;
  absl::flat_hash_set<StreamCall*> streams_;
  std::vector<StreamCall*> next_turn_;
  absl::flat_hash_set<UnaryCall*> large_answers_;
  size_t large_answer_bytes_ = 0;
};

grpc::ByteBuffer Serialize(const Message& message);
absl::Duration TimeLeft(const grpc::ServerContext& context);

}  // namespace vane

#endif  // VANE_SERVER_GRPC_DISPATCHER_H_
