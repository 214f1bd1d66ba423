#include "client/internal/lane.h"

#include <grpcpp/generic/generic_stub.h>

#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "proto/convert.h"

namespace vane {

Lane::Lane(Cluster* cluster, const std::string& graph, uint32_t shard,
           bool writes, bool overwrite, grpc::CompletionQueue* queue)
    : cluster_(*cluster),
      shard_(shard),
      writes_(writes),
      queue_(queue),
      retry_(cluster),
      numbers_(cluster) {
  update_.set_overwrite(writes && overwrite);
  update_.set_graph(graph);
  query_.set_graph(graph);
}

void Lane::Add(Round* round) {
  if (unanswered_.empty()) RestartClock();
  unanswered_.push_back({round, numbers_.NewRequest()});
  ++round->awaited;
}

void* Lane::Begin(Operation& operation) {
  operation.running = true;
  return &operation;
}

absl::Status Lane::Open() {
  VANE_ASSIGN_OR_RETURN(const ApiLevel level,
                        LevelOf<v1::GraphStore::Stub>(update_));
  auto target = cluster_.Pick(shard_, level, retry_);
  while (!target.ok() && retry_.Again(target.status()))
    target = cluster_.Pick(shard_, level, retry_);
  VANE_ASSIGN_OR_RETURN(target_, std::move(target));
  if (acknowledged_.LostBy(*target_)) {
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
  window_ = {};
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
    Send(unanswered_[sent_++]);
  return absl::OkStatus();
}

void Lane::Send(Unanswered& next) {
  next.sent = SteadyNow();
  const Edges& pairs = next.round->split.part(shard_);
  if (writes_) {
    SetEdges(&update_, pairs);
    numbers_.NextTry(next.ticket, unanswered_.front().ticket, shard_,
                     update_.mutable_write_id());
    stream_->Write(update_, Begin(send_));
  } else {
    SetEdges(&query_, pairs);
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
  Round& round = *unanswered_.front().round;
  VANE_RETURN_IF_ERROR(
      writes_ ? round.split.GatherOutcomes(shard_, changed_, &round.outcomes)
              : round.split.Gather(shard_, Flags(adjacent_.adjacent()),
                                   &round.adjacent));
  --round.awaited;
  window_.NoteAnswer(unanswered_.front().sent, SteadyNow());
  unanswered_.pop_front();
  --sent_;
  cluster_.Observe(shard_,
                   writes_ ? changed_.revision() : adjacent_.revision());
  if (writes_) acknowledged_.Note(*target_, changed_.revision());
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
