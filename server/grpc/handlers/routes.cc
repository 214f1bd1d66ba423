#include <type_traits>

#include "core/base/check.h"
#include "google/protobuf/descriptor.pb.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

template <typename Request>
using Handler = void (*)(Service&, const Request&, Reply);

template <typename Request>
Need NeedOf(const Request& request) {
  return {request.min_revision()};
}
Need NeedOf(const v1::StatsRequest& request) {
  return {request.min_revision(), request.settle()};
}
Need NeedOf(const v1::DenseSubgraphRequest& request) {
  return {request.min_revision(), true};
}

// Runs a read now if it can, and otherwise when it can.
template <typename Request>
void Read(Service& service, Handler<Request> handler, const Request& request,
          Reply reply) {
  Store& store = *service.store;
  if (!std::is_same_v<Request, v1::AdjacentRequest>) store.FinishBatch();
  if (store.Meets(NeedOf(request))) return handler(service, request, reply);
  // The route's own message still has the capacity of its largest request.
  const auto copy = std::make_shared<const Request>(request);
  store.Await(NeedOf(request), reply.TimeLeft(), copy->SpaceUsedLong(),
              [&service, handler, copy, reply](const absl::Status& status) {
                status.ok() ? handler(service, *copy, reply)
                            : reply.Fail(status);
              });
}

class Table {
 public:
  explicit Table(Service* service) : service_(service) {}

  template <typename Request>
  void Add(const std::string& name, Handler<Request> handler) {
    const google::protobuf::MethodDescriptor* method =
        descriptor_->FindMethodByName(name);
    // Unless the API says that a method only reads, it needs a writer's token.
    const bool reads = method->options().idempotency_level() ==
                       google::protobuf::MethodOptions::NO_SIDE_EFFECTS;
    routes_.push_back(MakeRoute<Request>(
        method, reads ? Access::kRead : Access::kWrite,
        [service = service_, handler](const Request& request, Reply reply) {
          if constexpr (requires { request.min_revision(); }) {
            Read(*service, handler, request, reply);
          } else {
            handler(*service, request, reply);
          }
        }));
  }

  std::vector<Route> Take() {
    VANE_CHECK(std::ssize(routes_) == descriptor_->method_count());
    return std::move(routes_);
  }

 private:
  Service* const service_;
  const google::protobuf::ServiceDescriptor* const descriptor_ =
      v1::StatsRequest::descriptor()->file()->FindServiceByName("GraphStore");
  std::vector<Route> routes_;
};

}  // namespace

std::vector<Route> AllRoutes(Service* service) {
  Table table(service);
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
  table.Add("Export", Export);
  table.Add("DenseSubgraph", DenseSubgraph);
  table.Add("Stats", Stats);
  std::vector<Route> routes = table.Take();
  AddHealthRoutes([service] { return service->store->Healthy(); }, &routes);
  AddReflectionRoutes(&routes);
  return routes;
}

}  // namespace vane
