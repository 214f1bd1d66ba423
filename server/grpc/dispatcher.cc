#include "server/grpc/dispatcher.h"

#include <grpcpp/impl/rpc_service_method.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/clock.h"
#include "core/base/reason.h"
#include "server/grpc/call.h"
#include "server/limits.h"

namespace vane {

absl::Time StreamTurns::Step(const Budget& budget) {
  for (size_t left = calls_.size(); left > 0; --left) {
    Call* call = calls_.front();
    calls_.pop_front();
    call->TakeTurn();
    if (left > 1 && budget.spent()) break;
  }
  return calls_.empty() ? kWhenWoken : kAtOnce;
}

void Dispatcher::AddRoutes(std::vector<Route> routes) {
  routes_ = std::move(routes);
  // gRPC keeps pointers into these.
  paths_.resize(routes_.size());
  for (size_t i = 0; i < routes_.size(); ++i) {
    const Route& route = routes_[i];
    VANE_CHECK(route.request->GetDescriptor() == route.method->input_type());
    paths_[i] = absl::StrCat("/", route.method->service()->full_name(), "/",
                             route.method->name());
    // All call shapes look alike on the wire. gRPC hands over a two-way stream
    // at its headers, so the token is checked before any request is read.
    auto* method = new grpc::internal::RpcServiceMethod(
        paths_[i].c_str(), grpc::internal::RpcMethod::BIDI_STREAMING, nullptr);
    methods_.push_back(method);
    AddMethod(method);
    MarkMethodRaw(static_cast<int>(i));
  }
}

void Dispatcher::Start(grpc::Server* server, Loop* loop) {
  server_ = server->c_server();
  loop_ = loop;
  anonymous_.Start(loop);
  for (size_t route = 0; route < routes_.size(); ++route) Accept(route);
}

void Dispatcher::Accept(size_t route) {
  // A call deletes itself.
  if (!draining_) new Call(this, route);
}

void Dispatcher::ReplaceTokens(Tokens tokens) {
  options_.tokens = std::move(tokens);
  for (Call* call : calls_) call->Reauthorize();
}

void Dispatcher::Drain() {
  draining_ = true;
  Tick();
}

void Dispatcher::Tick() {
  const absl::Time now = SteadyNow();
  anonymous_.Tick(now);
  for (Call* call : calls_) call->Tick(now);
}

absl::StatusOr<std::shared_ptr<const Rights>> Dispatcher::Authorize(
    size_t route, const WireCall& call) const {
  const Access access = routes_[route].access;
  if (access == Access::kOpen || options_.tokens.empty()) return all_rights_;
  const auto header = call.Header("authorization");
  if (!header)
    return Error(Reason::kBadToken,
                 "this server needs a token: send \"authorization: Bearer "
                 "TOKEN\", or set VANE_TOKEN");
  std::shared_ptr<const Rights> rights = options_.tokens.Check(*header);
  if (rights == nullptr)
    return Error(Reason::kBadToken, "the token is not one of this server's");
  if (!rights->writes && access == Access::kWrite)
    return Error(Reason::kReadOnlyToken, "the token is read-only");
  return rights;
}

void Dispatcher::Handle(size_t route, const Payload& request, Reply reply) {
  if (request.compressed())
    return reply.Fail(absl::UnimplementedError(
        "this server takes no compression; send the request without it"));
  Message& message = *routes_[route].request;
  if (!request.ParseInto(&message))
    return reply.Fail(Error(
        Reason::kMalformedRequest,
        absl::StrCat("the request is not a valid ", message.GetTypeName())));
  routes_[route].handle(message, reply);
  // A message keeps its memory for the next, and there are many routes.
  if (request.size() > kReusedRequestBytes)
    routes_[route].request.reset(message.New());
}

absl::Time Dispatcher::StartTiming() const {
  return options_.observe || options_.slow != absl::InfiniteDuration()
             ? SteadyNow()
             : absl::Time();
}

void Dispatcher::Observe(size_t route, absl::StatusCode code,
                         absl::Time start) const {
  if (options_.observe) options_.observe(route, code, SteadyNow() - start);
}

void Dispatcher::LogIfSlow(size_t route, const Rights& rights,
                           const Receipt& receipt, absl::StatusCode code,
                           absl::Duration total) {
  if (total < options_.slow || routes_[route].access == Access::kOpen) return;
  slow_log_.Write(routes_[route].method->name(), rights.label, receipt, code,
                  total, SteadyNow());
}

}  // namespace vane
