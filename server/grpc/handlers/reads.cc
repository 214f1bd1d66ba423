#include <algorithm>
#include <numeric>

#include "core/page_token.h"
#include "proto/errors.h"
#include "proto/spans.h"
#include "proto/validate.h"
#include "server/grpc/handlers/checks.h"
#include "server/grpc/handlers/handlers.h"
#include "server/limits.h"

namespace vane {
namespace {

template <typename Response>
void Answer(const Service& service, Response& response, Reply reply) {
  response.set_revision(service.store->revision());
  reply.Send(response);
}

// `list(from, limit)` gives a page of the query about `u` and `v`.
template <typename Response, typename Request, typename List>
void AnswerPage(const Service& service, const Request& request, VertexId u,
                VertexId v, Reply reply, List list) {
  if (const absl::Status status = CheckNeighborIndex(*service.store);
      !status.ok())
    return reply.Fail(status);
  const std::optional<VertexId> from =
      ReadPageToken(u, v, request.page_token());
  if (!from)
    return reply.Fail(Error(
        v1::ERROR_REASON_BAD_PAGE_TOKEN,
        "page_token must be empty or the next_page_token of the same query"));
  const NeighborPage page = list(*from, PageSize(request.page_size())).value();
  Response response;
  SetIds(response.mutable_neighbors(), page.neighbors);
  response.set_next_page_token(MakePageToken(u, v, page.next));
  Answer(service, response, reply);
}

}  // namespace

void Adjacent(Service& service, const v1::AdjacentRequest& request,
              Reply reply) {
  if (const absl::Status status =
          CheckShard(*service.store, {{request.u()}, {request.v()}, {}});
      !status.ok())
    return reply.Fail(status);
  ++service.queries;
  v1::AdjacentResponse response;
  response.set_adjacent(service.store->Adjacent(request.u(), request.v()));
  Answer(service, response, reply);
}

void BatchAdjacent(Service& service, const v1::BatchAdjacentRequest& request,
                   Reply reply) {
  const BatchView pairs = {request.u(), request.v(), {}};
  absl::Status status = ValidatePairs(pairs);
  if (status.ok()) status = CheckShard(*service.store, pairs);
  if (!status.ok()) return reply.Fail(status);
  service.queries += pairs.size();
  v1::BatchAdjacentResponse response;
  service.store->engine().Adjacent(
      pairs, ResizeFlags(response.mutable_adjacent(), pairs.size()));
  Answer(service, response, reply);
}

void Degree(Service& service, const v1::DegreeRequest& request, Reply reply) {
  v1::DegreeResponse response;
  response.set_degree(service.store->engine().Degree(request.vertex()));
  Answer(service, response, reply);
}

void Neighbors(Service& service, const v1::NeighborsRequest& request,
               Reply reply) {
  AnswerPage<v1::NeighborsResponse>(
      service, request, request.vertex(), request.vertex(), reply,
      [&](VertexId from, size_t limit) {
        return service.store->engine().Neighbors(request.vertex(), from, limit);
      });
}

void CommonNeighbors(Service& service,
                     const v1::CommonNeighborsRequest& request, Reply reply) {
  if (service.store->options().shard.count > 1)
    return reply.Fail(Error(v1::ERROR_REASON_WRONG_SHARD,
                            "one shard cannot tell common neighbours; use the "
                            "client library, or Neighbors and BatchAdjacent"));
  AnswerPage<v1::CommonNeighborsResponse>(
      service, request, request.u(), request.v(), reply,
      [&](VertexId from, size_t limit) {
        return service.store->engine().CommonNeighbors(request.u(), request.v(),
                                                       from, limit);
      });
}

void Stats(Service& service, const v1::StatsRequest& /*request*/, Reply reply) {
  Store& store = *service.store;
  GraphStats graph = store.engine().Stats();
  std::vector<uint64_t>& histogram = graph.out_degree_histogram;
  if (histogram.size() > kMaxHistogramEntries) {
    histogram[kMaxHistogramEntries - 1] += std::accumulate(
        histogram.begin() + kMaxHistogramEntries, histogram.end(), uint64_t{0});
    histogram.resize(kMaxHistogramEntries);
  }
  const JournalState journal = store.journal_state();
  v1::StatsResponse response;
  response.set_vertices(graph.vertices);
  response.set_edges(graph.edges);
  response.set_max_out_degree(graph.max_out_degree);
  response.set_lower_bound(graph.lower_bound);
  response.set_algorithm(store.engine().algorithm());
  response.set_memory_bytes(graph.memory_bytes);
  SetIds(response.mutable_out_degree_histogram(), histogram);
  response.set_inserts(graph.inserts);
  response.set_deletes(graph.deletes);
  response.set_flips(graph.flips);
  response.set_queries(service.queries);
  response.set_shard_index(store.options().shard.index);
  response.set_shard_count(store.options().shard.count);
  response.set_journal(journal.kind);
  response.set_journal_id(journal.id);
  response.set_cut_off(journal.cut_off);
  response.set_lag(journal.lag);
  response.set_neighbor_index(store.options().engine.neighbor_index);
  response.set_max_memory_bytes(store.options().quota.memory_bytes);
  response.set_version(VANE_VERSION);
  Answer(service, response, reply);
}

}  // namespace vane
