#include <algorithm>
#include <utility>

#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

// Submits `command`, and once it is applied has `fill` make the response.
template <typename Response, typename Request, typename Fill>
void Commit(Service& service, const Request& request, Command&& command,
            Reply reply, Fill fill, bool one_step = false) {
  const v1::WriteId& id = request.write_id();
  service.database->Submit(
      request.graph(), std::move(command),
      {{id.writer(), id.sequence(), id.request()},
       reply.stream(),
       reply.caller(),
       one_step},
      [reply, fill](const absl::StatusOr<Applied>& applied) {
        if (!applied.ok()) return reply.Fail(applied.status());
        Response response;
        fill(*applied, response);
        response.set_revision(applied->revision);
        reply.Send(response);
      });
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
      service, request, UpdateCommand{std::move(updates)}, reply,
      [](const Applied& applied, v1::UpdateResponse& response) {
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
  Commit<v1::DeleteVertexResponse>(
      service, request, DeleteVertexCommand{SubjectOf(request)}, reply,
      [](const Applied& applied, auto& response) {
        response.set_deleted_edges(applied.deleted_edges);
        response.set_remaining_edges(applied.remaining_edges);
      },
      request.one_step());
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
  Commit<v1::DropGraphResponse>(
      service, request, DropGraphCommand(), reply,
      [](const Applied& /*applied*/, auto& /*response*/) {});
}

}  // namespace vane
