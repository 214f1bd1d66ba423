#ifndef VANE_SERVER_GRPC_HANDLERS_HANDLERS_H_
#define VANE_SERVER_GRPC_HANDLERS_HANDLERS_H_

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "proto/convert.h"
#include "server/db/database.h"
#include "server/grpc/route.h"
#include "vane/v1/batch_reads.pb.h"
#include "vane/v1/change_feed.pb.h"
#include "vane/v1/graph_store.pb.h"
#include "vane/v1/graphs.pb.h"
#include "vane/v1/questions.pb.h"
#include "vane/v1/ranks.pb.h"
#include "vane/v1/select.pb.h"
#include "vane/v1/writes.pb.h"

// A handler turns a request into a call of the Database, and its answer into a
// response. The database checks the caller's token against the graphs.

namespace vane {

// What handlers share.
struct Service {
  Database* database;
  size_t max_streams;
  size_t max_exports;
  size_t exports = 0;
};

// Every route of the API, health and reflection. `service` must outlive them.
std::vector<Route> AllRoutes(Service* service);

template <typename Request>
using Handler = void(Service&, const Request&, Reply);

// writes.cc
Handler<v1::InsertEdgeRequest> InsertEdge;
Handler<v1::DeleteEdgeRequest> DeleteEdge;
Handler<v1::UpdateRequest> Update;
Handler<v1::DeleteVertexRequest> DeleteVertex;
Handler<v1::CreateGraphRequest> CreateGraph;
Handler<v1::DropGraphRequest> DropGraph;
Handler<v1::TransactRequest> Transact;
Handler<v1::BatchTransactRequest> BatchTransact;
Handler<v1::DeleteVerticesRequest> DeleteVertices;
Handler<v1::AlterGraphRequest> AlterGraph;
Handler<v1::SwapGraphsRequest> SwapGraphs;

// reads.cc
Handler<v1::AdjacentRequest> Adjacent;
Handler<v1::BatchAdjacentRequest> BatchAdjacent;
Handler<v1::GetEdgesRequest> GetEdgeValues;
Handler<v1::DegreeRequest> Degree;
Handler<v1::BatchDegreeRequest> BatchDegree;
Handler<v1::NeighborsRequest> Neighbors;
Handler<v1::BatchNeighborsRequest> BatchNeighbors;
Handler<v1::CommonNeighborsRequest> CommonNeighbors;

// select.cc
Handler<v1::SelectRequest> Select;

// stats.cc
Handler<v1::StatsRequest> Stats;
Handler<v1::ListGraphsRequest> ListGraphs;

// streams.cc
Handler<v1::ExportRequest> ExportEdges;
Handler<v1::DenseSubgraphRequest> DenseSubgraph;
Handler<v1::WatchRequest> WatchChanges;
// A quiet feed has a response this often.
inline constexpr absl::Duration kFeedHeartbeat = absl::Seconds(1);
// Ends the feeds of a replica whose heartbeats would wrongly say that nothing
// is changing.
absl::Status CheckInTouch(const Database& database);

// ranks.cc
Handler<v1::GetRanksRequest> GetRanks;
Handler<v1::ListRanksRequest> ListRanks;
Handler<v1::ListGroupsRequest> ListGroups;
Handler<v1::WatchRisesRequest> WatchRises;

// local_questions.cc
Handler<v1::ShortestPathRequest> ShortestPath;
Handler<v1::SuggestRequest> Suggest;
Handler<v1::CountCommonNeighborsRequest> CountCommonNeighbors;
Handler<v1::VertexTrianglesRequest> CountVertexTriangles;

// paths.cc
Handler<v1::FindPathsRequest> FindPaths;
Handler<v1::FindCyclesRequest> FindCycles;

// whole_questions.cc
Handler<v1::TopVerticesRequest> TopVertices;
Handler<v1::CountTrianglesRequest> CountTriangles;
Handler<v1::CoreNumbersRequest> ListCoreNumbers;
Handler<v1::ComponentsRequest> ListComponents;
Handler<v1::DensestSubgraphRequest> DensestSubgraph;
Handler<v1::DenseGroupsRequest> DenseGroups;

// health.cc and reflection.cc
void AddHealthRoutes(const std::function<bool()>& healthy,
                     std::vector<Route>* routes);
void AddReflectionRoutes(std::vector<Route>* routes);

// Calls `use(view)` once `need` is met. It must answer, unless it returns an
// error. The request is gone by then, so `use` holds what it needs of it.
template <typename Use>
void WithView(Service& service, GraphSet&& graphs, Need need, Reply reply,
              Use use) {
  Database& database = *service.database;
  need.patience = reply.TimeLeft();
  need.caller = reply.caller();
  const ReadTicket ticket = database.Read(
      std::move(graphs), std::move(need),
      [reply, use = std::move(use)](const absl::StatusOr<ReadView>& view) {
        const absl::Status status = view.ok() ? use(*view) : view.status();
        if (!status.ok()) reply.Fail(status);
      });
  if (ticket != 0)
    reply.OnCancel([&database, ticket] { database.Cancel(ticket); });
}

// As WithView(), for a read with one response. `fill(view, response)` makes it.
template <typename Response, typename Request, typename Fill>
void AnswerRead(Service& service, const Request& request, Need need,
                Reply reply, Fill fill) {
  need.revision = request.min_revision();
  GraphSet graphs;
  if constexpr (requires { request.graph(); }) graphs.Add(request.graph());
  WithView(service, std::move(graphs), std::move(need), reply,
           [reply, fill = std::move(fill)](const ReadView& view) {
             Response response;
             VANE_RETURN_IF_ERROR(fill(view, response));
             response.set_revision(view.revision());
             reply.Send(response);
             return absl::OkStatus();
           });
}

// As AnswerRead(), for a read whose work may be long. `fill(answer, response)`
// makes the response from the work's answer.
template <typename Response, typename Request, typename Work, typename Fill>
void AnswerLongRead(Service& service, const Request& request, Need need,
                    Reply reply, std::shared_ptr<Work> work, Fill fill) {
  need.work = work;
  AnswerRead<Response>(service, request, std::move(need), reply,
                       [work = std::move(work), fill](const ReadView& /*view*/,
                                                      Response& response) {
                         return fill(work->answer, response);
                       });
}

// The vertices of a request about one pair, or about one vertex.
template <typename Request>
Edges PairOf(const Request& request) {
  Edges pair;
  pair.Add(VertexOf(request.u(), request.u_name()),
           VertexOf(request.v(), request.v_name()));
  return pair;
}

template <typename Request>
Vertices EndsOf(const Request& request) {
  Vertices ends;
  ends.Add(VertexOf(request.u(), request.u_name()));
  ends.Add(VertexOf(request.v(), request.v_name()));
  return ends;
}

template <typename Request>
Vertices SubjectOf(const Request& request) {
  Vertices vertex;
  vertex.Add(VertexOf(request.vertex(), request.name()));
  return vertex;
}

}  // namespace vane

#endif  // VANE_SERVER_GRPC_HANDLERS_HANDLERS_H_
