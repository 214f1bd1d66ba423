// The standard health service. It runs on the loop, so a stuck loop fails it.

#include "grpc/health/v1/health.pb.h"
#include "proto/errors.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

using Request = grpc::health::v1::HealthCheckRequest;
using Response = grpc::health::v1::HealthCheckResponse;

Response::ServingStatus StatusOf(const Store& store,
                                 const std::string& service) {
  if (service == "liveness") return Response::SERVING;
  if (!service.empty() && service != "vane.v1.GraphStore")
    return Response::SERVICE_UNKNOWN;
  return store.Healthy() ? Response::SERVING : Response::NOT_SERVING;
}

class Watch final : public Producer {
 public:
  // No known name is long, and a long one is not worth keeping.
  Watch(const Store* store, const std::string& service)
      : store_(*store), service_(service.substr(0, 64)) {}

  Step Next() override {
    const Response::ServingStatus status = StatusOf(store_, service_);
    if (status == response_.status()) return kLater;
    response_.set_status(status);
    return kSend;
  }
  const Message& response() const override { return response_; }

 private:
  const Store& store_;
  const std::string service_;
  Response response_;
};

}  // namespace

void AddHealthRoutes(const Store* store, std::vector<Route>* routes) {
  const auto* health =
      Request::descriptor()->file()->FindServiceByName("Health");
  routes->push_back(MakeRoute<Request>(
      health->FindMethodByName("Check"), Access::kOpen,
      [store](const Request& request, Reply reply) {
        Response response;
        response.set_status(StatusOf(*store, request.service()));
        if (response.status() != Response::SERVICE_UNKNOWN)
          return reply.Send(response);
        reply.Fail(Error(
            v1::ERROR_REASON_UNKNOWN_SERVICE,
            R"(the services are "", "vane.v1.GraphStore" and "liveness")"));
      }));
  routes->push_back(MakeRoute<Request>(
      health->FindMethodByName("Watch"), Access::kOpen,
      [store](const Request& request, Reply reply) {
        reply.Stream(std::make_unique<Watch>(store, request.service()));
      }));
}

}  // namespace vane
