// A server that is replaced by release 1 while a client is in use.

#include <grpcpp/grpcpp.h>
#include <gtest/gtest.h>

#include <atomic>

#include "absl/time/clock.h"
#include "client/client.h"
#include "tests/client/servers.h"
#include "vane/v1/graph_store.grpc.pb.h"

namespace vane {
namespace {

// Like release 1, it takes any write as one to its only graph.
class Release1Server final : public v1::GraphStore::Service {
 public:
  explicit Release1Server(const std::string& address) {
    grpc::ServerBuilder builder;
    builder.AddListeningPort(address, grpc::InsecureServerCredentials());
    builder.RegisterService(this);
    server_ = builder.BuildAndStart();
    VANE_CHECK(server_ != nullptr);
  }

  grpc::Status Stats(grpc::ServerContext* /*context*/,
                     const v1::StatsRequest* /*request*/,
                     v1::StatsResponse* response) override {
    response->set_shard_count(1);
    return grpc::Status::OK;
  }
  grpc::Status Degree(grpc::ServerContext* /*context*/,
                      const v1::DegreeRequest* /*request*/,
                      v1::DegreeResponse* /*response*/) override {
    return grpc::Status::OK;
  }
  grpc::Status DeleteVertex(grpc::ServerContext* /*context*/,
                            const v1::DeleteVertexRequest* /*request*/,
                            v1::DeleteVertexResponse* /*response*/) override {
    ++writes;
    return grpc::Status::OK;
  }

  std::atomic<int> writes = 0;

 private:
  std::unique_ptr<grpc::Server> server_;
};

TEST(OldServerTest, GetsNoWriteToANamedGraphAfterABasicCallHasReconnected) {
  std::deque<Child> servers;
  const ClientOptions options = StartShards(1, &servers);
  const Client client = Client::Create(options).value();
  ASSERT_TRUE(client.CreateGraph("g", {}).ok());
  servers.clear();
  const Release1Server old(options.servers.front());
  // Time for gRPC to see that the connection has gone, so that no call fails.
  absl::SleepFor(absl::Milliseconds(200));

  EXPECT_EQ(client.Degree(1).value(), 0);
  const absl::Status refusal = client.Graph("g").DeleteVertex(1).status();
  EXPECT_NE(refusal.message().find("has API level 0"), std::string::npos)
      << refusal;
  EXPECT_EQ(old.writes, 0);
}

}  // namespace
}  // namespace vane
