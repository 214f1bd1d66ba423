// The questions about a whole graph. Most stream progress and then an answer.

#include <memory>
#include <utility>

#include "proto/answer_parts.h"
#include "server/db/top_read.h"
#include "server/grpc/handlers/answer_producer.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

template <typename Response>
class PartProducer final : public AnswerProducer<Response> {
 public:
  using AnswerProducer<Response>::AnswerProducer;

 private:
  bool Fill(query::Answer& answer, Response* response) override {
    const bool more = answer.Next(&part_);
    SetAnswerPart(response, part_);
    return more;
  }

  query::AnswerPart part_;
};

template <typename Response, typename Request>
void AskWhole(Service& service, const Request& request, Reply reply,
              query::Analysis analysis) {
  analysis.filter = FromProto(request.filter());
  StreamAnalysis<PartProducer<Response>>(service, request, reply, analysis);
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
