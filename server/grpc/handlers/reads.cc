#include <memory>
#include <utility>

#include "core/edges/validate.h"
#include "server/db/batch_reads.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

// As AnswerLongRead(), for a request with many pairs.
template <typename Response, typename Request, typename Fill>
void AnswerPairs(Service& service, const Request& request, Reply reply,
                 bool with_values, const EdgeFilter& filter, Fill fill) {
  Edges pairs;
  if (const absl::Status status = GetEdges(request, &pairs); !status.ok())
    return reply.Fail(status);
  const size_t bytes =
      8 * (pairs.u.size() + pairs.v.size()) + pairs.name_bytes();
  Need need = {.bytes = bytes};
  if (filter.picks_all() && pairs.size() <= kMaxSubjectPairs &&
      ValidatePairs(pairs).ok()) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      need.subject.Add(pairs.u[i]);
      need.subject.Add(pairs.v[i]);
    }
  }
  AnswerLongRead<Response>(
      service, request, std::move(need), reply,
      std::make_shared<PairsRead>(std::move(pairs), with_values, filter), fill);
}

// The same for many vertices. The work is made from them, `arguments` and the
// filter.
template <typename Response, typename Work, typename Request, typename Fill,
          typename... Arguments>
void AnswerVertices(Service& service, const Request& request, Reply reply,
                    Fill fill, const Arguments&... arguments) {
  Vertices vertices;
  if (const absl::Status status =
          GetVertices(request.vertices(), request.names(), &vertices);
      !status.ok())
    return reply.Fail(status);
  const size_t bytes = 8 * vertices.size() + vertices.names.text.size();
  AnswerLongRead<Response>(
      service, request, {.bytes = bytes}, reply,
      std::make_shared<Work>(std::move(vertices), arguments...,
                             FromProto(request.filter())),
      fill);
}

// The same for one page about `vertices`.
template <typename Response, typename Request>
void AnswerPage(Service& service, const Request& request, Need need,
                Reply reply, Vertices vertices, const Listing& listing) {
  AnswerLongRead<Response>(
      service, request, std::move(need), reply,
      std::make_shared<PageRead>(std::move(vertices), listing,
                                 request.page_token(), request.page_size(),
                                 FromProto(request.filter())),
      [](const TokenPage& answer, auto& response) {
        SetVertices(&response, response.mutable_neighbors(),
                    answer.page.neighbors);
        if constexpr (requires { response.times(); })
          SetValues(&response, answer.page);
        response.set_next_page_token(answer.next_token);
        return absl::OkStatus();
      });
}

template <typename Request>
Need NeedAbout(const Vertices& subject, const Request& request) {
  if constexpr (requires { request.filter(); }) {
    if (request.has_filter()) return {.bytes = request.ByteSizeLong()};
  }
  return {.subject = subject, .bytes = request.ByteSizeLong()};
}

}  // namespace

void Adjacent(Service& service, const v1::AdjacentRequest& request,
              Reply reply) {
  const Vertices pair = EndsOf(request);
  AnswerRead<v1::AdjacentResponse>(
      service, request, NeedAbout(pair, request), reply,
      [pair](const ReadView& view, auto& response) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(const bool adjacent, view.Adjacent(pair));
        response.set_adjacent(adjacent);
        return absl::OkStatus();
      });
}

void BatchAdjacent(Service& service, const v1::BatchAdjacentRequest& request,
                   Reply reply) {
  AnswerPairs<v1::BatchAdjacentResponse>(
      service, request, reply, /*with_values=*/false, {},
      [](const EdgeValues& values, auto& response) {
        SetFlags(response.mutable_adjacent(), values.adjacent);
        return absl::OkStatus();
      });
}

void GetEdgeValues(Service& service, const v1::GetEdgesRequest& request,
                   Reply reply) {
  AnswerPairs<v1::GetEdgesResponse>(
      service, request, reply, /*with_values=*/true,
      FromProto(request.filter()),
      [](const EdgeValues& values, auto& response) {
        SetFlags(response.mutable_adjacent(), values.adjacent);
        SetValues(&response, values);
        SetColumn(response.mutable_counts(), values.counts);
        return absl::OkStatus();
      });
}

void Degree(Service& service, const v1::DegreeRequest& request, Reply reply) {
  const Vertices vertex = SubjectOf(request);
  if (request.has_filter())
    return AnswerLongRead<v1::DegreeResponse>(
        service, request, NeedAbout(vertex, request), reply,
        std::make_shared<DegreesRead>(vertex, request.incoming(),
                                      FromProto(request.filter())),
        [](const std::vector<uint64_t>& degrees, auto& response) {
          response.set_degree(degrees.front());
          return absl::OkStatus();
        });
  AnswerRead<v1::DegreeResponse>(
      service, request, NeedAbout(vertex, request), reply,
      [vertex, incoming = request.incoming()](const ReadView& view,
                                              auto& response) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(const auto degrees,
                              view.Degrees(vertex, incoming));
        response.set_degree(degrees.front());
        return absl::OkStatus();
      });
}

void BatchDegree(Service& service, const v1::BatchDegreeRequest& request,
                 Reply reply) {
  AnswerVertices<v1::BatchDegreeResponse, DegreesRead>(
      service, request, reply,
      [](const std::vector<uint64_t>& degrees, auto& response) {
        SetColumn(response.mutable_degrees(), degrees);
        return absl::OkStatus();
      },
      request.incoming());
}

void Neighbors(Service& service, const v1::NeighborsRequest& request,
               Reply reply) {
  const Vertices vertex = SubjectOf(request);
  AnswerPage<v1::NeighborsResponse>(service, request,
                                    NeedAbout(vertex, request), reply, vertex,
                                    FromProto(request.listing()));
}

void BatchNeighbors(Service& service, const v1::BatchNeighborsRequest& request,
                    Reply reply) {
  AnswerVertices<v1::BatchNeighborsResponse, FirstPagesRead>(
      service, request, reply,
      [](const FirstPagesRead::Answer& answer,
         v1::BatchNeighborsResponse& response) {
        SetColumn(response.mutable_counts(), answer.counts);
        for (size_t i = 0; i < answer.next_tokens.size(); ++i) {
          const absl::string_view token = answer.next_tokens[i];
          response.add_next_page_tokens(token.data(), token.size());
        }
        SetVertices(&response, response.mutable_neighbors(),
                    answer.pages.neighbors);
        SetValues(&response, answer.pages);
        return absl::OkStatus();
      },
      FromProto(request.listing()), request.page_size());
}

void CommonNeighbors(Service& service,
                     const v1::CommonNeighborsRequest& request, Reply reply) {
  AnswerPage<v1::CommonNeighborsResponse>(
      service, request, {.bytes = request.ByteSizeLong()}, reply,
      EndsOf(request), {request.incoming()});
}

}  // namespace vane
