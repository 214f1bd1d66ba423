#ifndef VANE_CLIENT_CLIENT_H_
#define VANE_CLIENT_CLIENT_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/graph_client.h"
#include "client/graph_view.h"
#include "client/options.h"
#include "client/pipeline.h"
#include "core/edges/transaction.h"
#include "core/graph/batch.h"
#include "core/orient/engine.h"
#include "core/query/select/select.h"
#include "proto/errors.h"
#include "vane/v1/graph_store.pb.h"

namespace vane {

struct Page {
  std::vector<VertexId> neighbors;  // Ascending.
  std::string next_page_token;      // Empty on the last page.
};

struct ServerHealth {
  std::string address;
  absl::StatusOr<bool> serving;
};

struct GraphSummary {
  std::string name;
  GraphOptions options;
  // Unknown for several shards, since a vertex counts on each that has it.
  std::optional<uint64_t> vertices;
  uint64_t edges = 0;
  uint64_t memory_bytes = 0;
  // Not 0 if a create or a drop failed part of the way. Repeat either.
  size_t missing_shards = 0;
};

// A client of one server or of a cluster. Thread-safe.
//
// graph_store.proto says what each call means, and ReasonOf() tells errors
// apart. A call that meets a passing fault is repeated, with back-off, until
// its deadline. That is safe for writes too, but the answer of a repeated write
// is that of its last try. A transaction, and a write under Repeats::kAdd or
// kKeep, counts once and gets its first answer; if the server can no longer
// tell whether it was applied, it fails with ERROR_REASON_WRITER_FORGOTTEN.
class Client {
 public:
  // Checks the options and reads their files. Connects on first use.
  static absl::StatusOr<Client> Create(ClientOptions options = {});

  // A client on the same connections, which is cheap enough to make for one
  // call. Its revision() is that of its own latest call to the shard, if any.
  Client Fork(ForkOptions options) const;

  // The graph of this name; "" and "default" are the default graph. This asks
  // no server, so it is the graph's calls that find out whether it exists.
  GraphClient Graph(absl::string_view name = "") const;

  // Each goes to every shard. If one fails part of the way, call it again.
  // Returns false if the graph was there already, with the same options.
  absl::StatusOr<bool> CreateGraph(const std::string& name,
                                   const GraphOptions& options = {}) const;
  // NOT_FOUND if no shard had it.
  absl::Status DropGraph(const std::string& name) const;
  // Sets the TTL of a graph that has times, or with nothing removes it.
  absl::Status AlterGraph(const std::string& name,
                          std::optional<Micros> ttl) const;
  // Exchanges two graphs' names at one revision. Shards refuse it.
  absl::Status SwapGraphs(const std::string& name,
                          const std::string& other) const;
  // The graphs that the token may read, by name.
  absl::StatusOr<std::vector<GraphSummary>> ListGraphs() const;

  // Checks the conditions and, if all hold, applies the writes, all or nothing.
  // A condition that fails is a result, and any other failure is the status.
  // Calls from several threads share requests. On shards, all the pairs must
  // lie on one, and no condition may be about a degree or a path; otherwise it
  // fails with ERROR_REASON_WRONG_SHARD.
  absl::StatusOr<TransactionResult> Transact(
      const Transaction& transaction) const;

  // One page of an expression's vertices, or its totals; select.proto defines
  // them. One server answers at one revision of all the graphs. For shards it
  // is evaluated here, with a round to all of them for each hop.
  absl::StatusOr<SelectAnswer> Select(const SelectQuery& query) const;

  // From here to Stats(), the calls are about the default graph.

  // Each returns whether the graph changed.
  absl::StatusOr<bool> InsertEdge(VertexId u, VertexId v) const;
  absl::StatusOr<bool> DeleteEdge(VertexId u, VertexId v) const;
  // A 0 or a 1 for each pair. All or nothing on each shard.
  absl::StatusOr<std::vector<uint8_t>> Update(BatchView updates) const;
  // Returns the number of edges deleted. All or nothing on each shard.
  absl::StatusOr<uint64_t> DeleteVertex(VertexId vertex) const;

  absl::StatusOr<bool> Adjacent(VertexId u, VertexId v) const;
  absl::StatusOr<std::vector<uint8_t>> BatchAdjacent(BatchView pairs) const;
  absl::StatusOr<uint64_t> Degree(VertexId vertex) const;
  absl::StatusOr<Page> Neighbors(VertexId vertex, uint32_t page_size = 0,
                                 const std::string& page_token = "") const;
  absl::StatusOr<Page> CommonNeighbors(
      VertexId u, VertexId v, uint32_t page_size = 0,
      const std::string& page_token = "") const;

  // For any number of updates or queries. A pipeline may outlive its client.
  absl::StatusOr<std::unique_ptr<Pipeline>> NewWriter(
      PipelineOptions options = {}) const;
  absl::StatusOr<std::unique_ptr<Pipeline>> NewQuerier(
      PipelineOptions options = {}) const;

  // Passes every edge to `visit`, one shard after another, each at one
  // revision. A shard's export is not repeated once it has yielded edges.
  absl::Status Export(
      const std::function<absl::Status(BatchView)>& visit) const;
  // Of a cluster, the densest of the shards' sets, with that shard's edges
  // only.
  absl::StatusOr<DenseSet> DenseSubgraph() const;

  // One entry for each shard. With a single address, that server's alone.
  absl::StatusOr<std::vector<v1::StatsResponse>> ShardStats(
      bool settle = false) const;
  // Of a cluster: the sums of edges, memory and the counters, and the largest
  // max_out_degree, lower_bound and lag. Its vertices, revision and histogram
  // exist only by shard, and are left empty.
  absl::StatusOr<v1::StatsResponse> Stats(bool settle = false) const;

  // Asks each server once.
  std::vector<ServerHealth> Health() const;
  absl::StatusOr<uint32_t> ShardCount() const;

  // The highest revision that this client has seen of a shard.
  uint64_t revision(uint32_t shard = 0) const;
  // Asks every replica that can be reached, and returns each shard's highest
  // revision. Later reads see at least that, and so every write that one of
  // those replicas has answered, to any client.
  absl::StatusOr<std::vector<uint64_t>> CatchUp() const;

 private:
  explicit Client(std::shared_ptr<Cluster> cluster)
      : cluster_(std::move(cluster)) {}

  std::shared_ptr<Cluster> cluster_;
};

// Combines ShardStats() as Stats() does. `shards` must not be empty.
v1::StatsResponse SumStats(const std::vector<v1::StatsResponse>& shards);

}  // namespace vane

#endif  // VANE_CLIENT_CLIENT_H_
