// The questions about a whole graph. Most stream progress and then an answer.

#include <memory>
#include <utility>

#include "core/base/clock.h"
#include "proto/answer_parts.h"
#include "server/db/top_read.h"
#include "server/grpc/handlers/export_slot.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

constexpr absl::Duration kProgressInterval = absl::Milliseconds(200);

template <typename Response>
class AnswerProducer final : public Producer {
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
      more_ = answer->Next(&part_);
      response_.clear_progress();
      SetAnswerPart(&response_, part_);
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
  const ExportSlot slot_;
  const std::shared_ptr<AnalysisJob> job_;
  absl::Time last_progress_ = absl::InfinitePast();
  query::AnswerPart part_;
  bool more_ = true;
  Response response_;
};

template <typename Response, typename Request>
void AskWhole(Service& service, const Request& request, Reply reply,
              query::Analysis analysis) {
  analysis.filter = FromProto(request.filter());
  WithView(service, request.graph(), {request.min_revision()}, reply,
           [&service, reply, analysis](const ReadView& view) -> absl::Status {
             VANE_ASSIGN_OR_RETURN(ExportSlot slot, ExportSlot::Take(service));
             VANE_ASSIGN_OR_RETURN(auto job, view.OpenAnalysis(analysis));
             reply.Stream(std::make_unique<AnswerProducer<Response>>(
                 std::move(slot), std::move(job)));
             return absl::OkStatus();
           });
}

}  // namespace

void TopVertices(Service& service, const v1::TopVerticesRequest& request,
                 Reply reply) {
  const TopOptions options = {
      request.limit() == 0 ? TopOptions::kDefaultLimit : request.limit(),
      request.incoming(), request.by_weight()};
  AnswerLongRead<v1::TopVerticesResponse>(
      service, request, {.bytes = request.ByteSizeLong()}, reply,
      std::make_shared<TopRead>(options, FromProto(request.filter())),
      [](const TopList& top, v1::TopVerticesResponse& response) {
        for (size_t i = 0; i < top.vertices.size(); ++i)
          response.add_ids(top.vertices[i].Text());
        SetColumn(response.mutable_degrees(), top.degrees);
        SetColumn(response.mutable_weights(), top.weights);
        return absl::OkStatus();
      });
}

void CountTriangles(Service& service, const v1::CountTrianglesRequest& request,
                    Reply reply) {
  AskWhole<v1::CountTrianglesResponse>(service, request, reply,
                                       {query::Analysis::kTriangles});
}

void ListCoreNumbers(Service& service, const v1::CoreNumbersRequest& request,
                     Reply reply) {
  AskWhole<v1::CoreNumbersResponse>(service, request, reply,
                                    {query::Analysis::kCores});
}

void ListComponents(Service& service, const v1::ComponentsRequest& request,
                    Reply reply) {
  AskWhole<v1::ComponentsResponse>(service, request, reply,
                                   {query::Analysis::kComponents});
}

void DensestSubgraph(Service& service,
                     const v1::DensestSubgraphRequest& request, Reply reply) {
  AskWhole<v1::DensestSubgraphResponse>(service, request, reply,
                                        {query::Analysis::kDensest});
}

void DenseGroups(Service& service, const v1::DenseGroupsRequest& request,
                 Reply reply) {
  AskWhole<v1::DenseGroupsResponse>(
      service, request, reply,
      {query::Analysis::kDenseGroups, request.groups()});
}

}  // namespace vane
