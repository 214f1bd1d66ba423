#ifndef VANE_SERVER_GRPC_LOOP_H_
#define VANE_SERVER_GRPC_LOOP_H_

#include <grpcpp/alarm.h>
#include <grpcpp/completion_queue.h>

#include <atomic>
#include <functional>
#include <memory>

#include "absl/time/time.h"

namespace vane {

// What the completion queue hands back when an operation ends.
class Tag : grpc::internal::CompletionQueueTag {
 public:
  virtual void Complete(bool ok) = 0;

  // What to give gRPC, so that the queue returns this Tag.
  void* for_cpp_api() { return this; }
  void* for_c_api() { return static_cast<CompletionQueueTag*>(this); }

 private:
  bool FinalizeResult(void** tag, bool* /*ok*/) final {
    *tag = this;
    return true;
  }
};

template <typename Owner, void (Owner::*kMethod)(bool)>
class MethodTag final : public Tag {
 public:
  explicit MethodTag(Owner* owner) : owner_(owner) {}
  void Complete(bool ok) override { (owner_->*kMethod)(ok); }

 private:
  Owner* const owner_;
};

// The one thread's event loop. A turn handles the events that are ready, and
// then lets the tasks work. gRPC looks at the network only when its queue is
// empty, so work that could go on for ever must wait for the end of a turn.
class Loop final : Tag {
 public:
  class Tasks {
   public:
    // When EndTurn() has something to do, if no event comes first.
    virtual absl::Time NextTurn() const = 0;
    virtual void EndTurn() = 0;
    virtual void Tick() = 0;
    virtual bool Finished() const = 0;

   protected:
    ~Tasks() = default;
  };

  explicit Loop(std::unique_ptr<grpc::ServerCompletionQueue> queue)
      : queue_(std::move(queue)) {}

  grpc::ServerCompletionQueue* queue() { return queue_.get(); }
  void Run(Tasks& tasks);
  // Brings on a turn. For any thread, until Close().
  void Wake();
  // Call once no thread can wake the loop and no operation can start.
  void Close();

  absl::Duration longest_turn() const { return longest_turn_; }
  void ForgetLongestTurn() { longest_turn_ = absl::ZeroDuration(); }

 private:
  void Complete(bool ok) override;

  const std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  grpc::Alarm alarm_;
  std::atomic<bool> alarm_set_ = false;
  bool woken_ = false;
  absl::Duration longest_turn_;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_LOOP_H_
