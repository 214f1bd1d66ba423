#include <utility>

#include "proto/spans.h"
#include "proto/validate.h"
#include "server/grpc/handlers/checks.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

// Journals `entry`, and once it is applied has `fill` make the response.
template <typename Response, typename Fill>
void Commit(Store& store, Entry&& entry, const v1::WriteId& id, Reply reply,
            Fill fill) {
  store.Write(std::move(entry), {id.writer(), id.sequence()},
              [reply, fill](const absl::StatusOr<Applied>& applied) {
                if (!applied.ok()) return reply.Fail(applied.status());
                Response response;
                fill(*applied, response);
                response.set_revision(applied->revision);
                reply.Send(response);
              });
}

template <typename Response, typename Fill>
void CommitUpdates(Store& store, BatchView updates, const v1::WriteId& id,
                   Reply reply, Fill fill) {
  absl::Status status = ValidateUpdates(updates);
  if (status.ok()) status = CheckShard(store, updates);
  if (!status.ok()) return reply.Fail(status);
  Entry entry;
  entry.updates.Append(updates);
  Commit<Response>(store, std::move(entry), id, reply, fill);
}

}  // namespace

void InsertEdge(Service& service, const v1::InsertEdgeRequest& request,
                Reply reply) {
  CommitUpdates<v1::InsertEdgeResponse>(
      *service.store, {{request.u()}, {request.v()}, {}}, request.write_id(),
      reply, [](const Applied& applied, auto& response) {
        response.set_inserted(applied.changed[0]);
      });
}

void DeleteEdge(Service& service, const v1::DeleteEdgeRequest& request,
                Reply reply) {
  CommitUpdates<v1::DeleteEdgeResponse>(
      *service.store, {{request.u()}, {request.v()}, {1}}, request.write_id(),
      reply, [](const Applied& applied, auto& response) {
        response.set_deleted(applied.changed[0]);
      });
}

void Update(Service& service, const v1::UpdateRequest& request, Reply reply) {
  CommitUpdates<v1::UpdateResponse>(
      *service.store, {request.u(), request.v(), Flags(request.remove())},
      request.write_id(), reply, [](const Applied& applied, auto& response) {
        SetFlags(response.mutable_changed(), applied.changed);
      });
}

void DeleteVertex(Service& service, const v1::DeleteVertexRequest& request,
                  Reply reply) {
  if (const absl::Status status = CheckNeighborIndex(*service.store);
      !status.ok())
    return reply.Fail(status);
  Commit<v1::DeleteVertexResponse>(
      *service.store, {.deleted_vertex = request.vertex()}, request.write_id(),
      reply, [](const Applied& applied, auto& response) {
        response.set_deleted_edges(applied.deleted_edges);
      });
}

}  // namespace vane
