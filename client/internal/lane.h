#ifndef VANE_CLIENT_INTERNAL_LANE_H_
#define VANE_CLIENT_INTERNAL_LANE_H_

#include <grpcpp/completion_queue.h>
#include <grpcpp/support/async_stream.h>

#include <deque>
#include <memory>
#include <string>

#include "client/internal/batcher.h"
#include "client/internal/cluster.h"
#include "client/internal/link_window.h"
#include "client/internal/write_id.h"

namespace vane {

// A pipeline's stream to one shard. When the stream breaks, the lane opens
// another and sends again all that was not answered.
class Lane {
 public:
  // The tag of one of the lane's operations.
  struct Operation {
    Lane* lane;
    bool running = false;
  };

  // It may be destroyed only when it is quiet().
  Lane(Cluster* cluster, const std::string& graph, uint32_t shard, bool writes,
       bool overwrite, grpc::CompletionQueue* queue);

  // `round` must live until it is answered or the lane is cancelled.
  void Add(Round* round);
  // Starts what can start. May block while it looks for a server.
  absl::Status Advance();
  absl::Status Complete(Operation* operation, bool ok);
  // The rounds in flight that would keep this lane's server busy.
  size_t window() const { return window_.batches(); }
  // Gives the server its whole time again.
  void RestartClock();
  // Call when the queue has been empty for a while.
  void CheckTimeout();

  // Ends the stream for good. Keep calling Advance() and Complete() until
  // quiet().
  void Close();
  bool quiet() const { return stream_ == nullptr; }

 private:
  using Message = google::protobuf::Message;
  struct Unanswered {
    Round* round;
    WriteNumbers::Ticket ticket;
    absl::Time sent;
  };

  absl::Status Open();
  void Send(Unanswered& next);
  absl::Status TakeAnswer();
  absl::Status Finished();
  void* Begin(Operation& operation);

  Cluster& cluster_;
  const uint32_t shard_;
  const bool writes_;
  grpc::CompletionQueue* const queue_;

  std::deque<Unanswered> unanswered_;
  size_t sent_ = 0;  // Of those, on the present stream.
  LinkWindow window_;
  Cluster::Retry retry_;
  absl::Time answer_by_;
  WriteNumbers numbers_;
  HighWater acknowledged_;  // Of writes.

  std::shared_ptr<const Target> target_;
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<Message, Message>> stream_;
  Operation send_ = {this};  // Also the start of the stream.
  Operation receive_ = {this};
  Operation finish_ = {this};
  bool cannot_send_ = false;
  bool cannot_receive_ = false;
  bool timed_out_ = false;
  bool closed_ = false;
  grpc::Status status_;

  v1::UpdateRequest update_;
  v1::UpdateResponse changed_;
  v1::BatchAdjacentRequest query_;
  v1::BatchAdjacentResponse adjacent_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_LANE_H_
