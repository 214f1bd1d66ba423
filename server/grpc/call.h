#ifndef VANE_SERVER_GRPC_CALL_H_
#define VANE_SERVER_GRPC_CALL_H_

#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "server/grpc/dispatcher.h"
#include "server/grpc/wire_call.h"

namespace vane {

// One gRPC call, of any shape:
// - a single call has one request and one response;
// - a server stream has one request, which starts a producer;
// - a two-way stream has one response to each request, in order.
// A stream reads or produces at most one message a turn, and none while its
// client is behind. A call deletes itself when nothing refers to it any more.
class Call final : Reply::Target {
 public:
  // Waits for the route's next call.
  Call(Dispatcher* dispatcher, size_t route);

  // Reads or produces one message.
  void TakeTurn();

  // None of the following deletes the call.
  void Tick(absl::Time now);
  // Ends the call if its token no longer allows all that it did.
  void Reauthorize();
  // Ends the call with `status`, or cancels it if it was ending already.
  void Stop(const absl::Status& status);
  void Cancel();

  // Later calls have higher ids.
  uint64_t id() const { return id_; }
  std::string peer() const { return wire_.Peer(); }

 private:
  // A request, from when it is read until its response is handed to gRPC.
  struct Slot {
    absl::Time start;
    size_t bytes = 0;  // Of the request, and later of the response.
    bool answered = false;
    absl::Status status;
    Payload response;
    Booking booking;  // Of the response.
    Receipt receipt;
    std::function<void()> on_cancel;
  };

  ~Call();

  void OnAccepted(bool ok);
  void OnRead(bool ok);
  void OnHalfClose(bool ok);
  void OnWritten(bool ok);
  void OnFinished(bool ok);
  void OnDone(bool ok);

  void Send(uint64_t slot, const Message& response) override;
  void Fail(uint64_t slot, const absl::Status& error) override;
  void Stream(std::unique_ptr<Producer> producer) override;
  void OnCancel(uint64_t slot, std::function<void()> cancel) override;
  absl::Duration TimeLeft() const override { return wire_.TimeLeft(); }
  uint64_t stream() const override { return many_requests_ ? id_ : 0; }
  Caller caller(uint64_t slot) override {
    return {rights_.get(), &slots_[slot - first_slot_].receipt};
  }

  // Checks the token and the limit on streams.
  absl::Status Admit();
  // Has OnDone() called when the call ends, as when its client goes.
  void AwaitEnd();
  bool WantsRead() const;
  void Read(Tag& tag);
  void Produce();
  // Marks a request as answered, and tells the metrics and the slow log.
  Slot& Answer(uint64_t slot, absl::StatusCode code);
  // Adds the time that the handler has run to the receipt, if it is running.
  void NoteHandlerTime(Slot& slot, absl::Time now);
  Booking BookAnswer(const Payload& response) const;
  void Write(Payload response);
  // Sends the call's status, after `response` if that is a message.
  void Finish(Payload response, const absl::Status& status);
  // Stops reading and producing. The first status given is the call's.
  void End(const absl::Status& status);
  // Starts whatever can start.
  void Advance();
  // Drops the reference that an operation or a handler held.
  void Release();

  Dispatcher& dispatcher_;
  const size_t route_;
  const Access access_;
  const bool many_requests_;
  const bool many_responses_;
  uint64_t id_ = 0;
  std::shared_ptr<const Rights> rights_;  // Null if the token was refused.
  WireCall wire_;

  std::deque<Slot> slots_;
  uint64_t first_slot_ = 0;
  size_t slot_bytes_ = 0;
  std::unique_ptr<Producer> producer_;
  std::optional<absl::Status> end_;
  absl::Time start_;
  absl::Time request_deadline_ = absl::InfiniteFuture();
  absl::Time write_start_;

  Booking stream_;  // If the dispatcher counts it as a stream.
  // The memory of the response that gRPC is sending: its own, or a shared one.
  Booking sending_;
  std::shared_ptr<const void> sending_shared_;
  // The request that started the producer, and how long it took to start.
  Receipt stream_receipt_;
  absl::Duration stream_wait_;
  Slot* handling_ = nullptr;  // The request whose handler is running.

  int references_ = 1;
  bool reading_ = false;
  bool just_read_ = false;  // A write, since this call's last turn.
  bool writing_ = false;
  bool scheduled_ = false;  // For the next turn.
  bool paused_ = false;     // Until a tick, an answer or the producer's Wake().
  bool closed_ = false;     // Finished or cancelled: nothing more may start.

  MethodTag<Call, &Call::OnAccepted> accepted_{this};
  MethodTag<Call, &Call::OnRead> read_{this};
  MethodTag<Call, &Call::OnHalfClose> half_closed_{this};
  MethodTag<Call, &Call::OnWritten> written_{this};
  MethodTag<Call, &Call::OnFinished> finished_{this};
  MethodTag<Call, &Call::OnDone> done_{this};
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_CALL_H_
