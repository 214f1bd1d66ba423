#include "server/grpc/dispatcher.h"

#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/impl/rpc_service_method.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/clock.h"
#include "proto/errors.h"
#include "server/grpc/stream_call.h"
#include "server/grpc/unary_call.h"

namespace vane {
namespace {

bool IsStream(const Route& route) { return route.method->server_streaming(); }

}  // namespace

void Dispatcher::AddRoutes(std::vector<Route> routes) {
  using Method = grpc::internal::RpcMethod;
  routes_ = std::move(routes);
  // gRPC keeps pointers into these.
  paths_.resize(routes_.size());
  for (size_t i = 0; i < routes_.size(); ++i) {
    const Route& route = routes_[i];
    VANE_CHECK(route.request->GetDescriptor() == route.method->input_type());
    paths_[i] = absl::StrCat("/", route.method->service()->full_name(), "/",
                             route.method->name());
    // On the wire, a server stream is a two-way stream with one request.
    AddMethod(new grpc::internal::RpcServiceMethod(
        paths_[i].c_str(),
        IsStream(route) ? Method::BIDI_STREAMING : Method::NORMAL_RPC,
        nullptr));
    MarkMethodRaw(static_cast<int>(i));
  }
}

void Dispatcher::Start(Loop* loop) {
  loop_ = loop;
  for (size_t route = 0; route < routes_.size(); ++route) Accept(route);
}

void Dispatcher::Accept(size_t route) {
  if (draining_) return;
  // A call deletes itself.
  if (IsStream(routes_[route])) {
    new StreamCall(this, route);
  } else {
    new UnaryCall(this, route);
  }
}

void Dispatcher::Drain() {
  draining_ = true;
  Tick();
}

void Dispatcher::EndTurn() {
  for (StreamCall* stream : std::exchange(next_turn_, {})) stream->TakeTurn();
}

void Dispatcher::Tick() {
  for (StreamCall* stream : streams_) stream->Tick();
  for (UnaryCall* call : large_answers_) call->Tick();
}

absl::Status Dispatcher::Authorize(size_t route,
                                   const grpc::ServerContext& context) const {
  const Access access = routes_[route].access;
  if (access == Access::kOpen || options_.tokens.empty())
    return absl::OkStatus();
  const auto header = context.client_metadata().find("authorization");
  if (header == context.client_metadata().end())
    return Error(v1::ERROR_REASON_BAD_TOKEN,
                 "this server needs a token: send \"authorization: Bearer "
                 "TOKEN\", or set VANE_TOKEN");
  const Tokens::Rights rights =
      options_.tokens.Check({header->second.data(), header->second.size()});
  if (rights == Tokens::kNone)
    return Error(v1::ERROR_REASON_BAD_TOKEN,
                 "the token is not one of this server's");
  if (rights == Tokens::kReadOnly && access == Access::kWrite)
    return Error(v1::ERROR_REASON_READ_ONLY_TOKEN, "the token is read-only");
  return absl::OkStatus();
}

void Dispatcher::Handle(size_t route, grpc::ByteBuffer& request, Reply reply) {
  Message& message = *routes_[route].request;
  if (!grpc::SerializationTraits<Message>::Deserialize(&request, &message).ok())
    return reply.Fail(Error(
        v1::ERROR_REASON_MALFORMED_REQUEST,
        absl::StrCat("the request is not a valid ", message.GetTypeName())));
  routes_[route].handle(message, reply);
}

absl::Time Dispatcher::StartTiming() const {
  return options_.observe ? SteadyNow() : absl::Time();
}

void Dispatcher::Observe(size_t route, absl::StatusCode code,
                         absl::Time start) const {
  if (options_.observe) options_.observe(route, code, SteadyNow() - start);
}

grpc::ByteBuffer Serialize(const Message& message) {
  grpc::ByteBuffer buffer;
  bool owned = false;
  VANE_CHECK(
      grpc::SerializationTraits<Message>::Serialize(message, &buffer, &owned)
          .ok());
  return buffer;
}

absl::Duration TimeLeft(const grpc::ServerContext& context) {
  return absl::FromChrono(context.deadline()) - absl::Now();
}

}  // namespace vane
