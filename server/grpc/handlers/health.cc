// The standard health service. It runs on the loop, so a stuck loop fails it.

#include <utility>

#include "core/base/reason.h"
#include "grpc/health/v1/health.pb.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

using Request = grpc::health::v1::HealthCheckRequest;
using Response = grpc::health::v1::HealthCheckResponse;

Response::ServingStatus StatusOf(bool healthy, const std::string& service) {
  if (service == "liveness") return Response::SERVING;
  if (!service.empty() && service != "vane.v1.GraphStore")
    return Response::SERVICE_UNKNOWN;
  return healthy ? Response::SERVING : Response::NOT_SERVING;
}

class HealthWatch final : public Producer {
 public:
  // Every known name is short, so a long one can be cut.
  HealthWatch(std::function<bool()> healthy, const std::string& service)
      : healthy_(std::move(healthy)), service_(service.substr(0, 64)) {}

  Step Next() override {
    return Change(StatusOf(healthy_(), service_)) ? kSend : kLater;
  }
  bool OnStop() override {
    return response_.status() != Response::SERVICE_UNKNOWN &&
           Change(Response::NOT_SERVING);
  }
  const Message& response() const override { return response_; }

 private:
  // Returns whether `status` is news to the client.
  bool Change(Response::ServingStatus status) {
    if (status == response_.status()) return false;
    response_.set_status(status);
    return true;
  }

  const std::function<bool()> healthy_;
  const std::string service_;
  Response response_;
};

}  // namespace

void AddHealthRoutes(const std::function<bool()>& healthy,
                     std::vector<Route>* routes) {
  const auto* health =
      Request::descriptor()->file()->FindServiceByName("Health");
  routes->push_back(MakeRoute<Request>(
      health->FindMethodByName("Check"), Access::kOpen,
      [healthy](const Request& request, Reply reply) {
        Response response;
        response.set_status(StatusOf(healthy(), request.service()));
        if (response.status() != Response::SERVICE_UNKNOWN)
          return reply.Send(response);
        reply.Fail(Error(
            Reason::kUnknownService,
            R"(the services are "", "vane.v1.GraphStore" and "liveness")"));
      }));
  routes->push_back(MakeRoute<Request>(
      health->FindMethodByName("Watch"), Access::kOpen,
      [healthy](const Request& request, Reply reply) {
        reply.Stream(std::make_unique<HealthWatch>(healthy, request.service()));
      }));
}

}  // namespace vane
