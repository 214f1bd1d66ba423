// The questions about the surroundings of one or two vertices.

#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "server/db/question_read.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

template <typename Response>
absl::Status SetListed(Response* response, const Vertices& vertices) {
  if (vertices.names.text.size() > kMaxBatchNameBytes)
    return Error(Reason::kBatchTooLarge,
                 absl::StrCat("the answer has more than ", kMaxBatchNameBytes,
                              " bytes of names; ask for less"));
  SetVertices(response, response->mutable_vertices(), vertices);
  return absl::OkStatus();
}

absl::Status Fill(const Path& path, v1::ShortestPathResponse* response) {
  response->set_hop_limit_reached(path.hop_limit_reached);
  return SetListed(response, path.vertices);
}

absl::Status Fill(const Suggestions& best, v1::SuggestResponse* response) {
  SetColumn(response->mutable_counts(), best.counts);
  return SetListed(response, best.vertices);
}

absl::Status Fill(uint64_t count, v1::CountCommonNeighborsResponse* response) {
  response->set_count(count);
  return absl::OkStatus();
}

absl::Status Fill(const VertexTriangles& counts,
                  v1::VertexTrianglesResponse* response) {
  response->set_triangles(counts.triangles);
  response->set_neighbors(counts.neighbors);
  response->set_clustering(counts.clustering());
  return absl::OkStatus();
}

// `make(space, subjects, &answer)` makes the search.
template <typename Answer, typename Response, typename Request, typename Make>
void AskLocal(Service& service, const Request& request, Reply reply, Make make,
              std::optional<query::Side> side = {}) {
  Vertices subjects;
  if constexpr (requires { request.u(); }) {
    subjects = EndsOf(request);
  } else {
    subjects = SubjectOf(request);
  }
  EdgeFilter filter;
  if constexpr (requires { request.filter(); })
    filter = FromProto(request.filter());
  AnswerLongRead<Response>(service, request, {.bytes = request.ByteSizeLong()},
                           reply,
                           std::make_shared<QuestionRead<Answer>>(
                               std::move(subjects), make, side, filter),
                           [](const Answer& answer, Response& response) {
                             return Fill(answer, &response);
                           });
}

}  // namespace

void ShortestPath(Service& service, const v1::ShortestPathRequest& request,
                  Reply reply) {
  const uint32_t hops =
      request.max_hops() == 0 ? kDefaultMaxHops : request.max_hops();
  AskLocal<Path, v1::ShortestPathResponse>(
      service, request, reply, [hops](auto space, auto& ends, auto* answer) {
        return query::SearchPath(space, ends[0], ends[1], hops, answer);
      });
}

void Suggest(Service& service, const v1::SuggestRequest& request, Reply reply) {
  const uint32_t limit =
      request.limit() == 0 ? kDefaultSuggestions : request.limit();
  if (const absl::Status status = query::CheckSuggestionLimit(limit);
      !status.ok())
    return reply.Fail(status);
  AskLocal<Suggestions, v1::SuggestResponse>(
      service, request, reply, [limit](auto space, auto& vertex, auto* answer) {
        return query::SearchSuggestions(space, vertex[0], limit, answer);
      });
}

void CountCommonNeighbors(Service& service,
                          const v1::CountCommonNeighborsRequest& request,
                          Reply reply) {
  const auto side = request.incoming() ? query::Side::kIn : query::Side::kOut;
  AskLocal<uint64_t, v1::CountCommonNeighborsResponse>(
      service, request, reply,
      [side](auto space, auto& pair, auto* answer) {
        return query::SearchCommonNeighbors(space, pair[0], pair[1], side,
                                            answer);
      },
      side);
}

void CountVertexTriangles(Service& service,
                          const v1::VertexTrianglesRequest& request,
                          Reply reply) {
  AskLocal<VertexTriangles, v1::VertexTrianglesResponse>(
      service, request, reply, [](auto space, auto& vertex, auto* answer) {
        return query::SearchTriangles(space, vertex[0], answer);
      });
}

}  // namespace vane
