#ifndef VANE_SERVER_GRPC_HANDLERS_ANSWER_PRODUCER_H_
#define VANE_SERVER_GRPC_HANDLERS_ANSWER_PRODUCER_H_

#include <memory>
#include <utility>

#include "core/base/clock.h"
#include "server/grpc/handlers/export_slot.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {

// Streams the progress of a question about a whole graph, and then its answer.
template <typename Response>
class AnswerProducer : public Producer {
 public:
  AnswerProducer(ExportSlot slot, std::shared_ptr<AnalysisJob> job)
      : slot_(std::move(slot)), job_(std::move(job)) {
    job_->OnAnswer([this] { Wake(); });
    response_.set_revision(job_->revision());
  }
  ~AnswerProducer() override { job_->Close(); }

  Step Next() override {
    if (query::Answer* answer = job_->answer()) {
      if (!more_) return kEnd;
      response_.clear_progress();
      more_ = Fill(*answer, &response_);
      return kSend;
    }
    if (SteadyNow() - last_progress_ < kProgressInterval) return kLater;
    last_progress_ = SteadyNow();
    response_.mutable_progress()->set_stage(job_->stage());
    response_.mutable_progress()->set_done(job_->share_done());
    return kSend;
  }
  const Message& response() const override { return response_; }
  absl::Duration work() const override { return job_->work(); }
  absl::Status Check(absl::Duration /*stalled*/) override {
    return job_->status();
  }

 private:
  static constexpr absl::Duration kProgressInterval = absl::Milliseconds(200);

  // Puts the next part of the answer in place of the last, and returns whether
  // another follows.
  virtual bool Fill(query::Answer& answer, Response* response) = 0;

  const ExportSlot slot_;
  const std::shared_ptr<AnalysisJob> job_;
  absl::Time last_progress_ = absl::InfinitePast();
  bool more_ = true;
  Response response_;
};

// Starts `analysis`, and answers with such a producer.
template <typename Concrete, typename Request>
void StreamAnalysis(Service& service, const Request& request, Reply reply,
                    const query::Analysis& analysis) {
  WithView(service, request.graph(), {request.min_revision()}, reply,
           [&service, reply, analysis](const ReadView& view) -> absl::Status {
             VANE_ASSIGN_OR_RETURN(ExportSlot slot, ExportSlot::Take(service));
             VANE_ASSIGN_OR_RETURN(auto job, view.OpenAnalysis(analysis));
             reply.Stream(
                 std::make_unique<Concrete>(std::move(slot), std::move(job)));
             return absl::OkStatus();
           });
}

}  // namespace vane

#endif  // VANE_SERVER_GRPC_HANDLERS_ANSWER_PRODUCER_H_
