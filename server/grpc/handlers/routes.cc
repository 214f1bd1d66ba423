#include <map>
#include <string>

#include "core/base/check.h"
#include "google/protobuf/descriptor.pb.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

class RouteTable {
 public:
  explicit RouteTable(Service* service) : service_(service) {}

  // Each file of the API has one service.
  template <typename Request>
  void Add(const std::string& name, Handler<Request>* handler) {
    const google::protobuf::ServiceDescriptor* api =
        Request::descriptor()->file()->service(0);
    const google::protobuf::MethodDescriptor* method =
        api->FindMethodByName(name);
    ++methods_[api];
    // Unless the API says that a method only reads, it needs a writer's token.
    const bool reads = method->options().idempotency_level() ==
                       google::protobuf::MethodOptions::NO_SIDE_EFFECTS;
    routes_.push_back(MakeRoute<Request>(
        method, reads ? Access::kRead : Access::kWrite,
        [service = service_, handler](const Request& request, Reply reply) {
          handler(*service, request, reply);
        }));
  }

  std::vector<Route> Take() {
    for (const auto& [api, count] : methods_)
      VANE_CHECK(count == api->method_count());
    return std::move(routes_);
  }

 private:
  Service* const service_;
  std::map<const google::protobuf::ServiceDescriptor*, int> methods_;
  std::vector<Route> routes_;
};

}  // namespace

std::vector<Route> AllRoutes(Service* service) {
  RouteTable table(service);
  table.Add("InsertEdge", InsertEdge);
  table.Add("DeleteEdge", DeleteEdge);
  table.Add("Update", Update);
  table.Add("StreamUpdates", Update);
  table.Add("DeleteVertex", DeleteVertex);
  table.Add("Adjacent", Adjacent);
  table.Add("BatchAdjacent", BatchAdjacent);
  table.Add("StreamAdjacent", BatchAdjacent);
  table.Add("Degree", Degree);
  table.Add("Neighbors", Neighbors);
  table.Add("CommonNeighbors", CommonNeighbors);
  table.Add("Export", ExportEdges);
  table.Add("DenseSubgraph", DenseSubgraph);
  table.Add("Stats", Stats);
  table.Add("CreateGraph", CreateGraph);
  table.Add("DropGraph", DropGraph);
  table.Add("Transact", Transact);
  table.Add("BatchTransact", BatchTransact);
  table.Add("DeleteVertices", DeleteVertices);
  table.Add("AlterGraph", AlterGraph);
  table.Add("SwapGraphs", SwapGraphs);
  table.Add("ListGraphs", ListGraphs);
  table.Add("GetEdges", GetEdgeValues);
  table.Add("BatchDegree", BatchDegree);
  table.Add("BatchNeighbors", BatchNeighbors);
  table.Add("Select", Select);
  table.Add("Watch", WatchChanges);
  table.Add("GetRanks", GetRanks);
  table.Add("ListRanks", ListRanks);
  table.Add("ListGroups", ListGroups);
  table.Add("WatchRises", WatchRises);
  table.Add("ShortestPath", ShortestPath);
  table.Add("FindPaths", FindPaths);
  table.Add("FindCycles", FindCycles);
  table.Add("TopVertices", TopVertices);
  table.Add("Suggest", Suggest);
  table.Add("CountCommonNeighbors", CountCommonNeighbors);
  table.Add("VertexTriangles", CountVertexTriangles);
  table.Add("CountTriangles", CountTriangles);
  table.Add("CoreNumbers", ListCoreNumbers);
  table.Add("Components", ListComponents);
  table.Add("DensestSubgraph", DensestSubgraph);
  table.Add("DenseGroups", DenseGroups);
  std::vector<Route> routes = table.Take();
  AddHealthRoutes([service] { return service->database->Healthy(); }, &routes);
  AddReflectionRoutes(&routes);
  return routes;
}

}  // namespace vane
