#include <algorithm>
#include <type_traits>
#include <utility>

#include "proto/transactions.h"
#include "server/db/transactor.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

template <typename Request>
Origin OriginOf(const Request& request, Reply reply) {
  const v1::WriteId& id = request.write_id();
  Origin origin = {.stream = reply.stream(), .caller = reply.caller()};
  if (id.writer() != 0)
    origin.id = {id.writer(),   id.sequence(),  id.request(),
                 id.answered(), id.first_try(), id.known_revision()};
  return origin;
}

// Submits `command`, and once it is applied has `fill` make the response. If
// `fill` returns an error, that is the answer.
template <typename Response, typename Fill>
void Commit(Service& service, GraphSet&& graphs, Command&& command,
            Origin origin, Reply reply, Fill fill) {
  service.database->Submit(
      std::move(graphs), std::move(command), origin,
      [reply, fill](const absl::StatusOr<Applied>& applied) {
        if (!applied.ok()) return reply.Fail(applied.status());
        Response response;
        if constexpr (std::is_void_v<decltype(fill(*applied, response))>) {
          fill(*applied, response);
        } else if (const absl::Status status = fill(*applied, response);
                   !status.ok()) {
          return reply.Fail(status);
        }
        response.set_revision(applied->revision);
        reply.Send(response);
      });
}

// The same for a request about its one graph.
template <typename Response, typename Request, typename Fill>
void Commit(Service& service, const Request& request, Command&& command,
            Reply reply, Fill fill) {
  Commit<Response>(service, request.graph(), std::move(command),
                   OriginOf(request, reply), reply, fill);
}

template <typename Response, typename Request, typename Fill>
void CommitTransactions(Service& service, const Request& request,
                        std::vector<Transaction> transactions, Reply reply,
                        Fill fill) {
  GraphSet graphs = GraphsOf(transactions);
  Commit<Response>(service, std::move(graphs),
                   TransactCommand{std::move(transactions)},
                   OriginOf(request, reply), reply, fill);
}

constexpr auto kOnlyTheRevision = [](const Applied& /*applied*/,
                                     auto& /*response*/) {};

// A value from a later release stays one that the database refuses.
Sides SidesOf(v1::Side side) {
  return static_cast<Sides>(std::min<uint32_t>(side, UINT8_MAX));
}

}  // namespace

void InsertEdge(Service& service, const v1::InsertEdgeRequest& request,
                Reply reply) {
  Edges edge = PairOf(request);
  if (request.has_time()) edge.times = {request.time()};
  if (request.has_weight()) edge.weights = {request.weight()};
  Commit<v1::InsertEdgeResponse>(
      service, request, UpdateCommand{std::move(edge)}, reply,
      [](const Applied& applied, auto& response) {
        response.set_inserted(applied.outcomes[0] == Outcome::kInserted);
        response.set_outcome(static_cast<v1::Outcome>(applied.outcomes[0]));
      });
}

void DeleteEdge(Service& service, const v1::DeleteEdgeRequest& request,
                Reply reply) {
  Edges edge = PairOf(request);
  edge.remove = {1};
  if (request.has_time()) edge.times = {request.time()};
  Commit<v1::DeleteEdgeResponse>(
      service, request, UpdateCommand{std::move(edge)}, reply,
      [](const Applied& applied, auto& response) {
        response.set_deleted(Changed(applied.outcomes[0]));
      });
}

void Update(Service& service, const v1::UpdateRequest& request, Reply reply) {
  Edges updates;
  if (const absl::Status status = GetEdges(request, &updates); !status.ok())
    return reply.Fail(status);
  Commit<v1::UpdateResponse>(
      service, request,
      UpdateCommand{std::move(updates), {.overwrite = request.overwrite()}},
      reply, [](const Applied& applied, v1::UpdateResponse& response) {
        const absl::Span<const Outcome> outcomes = applied.outcomes;
        std::transform(outcomes.begin(), outcomes.end(),
                       ResizeFlags(response.mutable_changed(), outcomes.size()),
                       [](Outcome outcome) { return Changed(outcome); });
        if (!applied.has_values) return;
        for (const Outcome outcome : outcomes)
          response.add_outcomes(static_cast<v1::Outcome>(outcome));
      });
}

void DeleteVertex(Service& service, const v1::DeleteVertexRequest& request,
                  Reply reply) {
  Origin origin = OriginOf(request, reply);
  origin.one_step = request.one_step();
  Commit<v1::DeleteVertexResponse>(
      service, request.graph(),
      DeleteVertexCommand{SubjectOf(request), SidesOf(request.side())}, origin,
      reply, [](const Applied& applied, auto& response) {
        response.set_deleted_edges(applied.deleted_edges);
        response.set_remaining_edges(applied.remaining_edges);
      });
}

void DeleteVertices(Service& service, const v1::DeleteVerticesRequest& request,
                    Reply reply) {
  DeleteVertexCommand command = {.sides = SidesOf(request.side())};
  for (const std::string& id : request.ids()) command.vertex.names.Add(id);
  Origin origin = OriginOf(request, reply);
  origin.ids_as_text = true;
  Commit<v1::DeleteVerticesResponse>(
      service, request.graph(), std::move(command), origin, reply,
      [](const Applied& applied, auto& response) {
        response.set_deleted_edges(applied.deleted_edges);
      });
}

void Transact(Service& service, const v1::TransactRequest& request,
              Reply reply) {
  CommitTransactions<v1::TransactResponse>(
      service, request, {FromProto(request.transaction())}, reply,
      [](const Applied& applied, auto& response) {
        ToProto(applied.results[0], response.mutable_result());
        return applied.results[0].error;
      });
}

void BatchTransact(Service& service, const v1::BatchTransactRequest& request,
                   Reply reply) {
  std::vector<Transaction> transactions;
  // More than the limit are enough to be refused.
  for (const v1::Transaction& one : request.transactions()) {
    if (transactions.size() <= kMaxTransactionItems)
      transactions.push_back(FromProto(one));
  }
  CommitTransactions<v1::BatchTransactResponse>(
      service, request, std::move(transactions), reply,
      [](const Applied& applied, auto& response) {
        for (const TransactionResult& result : applied.results)
          ToProto(result, response.add_results());
      });
}

void AlterGraph(Service& service, const v1::AlterGraphRequest& request,
                Reply reply) {
  AlterGraphCommand command;
  if (request.has_ttl_micros()) command.ttl = request.ttl_micros();
  Commit<v1::AlterGraphResponse>(service, request, command, reply,
                                 kOnlyTheRevision);
}

void SwapGraphs(Service& service, const v1::SwapGraphsRequest& request,
                Reply reply) {
  GraphSet graphs = request.graph();
  graphs.Add(request.other());
  Commit<v1::SwapGraphsResponse>(service, std::move(graphs),
                                 SwapGraphsCommand(), OriginOf(request, reply),
                                 reply, kOnlyTheRevision);
}

void CreateGraph(Service& service, const v1::CreateGraphRequest& request,
                 Reply reply) {
  Commit<v1::CreateGraphResponse>(
      service, request,
      CreateGraphCommand{.options = FromProto(request.options())}, reply,
      [](const Applied& applied, auto& response) {
        response.set_created(applied.created);
      });
}

void DropGraph(Service& service, const v1::DropGraphRequest& request,
               Reply reply) {
  Commit<v1::DropGraphResponse>(service, request, DropGraphCommand(), reply,
                                kOnlyTheRevision);
}

}  // namespace vane
