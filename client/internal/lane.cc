#include "client/internal/lane.h"

#include <grpcpp/generic/generic_stub.h>

#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "proto/spans.h"

namespace vane {

Lane::Lane(Cluster* cluster, uint32_t shard, bool writes,
           grpc::CompletionQueue* queue)
    : cluster_(*cluster),
      shard_(shard),
      writes_(writes),
      queue_(queue),
      retry_(cluster),
      write_id_(cluster->BorrowWriteId()) {}

Lane::~Lane() { cluster_.ReturnWriteId(write_id_); }

void Lane::Add(Round* round) {
  if (unanswered_.empty()) RestartClock();
  unanswered_.push_back(round);
  ++round->awaited;
}

void* Lane::Begin(Operation& operation) {
  operation.running = true;
  return &operation;
}

absl::Status Lane::Open() {
  auto target = cluster_.Pick(shard_, retry_);
  while (!target.ok() && retry_.Again(target.status()))
    target = cluster_.Pick(shard_, retry_);
  VANE_ASSIGN_OR_RETURN(target_, std::move(target));
  // A replica may merely be behind.
  const bool went_back = !target_->replicated &&
                         target_->asked > acknowledged_ &&
                         target_->revision < revision_;
  if (!journal_id_.empty() &&
      (journal_id_ != target_->journal_id || went_back)) {
    return absl::DataLossError(
        target_->connection->address +
        " came back without the updates it had acknowledged (is it "
        "memory-only?); start again from the beginning");
  }
  context_ = std::make_unique<grpc::ClientContext>();
  cluster_.dialer().Prepare(context_.get(), absl::InfiniteDuration());
  stream_ =
      grpc::TemplatedGenericStub<Message, Message>(target_->connection->channel)
          .PrepareCall(context_.get(),
                       writes_ ? "/vane.v1.GraphStore/StreamUpdates"
                               : "/vane.v1.GraphStore/StreamAdjacent",
                       queue_);
  stream_->StartCall(Begin(send_));
  sent_ = 0;
  cannot_send_ = cannot_receive_ = timed_out_ = false;
  answer_by_ = SteadyNow() + retry_.Allowance(target_->replicated);
  return absl::OkStatus();
}

absl::Status Lane::Advance() {
  if (stream_ == nullptr && !unanswered_.empty()) VANE_RETURN_IF_ERROR(Open());
  if (stream_ == nullptr || finish_.running) return absl::OkStatus();
  if (cannot_receive_) {
    if (!send_.running) stream_->Finish(&status_, Begin(finish_));
    return absl::OkStatus();
  }
  if (!receive_.running)
    stream_->Read(writes_ ? static_cast<Message*>(&changed_) : &adjacent_,
                  Begin(receive_));
  if (!send_.running && !cannot_send_ && sent_ < unanswered_.size())
    Send(unanswered_[sent_++]->split.part(shard_));
  return absl::OkStatus();
}

void Lane::Send(BatchView pairs) {
  if (writes_) {
    SetPairs(&update_, pairs);
    write_id_.set_sequence(write_id_.sequence() + 1);
    *update_.mutable_write_id() = write_id_;
    stream_->Write(update_, Begin(send_));
  } else {
    SetPairs(&query_, pairs);
    query_.set_min_revision(cluster_.MinRevision(*target_));
    stream_->Write(query_, Begin(send_));
  }
}

absl::Status Lane::Complete(Operation* operation, bool ok) {
  operation->running = false;
  if (operation == &finish_) return Finished();
  if (operation == &receive_ && ok)
    return closed_ ? absl::OkStatus() : TakeAnswer();
  if (!ok) (operation == &send_ ? cannot_send_ : cannot_receive_) = true;
  return absl::OkStatus();
}

absl::Status Lane::TakeAnswer() {
  if (sent_ == 0)
    return absl::DataLossError(
        "the server answered a request that was not sent");
  Round& round = *unanswered_.front();
  VANE_RETURN_IF_ERROR(round.split.Answer(
      shard_, Flags(writes_ ? changed_.changed() : adjacent_.adjacent())));
  --round.awaited;
  unanswered_.pop_front();
  --sent_;
  cluster_.Observe(shard_,
                   writes_ ? changed_.revision() : adjacent_.revision());
  if (writes_) {
    journal_id_ = target_->journal_id;
    revision_ = changed_.revision();
    acknowledged_ = SteadyNow();
  }
  RestartClock();
  return absl::OkStatus();
}

void Lane::RestartClock() {
  retry_.Restart();
  if (stream_ != nullptr)
    answer_by_ = SteadyNow() + retry_.Allowance(target_->replicated);
}

absl::Status Lane::Finished() {
  stream_.reset();
  context_.reset();
  if (closed_) return absl::OkStatus();
  if (timed_out_) status_ = {grpc::DEADLINE_EXCEEDED, ""};
  if (status_.ok()) status_ = {grpc::UNAVAILABLE, "it ended the stream early"};
  absl::Status error = target_->connection->Explain(status_);
  if (Cluster::Transient(error)) cluster_.Suspect(*target_);
  return unanswered_.empty() || retry_.Again(error) ? absl::OkStatus() : error;
}

void Lane::CheckTimeout() {
  if (stream_ == nullptr || unanswered_.empty() || SteadyNow() < answer_by_)
    return;
  timed_out_ = true;
  context_->TryCancel();
}

void Lane::Close() {
  closed_ = true;
  unanswered_.clear();
  if (stream_ != nullptr) context_->TryCancel();
}

}  // namespace vane
