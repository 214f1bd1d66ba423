#ifndef VANE_CLIENT_INTERNAL_STREAM_H_
#define VANE_CLIENT_INTERNAL_STREAM_H_

#include <grpcpp/completion_queue.h>
#include <grpcpp/support/async_stream.h>

#include <memory>

#include "client/internal/call.h"

// Calls that are answered with a stream.

namespace vane {

// Runs a call's operations one at a time, each within a time limit.
class Stepper {
 public:
  explicit Stepper(grpc::ClientContext* context) : context_(*context) {}
  ~Stepper() { queue_.Shutdown(); }

  grpc::CompletionQueue* queue() { return &queue_; }
  bool timed_out() const { return timed_out_; }
  bool Await(absl::Duration limit) {
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok, absl::ToChronoTime(absl::Now() + limit)) ==
        grpc::CompletionQueue::GOT_EVENT)
      return ok;
    timed_out_ = true;
    context_.TryCancel();
    queue_.Next(&tag, &ok);
    return false;
  }

 private:
  grpc::ClientContext& context_;
  grpc::CompletionQueue queue_;
  bool timed_out_ = false;
};

template <typename Stub, typename Request, typename Response>
using StreamMethod = std::unique_ptr<grpc::ClientAsyncReader<Response>> (
    Stub::*)(grpc::ClientContext*, const Request&, grpc::CompletionQueue*,
             void*);

// How long a stream may take over its first response, and over each later one.
struct Patience {
  absl::Duration first;
  absl::Duration later;
};

// One try at one server, in a fresh `context`. Passes each response to `take`
// until that returns false, and returns how the call ended.
template <typename Stub, typename Request, typename Response, typename Take>
absl::Status TryStream(const Cluster& cluster, const Target& target,
                       grpc::ClientContext* context,
                       StreamMethod<Stub, Request, Response> method,
                       const Request& request, Patience patience, Take take) {
  cluster.dialer().Prepare(context, absl::InfiniteDuration());
  Stepper stepper(context);
  const auto reader = (target.connection->stub<Stub>().*method)(
      context, request, stepper.queue(), &stepper);
  Response response;
  absl::Duration limit = patience.first;
  for (bool open = stepper.Await(limit); open; limit = patience.later) {
    reader->Read(&response, &stepper);
    open = stepper.Await(limit);
    if (open && !take(response)) {
      context->TryCancel();
      break;
    }
  }
  grpc::Status status;
  reader->Finish(&status, &stepper);
  stepper.Await(cluster.options().timeout);
  return target.connection->Explain(
      stepper.timed_out() ? grpc::Status(grpc::DEADLINE_EXCEEDED, "") : status);
}

// Passes a shard's responses to `visit`. Retries only until the first.
template <typename Stub, typename Request, typename Response, typename Visit>
absl::Status ReadStream(Cluster& cluster, uint32_t shard,
                        StreamMethod<Stub, Request, Response> method,
                        Request request, Visit visit) {
  absl::Status outcome;
  VANE_RETURN_IF_ERROR(TryRequest<Stub>(
      cluster, shard, &request,
      [&](const Target& target, absl::Duration allowance) {
        grpc::ClientContext context;
        bool begun = false;
        absl::Status ending =
            TryStream(cluster, target, &context, method, request,
                      {allowance, cluster.options().timeout},
                      [&](const Response& response) {
                        begun = true;
                        cluster.Observe(shard, response.revision());
                        outcome = visit(response);
                        return outcome.ok();
                      });
        if (!begun) return ending;
        outcome.Update(ending);
        return absl::OkStatus();
      }));
  return outcome;
}

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_STREAM_H_
