// Forks of a client: their revisions, and writes under a key.

#include <grpcpp/create_channel.h>
#include <gtest/gtest.h>

#include <deque>

#include "absl/time/clock.h"
#include "client/client.h"
#include "tests/client/servers.h"
#include "vane/v1/graph_store.grpc.pb.h"

namespace vane {
namespace {

class ForkTest : public testing::Test {
 protected:
  ForkTest() {
    client_.CreateGraph("sums", {.repeats = Repeats::kAdd}).value();
  }

  absl::StatusOr<Outcome> AddOne(const WriteKey& key) const {
    return client_.Fork({.write_key = key}).Graph("sums").InsertEdge(1, 2);
  }
  std::optional<double> Total() const {
    return client_.Graph("sums")
        .GetEdge(1, 2)
        .value()
        .value_or(EdgeData())
        .weight;
  }

  std::deque<Child> servers_;
  const ClientOptions options_ = StartShards(1, &servers_);
  const Client client_ = Client::Create(options_).value();
};

TEST_F(ForkTest, AForkTellsTheRevisionOfItsOwnWrite) {
  const Client fork = client_.Fork({});
  fork.InsertEdge(1, 2).value();
  const uint64_t written = client_.revision();
  client_.InsertEdge(2, 3).value();
  EXPECT_EQ(fork.revision(), written);
  EXPECT_EQ(client_.revision(), written + 1);
}

TEST_F(ForkTest, AKeyOutlastsAClockThatIsAhead) {
  v1::InsertEdgeRequest first;
  first.set_graph("sums");
  first.set_u(1);
  first.set_v(2);
  first.mutable_write_id()->set_writer(7);
  first.mutable_write_id()->set_request(1);
  first.mutable_write_id()->set_sequence(
      absl::ToUnixMicros(absl::Now() + absl::Hours(5)));
  grpc::ChannelArguments direct;
  direct.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto stub = v1::GraphStore::NewStub(grpc::CreateCustomChannel(
      options_.servers[0], grpc::InsecureChannelCredentials(), direct));
  grpc::ClientContext context;
  v1::InsertEdgeResponse response;
  ASSERT_TRUE(stub->InsertEdge(&context, first, &response).ok());

  EXPECT_EQ(AddOne({7}).value(), Outcome::kInserted);
  EXPECT_EQ(Total(), 1);
  EXPECT_EQ(AddOne({7, 2}).value(), Outcome::kUpdated);
  EXPECT_EQ(Total(), 2);
}

TEST_F(ForkTest, ARepeatThatIsKnownToBeOneIsRefusedOnceItsKeyIsForgotten) {
  constexpr uint64_t kRememberedWriters = 4096;
  const std::vector<uint64_t> before = {client_.revision()};
  for (uint64_t writer = 1; writer <= kRememberedWriters + 1; ++writer)
    AddOne({writer}).value();
  EXPECT_EQ(AddOne({2, 1, before}).value(), Outcome::kUpdated);
  EXPECT_EQ(ReasonOf(AddOne({1, 1, before}).status()),
            v1::ERROR_REASON_WRITER_FORGOTTEN);
  EXPECT_EQ(Total(), kRememberedWriters + 1);
}

}  // namespace
}  // namespace vane
