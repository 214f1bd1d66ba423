#ifndef VANE_SERVER_GRPC_ROUTE_H_
#define VANE_SERVER_GRPC_ROUTE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"
#include "server/db/caller.h"

// What a handler sees of a call. The mechanics are in call.cc.
namespace vane {

using Message = google::protobuf::Message;

// Makes the responses of a server stream, one whenever the client has room.
class Producer {
 public:
  enum Step {
    kSend,         // Send response().
    kSendEncoded,  // Send TakeEncoded().
    kAgain,        // Nothing yet; ask in the next turn.
    kLater,        // Nothing yet; ask after Wake(), or at the next tick.
    kEnd,
  };

  virtual ~Producer() = default;
  virtual Step Next() = 0;
  virtual const Message& response() const = 0;
  // A response whose bytes other calls may be sending too.
  struct Encoded {
    std::shared_ptr<const std::string> bytes;
    std::shared_ptr<const void> booking;  // Kept until they have been sent.
  };
  virtual Encoded TakeEncoded() { return {}; }
  // The time spent on the answer, for the slow log. A stream with no end has
  // none.
  virtual absl::Duration work() const { return absl::ZeroDuration(); }
  // Asked regularly, with how long a response has waited for the client to read
  // it. An error ends the stream and destroys the producer at once.
  virtual absl::Status Check(absl::Duration /*stalled*/) {
    return absl::OkStatus();
  }
  // Called when the server stops, just before the stream ends. Returns whether
  // response() holds a last message to send.
  virtual bool OnStop() { return false; }

 protected:
  // Has Next() called as soon as the client has room. Only for the loop's
  // thread. It never calls or destroys a producer itself.
  void Wake() const {
    if (wake_) wake_();
  }

 private:
  friend class Call;
  std::function<void()> wake_;
};

// The right to answer one request. Exactly one of Send, Fail and Stream must be
// called, now or in a later turn, even if the client has gone.
class Reply {
 public:
  class Target {
   public:
    virtual void Send(uint64_t slot, const Message& response) = 0;
    virtual void Fail(uint64_t slot, const absl::Status& error) = 0;
    virtual void Stream(std::unique_ptr<Producer> producer) = 0;
    virtual void OnCancel(uint64_t slot, std::function<void()> cancel) = 0;
    virtual absl::Duration TimeLeft() const = 0;
    virtual uint64_t stream() const = 0;
    virtual Caller caller(uint64_t slot) = 0;

   protected:
    ~Target() = default;
  };

  Reply(Target* target, uint64_t slot) : target_(target), slot_(slot) {}

  void Send(const Message& response) const { target_->Send(slot_, response); }
  void Fail(const absl::Status& error) const { target_->Fail(slot_, error); }
  // Only for a method that streams many responses to one request.
  void Stream(std::unique_ptr<Producer> producer) const {
    target_->Stream(std::move(producer));
  }
  // Runs `cancel` once, from a later event, if the client goes before the
  // answer. The request must still be answered, which `cancel` may do. Call
  // this before the handler returns; it does nothing if the handler has
  // answered already.
  void OnCancel(std::function<void()> cancel) const {
    target_->OnCancel(slot_, std::move(cancel));
  }

  // Until the client's deadline.
  absl::Duration TimeLeft() const { return target_->TimeLeft(); }
  // A number unique to this call if the client streams requests, or else 0.
  uint64_t stream() const { return target_->stream(); }
  // For the database. Its rights allow everything on a server without tokens.
  Caller caller() const { return target_->caller(slot_); }

 private:
  Target* target_;
  uint64_t slot_;
};

// The token that a route needs: none, any, or one that may write.
enum class Access { kOpen, kRead, kWrite };

struct Route {
  const google::protobuf::MethodDescriptor* method;
  Access access;
  // Parsed into again and again, so a handler that waits must copy it.
  std::unique_ptr<Message> request;
  std::function<void(const Message&, Reply)> handle;
};

// `handle` takes (const Request&, Reply).
template <typename Request, typename Handle>
Route MakeRoute(const google::protobuf::MethodDescriptor* method, Access access,
                Handle handle) {
  return {method, access, std::make_unique<Request>(),
          [handle](const Message& request, Reply reply) {
            handle(static_cast<const Request&>(request), reply);
          }};
}

}  // namespace vane

#endif  // VANE_SERVER_GRPC_ROUTE_H_
