// Connecting, health, and the default graph's calls in terms of plain numbers.

#include "client/client.h"

#include <grpcpp/generic/generic_stub.h>

#include <algorithm>

#include "client/internal/stream.h"
#include "vane/wire/v1/wire.pb.h"

namespace vane {
namespace {

absl::StatusOr<bool> CheckHealth(const Cluster& cluster,
                                 const std::string& address) {
  constexpr int kServing = 1;
  const std::shared_ptr<Connection> connection = cluster.dialer().Dial(address);
  grpc::ClientContext context;
  cluster.dialer().Prepare(&context, cluster.options().timeout);
  Stepper stepper(&context);
  wire::v1::HealthCheck check;
  grpc::TemplatedGenericStub<wire::v1::HealthCheck, wire::v1::HealthCheck> stub(
      connection->channel);
  const auto call = stub.PrepareUnaryCall(
      &context, "/grpc.health.v1.Health/Check", check, stepper.queue());
  call->StartCall();
  grpc::Status status;
  call->Finish(&check, &status, &stepper);
  stepper.Await(absl::InfiniteDuration());
  VANE_RETURN_IF_ERROR(connection->Explain(status));
  return check.status() == kServing;
}

absl::StatusOr<Page> ToPage(absl::StatusOr<NeighborList> page) {
  VANE_RETURN_IF_ERROR(page.status());
  return Page{std::move(page->neighbors.numbers),
              std::move(page->next_page_token)};
}

}  // namespace

absl::StatusOr<Client> Client::Create(ClientOptions options) {
  if (options.servers.empty() ||
      std::count(options.servers.begin(), options.servers.end(), "") > 0)
    return absl::InvalidArgumentError(
        "a server's address is HOST:PORT, and at least one is needed");
  if (options.timeout <= absl::ZeroDuration())
    return absl::InvalidArgumentError("the timeout must be positive");
  VANE_ASSIGN_OR_RETURN(Dialer dialer, Dialer::Create(options));
  return Client(
      std::make_shared<Cluster>(std::move(options), std::move(dialer)));
}

Client Client::Fork(ForkOptions options) const {
  return Client(std::make_shared<Cluster>(cluster_, std::move(options)));
}

GraphClient Client::Graph(absl::string_view name) const {
  return {cluster_, name};
}

absl::StatusOr<TransactionResult> Client::Transact(
    const Transaction& transaction) const {
  return cluster_->transactions().Run(transaction);
}

absl::StatusOr<bool> Client::InsertEdge(VertexId u, VertexId v) const {
  VANE_ASSIGN_OR_RETURN(const Outcome outcome, Graph().InsertEdge(u, v));
  return Changed(outcome);
}

absl::StatusOr<bool> Client::DeleteEdge(VertexId u, VertexId v) const {
  return Graph().DeleteEdge(u, v);
}

absl::StatusOr<std::vector<uint8_t>> Client::Update(BatchView updates) const {
  VANE_ASSIGN_OR_RETURN(const std::vector<Outcome> outcomes,
                        Graph().Update(Edges::From(updates)));
  std::vector<uint8_t> changed(outcomes.size());
  std::transform(outcomes.begin(), outcomes.end(), changed.begin(),
                 [](Outcome outcome) { return Changed(outcome); });
  return changed;
}

absl::StatusOr<uint64_t> Client::DeleteVertex(VertexId vertex) const {
  return Graph().DeleteVertex(vertex);
}

absl::StatusOr<bool> Client::Adjacent(VertexId u, VertexId v) const {
  return Graph().Adjacent(u, v);
}

absl::StatusOr<std::vector<uint8_t>> Client::BatchAdjacent(
    BatchView pairs) const {
  return Graph().BatchAdjacent(Edges::From(pairs));
}

absl::StatusOr<uint64_t> Client::Degree(VertexId vertex) const {
  return Graph().Degree(vertex);
}

absl::StatusOr<Page> Client::Neighbors(VertexId vertex, uint32_t page_size,
                                       const std::string& page_token) const {
  return ToPage(Graph().Neighbors(vertex, {}, page_size, page_token));
}

absl::StatusOr<Page> Client::CommonNeighbors(
    VertexId u, VertexId v, uint32_t page_size,
    const std::string& page_token) const {
  return ToPage(Graph().CommonNeighbors(u, v, false, page_size, page_token));
}

absl::StatusOr<std::unique_ptr<Pipeline>> Client::NewWriter(
    PipelineOptions options) const {
  return Graph().NewWriter(std::move(options));
}

absl::StatusOr<std::unique_ptr<Pipeline>> Client::NewQuerier(
    PipelineOptions options) const {
  return Graph().NewQuerier(std::move(options));
}

absl::Status Client::Export(
    const std::function<absl::Status(BatchView)>& visit) const {
  return Graph()
      .Export([&](const Edges& edges) { return visit(edges.numbers()); })
      .status();
}

absl::StatusOr<DenseSet> Client::DenseSubgraph() const {
  VANE_ASSIGN_OR_RETURN(DenseVertexSet set, Graph().DenseSubgraph());
  return DenseSet{std::move(set.vertices.numbers), set.edges};
}

absl::StatusOr<std::vector<v1::StatsResponse>> Client::ShardStats(
    bool settle) const {
  return Graph().ShardStats(settle);
}

absl::StatusOr<v1::StatsResponse> Client::Stats(bool settle) const {
  return Graph().Stats(settle);
}

std::vector<ServerHealth> Client::Health() const {
  const std::vector<std::string>& addresses = cluster_->options().servers;
  std::vector<ServerHealth> all(addresses.size());
  cluster_->fan_out()
      .Run(all.size(),
           [&](uint32_t i) {
             all[i] = {addresses[i], CheckHealth(*cluster_, addresses[i])};
             return absl::OkStatus();
           })
      .IgnoreError();
  return all;
}

absl::StatusOr<uint32_t> Client::ShardCount() const {
  return cluster_->ShardCount();
}

absl::StatusOr<std::vector<uint64_t>> Client::CatchUp() const {
  return cluster_->CatchUp();
}

uint64_t Client::revision(uint32_t shard) const {
  return cluster_->Seen(shard);
}

}  // namespace vane
