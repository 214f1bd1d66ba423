#ifndef VANE_SERVER_GRPC_HANDLERS_HANDLERS_H_
#define VANE_SERVER_GRPC_HANDLERS_HANDLERS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "server/db/store.h"
#include "server/grpc/route.h"
#include "vane/v1/graph_store.pb.h"

namespace vane {

// What handlers share.
struct Service {
  Store* store;
  size_t max_exports;
  size_t exports = 0;
  uint64_t queries = 0;
};

// Every route of GraphStore, health and reflection. `service` must outlive
// them.
std::vector<Route> AllRoutes(Service* service);

// writes.cc
void InsertEdge(Service& service, const v1::InsertEdgeRequest& request,
                Reply reply);
void DeleteEdge(Service& service, const v1::DeleteEdgeRequest& request,
                Reply reply);
void Update(Service& service, const v1::UpdateRequest& request, Reply reply);
void DeleteVertex(Service& service, const v1::DeleteVertexRequest& request,
                  Reply reply);

// reads.cc. These and the next run once the graph meets the request's need.
void Adjacent(Service& service, const v1::AdjacentRequest& request,
              Reply reply);
void BatchAdjacent(Service& service, const v1::BatchAdjacentRequest& request,
                   Reply reply);
void Degree(Service& service, const v1::DegreeRequest& request, Reply reply);
void Neighbors(Service& service, const v1::NeighborsRequest& request,
               Reply reply);
void CommonNeighbors(Service& service,
                     const v1::CommonNeighborsRequest& request, Reply reply);
void Stats(Service& service, const v1::StatsRequest& request, Reply reply);

// exports.cc
void Export(Service& service, const v1::ExportRequest& request, Reply reply);
void DenseSubgraph(Service& service, const v1::DenseSubgraphRequest& request,
                   Reply reply);

// health.cc and reflection.cc
void AddHealthRoutes(const std::function<bool()>& healthy,
                     std::vector<Route>* routes);
void AddReflectionRoutes(std::vector<Route>* routes);

}  // namespace vane

#endif  // VANE_SERVER_GRPC_HANDLERS_HANDLERS_H_
