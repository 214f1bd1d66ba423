#include <utility>

#include "core/edges/validate.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

// As AnswerRead(), for a request with many pairs. `fill` also gets them.
template <typename Response, typename Request, typename Fill>
void AnswerPairs(Service& service, const Request& request, Reply reply,
                 Fill fill) {
  Edges pairs;
  if (const absl::Status status = GetEdges(request, &pairs); !status.ok())
    return reply.Fail(status);
  const size_t bytes =
      8 * (pairs.u.size() + pairs.v.size()) + pairs.name_bytes();
  Need need = {.bytes = bytes};
  if (pairs.size() <= kMaxSubjectPairs && ValidatePairs(pairs).ok()) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      need.subject.Add(pairs.u[i]);
      need.subject.Add(pairs.v[i]);
    }
  }
  AnswerRead<Response>(service, request, std::move(need), reply,
                       [fill, pairs = std::move(pairs)](const ReadView& view,
                                                        Response& response) {
                         return fill(view, pairs, response);
                       });
}

// The same for many vertices.
template <typename Response, typename Request, typename Fill>
void AnswerVertices(Service& service, const Request& request, Reply reply,
                    Fill fill) {
  Vertices vertices;
  if (const absl::Status status =
          GetVertices(request.vertices(), request.names(), &vertices);
      !status.ok())
    return reply.Fail(status);
  const size_t bytes = 8 * vertices.size() + vertices.names.text.size();
  AnswerRead<Response>(service, request, {.bytes = bytes}, reply,
                       [fill, vertices = std::move(vertices)](
                           const ReadView& view, Response& response) {
                         return fill(view, vertices, response);
                       });
}

template <typename Request>
Need NeedAbout(const Vertices& subject, const Request& request) {
  return {.subject = subject, .bytes = request.ByteSizeLong()};
}

}  // namespace

void Adjacent(Service& service, const v1::AdjacentRequest& request,
              Reply reply) {
  Vertices pair;
  pair.Add(VertexOf(request.u(), request.u_name()));
  pair.Add(VertexOf(request.v(), request.v_name()));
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
      service, request, reply,
      [](const ReadView& view, const Edges& pairs, auto& response) {
        return view.Adjacent(
            pairs, ResizeFlags(response.mutable_adjacent(), pairs.size()));
      });
}

void GetEdgeValues(Service& service, const v1::GetEdgesRequest& request,
                   Reply reply) {
  AnswerPairs<v1::GetEdgesResponse>(
      service, request, reply,
      [](const ReadView& view, const Edges& pairs,
         auto& response) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(const EdgeValues values, view.Get(pairs));
        SetFlags(response.mutable_adjacent(), values.adjacent);
        SetValues(&response, values);
        return absl::OkStatus();
      });
}

void Degree(Service& service, const v1::DegreeRequest& request, Reply reply) {
  const Vertices vertex = SubjectOf(request);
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
  AnswerVertices<v1::BatchDegreeResponse>(
      service, request, reply,
      [incoming = request.incoming()](const ReadView& view,
                                      const Vertices& vertices,
                                      auto& response) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(const auto degrees,
                              view.Degrees(vertices, incoming));
        SetColumn(response.mutable_degrees(), degrees);
        return absl::OkStatus();
      });
}

void Neighbors(Service& service, const v1::NeighborsRequest& request,
               Reply reply) {
  const Vertices vertex = SubjectOf(request);
  AnswerRead<v1::NeighborsResponse>(
      service, request, NeedAbout(vertex, request), reply,
      [vertex, listing = FromProto(request.listing()),
       token = request.page_token(), size = request.page_size()](
          const ReadView& view, auto& response) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(const TokenPage answer,
                              view.Neighbors(vertex, listing, token, size));
        SetVertices(&response, response.mutable_neighbors(),
                    answer.page.neighbors);
        SetValues(&response, answer.page);
        response.set_next_page_token(answer.next_token);
        return absl::OkStatus();
      });
}

void BatchNeighbors(Service& service, const v1::BatchNeighborsRequest& request,
                    Reply reply) {
  AnswerVertices<v1::BatchNeighborsResponse>(
      service, request, reply,
      [listing = FromProto(request.listing()), size = request.page_size()](
          const ReadView& view, const Vertices& vertices,
          v1::BatchNeighborsResponse& response) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(std::vector<TokenPage> pages,
                              view.FirstPages(vertices, listing, size));
        Vertices neighbors;
        for (auto& [page, token] : pages) {
          response.add_counts(page.neighbors.size());
          response.add_next_page_tokens(std::move(token));
          neighbors.Append(page.neighbors);
          response.mutable_times()->Add(page.times.begin(), page.times.end());
          response.mutable_weights()->Add(page.weights.begin(),
                                          page.weights.end());
        }
        SetVertices(&response, response.mutable_neighbors(), neighbors);
        return absl::OkStatus();
      });
}

void CommonNeighbors(Service& service,
                     const v1::CommonNeighborsRequest& request, Reply reply) {
  AnswerRead<v1::CommonNeighborsResponse>(
      service, request, {.bytes = request.ByteSizeLong()}, reply,
      [pair = PairOf(request), incoming = request.incoming(),
       token = request.page_token(), size = request.page_size()](
          const ReadView& view, auto& response) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(
            const TokenPage answer,
            view.CommonNeighbors(pair, incoming, token, size));
        SetVertices(&response, response.mutable_neighbors(),
                    answer.page.neighbors);
        response.set_next_page_token(answer.next_token);
        return absl::OkStatus();
      });
}

}  // namespace vane
