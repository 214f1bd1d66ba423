// Single calls, and the empty server that shows gRPC's own limit.

#include <grpcpp/grpcpp.h>

#include <cstdio>
#include <optional>

#include "core/base/check.h"
#include "tests/bench/measures.h"
#include "vane/v1/graph_store.grpc.pb.h"

namespace vane {
namespace {

constexpr size_t kInFlight = 64;
constexpr size_t kCalls = 100'000;

struct ClientCall {
  size_t query = 0;
  std::optional<grpc::ClientContext> context;
  v1::AdjacentResponse response;
  grpc::Status status;
};

struct ServerCall {
  grpc::ServerContext context;
  v1::AdjacentRequest request;
  grpc::ServerAsyncResponseWriter<v1::AdjacentResponse> writer{&context};
  bool answered = false;
};

}  // namespace

Figures MeasureUnary(const Queries& queries, const std::string& server,
                     bool check) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto stub = v1::GraphStore::NewStub(grpc::CreateCustomChannel(
      server, grpc::InsecureChannelCredentials(), arguments));
  grpc::CompletionQueue queue;
  std::vector<ClientCall> calls(kInFlight);
  size_t started = 0;
  const auto start = [&](ClientCall& call) {
    call.query = started++;
    v1::AdjacentRequest request;
    request.set_u(queries.pairs.u[call.query]);
    request.set_v(queries.pairs.v[call.query]);
    stub->AsyncAdjacent(&call.context.emplace(), request, &queue)
        ->Finish(&call.response, &call.status, &call);
  };
  const double seconds = Time([&] {
    for (ClientCall& call : calls) start(call);
    for (size_t done = 0; done < kCalls; ++done) {
      void* tag = nullptr;
      bool ok = false;
      VANE_CHECK(queue.Next(&tag, &ok));
      ClientCall& call = *static_cast<ClientCall*>(tag);
      VANE_CHECK(call.status.ok() &&
                 (!check || call.response.adjacent() ==
                                (queries.answers[call.query] != 0)));
      if (started < kCalls) start(call);
    }
  });
  return {{"rate", kCalls / seconds}};
}

void ServeEmpty() {
  v1::GraphStore::AsyncService service;
  grpc::ServerBuilder builder;
  int port = 0;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(),
                           &port);
  builder.RegisterService(&service);
  const auto queue = builder.AddCompletionQueue();
  const auto server = builder.BuildAndStart();
  const auto accept = [&] {
    auto* call = new ServerCall;
    service.RequestAdjacent(&call->context, &call->request, &call->writer,
                            queue.get(), queue.get(), call);
  };
  for (size_t i = 0; i < kInFlight; ++i) accept();
  std::printf("listening on 127.0.0.1:%d\n", port);
  std::fflush(stdout);
  void* tag = nullptr;
  for (bool ok = false; queue->Next(&tag, &ok);) {
    auto* call = static_cast<ServerCall*>(tag);
    if (std::exchange(call->answered, true)) {
      delete call;
      continue;
    }
    accept();
    call->writer.Finish({}, grpc::Status::OK, call);
  }
}

}  // namespace vane
