#include "server/db/admission.h"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"

namespace vane {
namespace {

// The most that an edge between two new vertices takes: in the engine, in a
// dictionary apart from its names, and for its time and weight.
constexpr uint64_t kEngineBytesPerInsert = 96;
constexpr uint64_t kDictionaryBytesPerInsert = 96;
constexpr uint64_t kValueBytesPerInsert = 160;

absl::Status ValidateTransactions(
    const GraphSet& graphs, const std::vector<Transaction>& transactions) {
  const auto is_empty = [](const Transaction& one) {
    return one.require.empty() && one.writes.empty();
  };
  if (transactions.empty() || std::ranges::any_of(transactions, is_empty))
    return Error(Reason::kBadValue,
                 "a transaction needs a condition or a write");
  if (ItemsOf(transactions) <= kMaxTransactionItems &&
      graphs.size() <= kMaxTransactionGraphs &&
      TextBytes(transactions) <= kMaxBatchNameBytes)
    return absl::OkStatus();
  return Error(
      Reason::kBatchTooLarge,
      absl::StrCat("a request has at most ", kMaxTransactionItems,
                   " conditions and writes, about ", kMaxTransactionGraphs,
                   " graphs, with ", kMaxBatchNameBytes, " bytes of names"));
}

}  // namespace

absl::Status ValidateCommand(const GraphSet& graphs, Command& command,
                             Shard shard) {
  if (const auto* update = std::get_if<UpdateCommand>(&command))
    return ValidateUpdates(update->updates);
  if (const auto* deletion = std::get_if<DeleteVertexCommand>(&command)) {
    if (deletion->sides > Sides::kIn)
      return Error(Reason::kBadValue, "the side is unknown");
    return ValidateVertices(deletion->vertex);
  }
  if (const auto* transact = std::get_if<TransactCommand>(&command))
    return ValidateTransactions(graphs, transact->transactions);
  if (graphs.Has(kDefaultGraph))
    return Error(
        Reason::kBadName,
        "the default graph cannot be created, altered, swapped or dropped");
  if (std::holds_alternative<SwapGraphsCommand>(command)) {
    if (graphs.size() != 2)
      return Error(Reason::kBadName, "a swap needs two different graphs");
    if (shard.count > 1)
      return Error(Reason::kWrongShard,
                   "shards have no revision in common, so they cannot swap "
                   "graphs at one");
  }
  const std::string& graph = graphs.first();
  auto* create = std::get_if<CreateGraphCommand>(&command);
  if (create == nullptr) return absl::OkStatus();
  create->name = graph;
  VANE_RETURN_IF_ERROR(ValidateGraphName(graph));
  VANE_RETURN_IF_ERROR(Normalize(&create->options));
  return create->options.ranks() ? CheckRanks(shard, create->options)
                                 : absl::OkStatus();
}

absl::Status CheckUpdate(const StoredGraph& graph,
                         const UpdateCommand& command) {
  VANE_RETURN_IF_ERROR(CheckColumns(graph.options, command.updates));
  return CheckSelfLoops(graph.options, command.updates);
}

absl::Status CheckDeletion(const StoredGraph& graph,
                           const DeleteVertexCommand& command) {
  if (graph.options.bipartite && command.sides == Sides::kBoth)
    return Error(Reason::kBipartite,
                 "in a bipartite graph an id may be a source's or a target's; "
                 "say which, with --out or --in");
  if (!graph.options.directed && command.sides != Sides::kBoth)
    return Error(Reason::kOptionOff,
                 "--out and --in need a graph created with --directed");
  if (command.vertex.empty()) return absl::OkStatus();
  return CheckIdKind(graph.options, command.vertex.named());
}

absl::Status CheckAlteration(const StoredGraph& graph,
                             const AlterGraphCommand& command) {
  if (!graph.options.times)
    return Error(Reason::kOptionOff,
                 "a TTL needs a graph created with --times or --ttl");
  GraphOptions altered = graph.options;
  altered.ttl = command.ttl;
  return Normalize(&altered);
}

uint64_t EdgesToDelete(const LiveGraph& graph,
                       const DeleteVertexCommand& command) {
  uint64_t edges = 0;
  for (size_t i = 0; i < command.vertex.size(); ++i) {
    if (command.sides != Sides::kIn)
      edges += graph.Degree(command.vertex[i], false);
    if (command.sides != Sides::kOut && graph.options().directed)
      edges += graph.Degree(command.vertex[i], true);
  }
  return edges;
}

bool IsExact(const StoredGraph& graph, const Command& command) {
  if (std::holds_alternative<TransactCommand>(command) ||
      std::holds_alternative<SwapGraphsCommand>(command))
    return true;
  return graph.options.counts_repeats() &&
         (std::holds_alternative<UpdateCommand>(command) ||
          std::holds_alternative<DeleteVertexCommand>(command));
}

uint64_t MostGrowth(const GraphOptions& graph, const Edges& updates,
                    size_t inserts) {
  const bool has_values = graph.times || graph.weights;
  uint64_t bytes = kEngineBytesPerInsert;
  if (has_values || graph.directed || graph.text_ids)
    bytes += kDictionaryBytesPerInsert;
  if (has_values) bytes += kValueBytesPerInsert;
  return inserts * bytes + 2 * updates.name_bytes();
}

bool TableFits(const State& state, const LiveGraph& graph, uint64_t vertices) {
  const uint64_t bytes = graph.BytesToGrow(vertices);
  return bytes <= kLimitMarginBytes ||
         bytes - kLimitMarginBytes <= state.memory.room();
}

absl::Status CheckMemory(State& state) {
  if (state.memory.full()) state.catalog.RecountAll();
  if (!state.memory.full()) return absl::OkStatus();
  const uint64_t limit = state.options.max_memory_bytes;
  const uint64_t graphs = state.catalog.memory_bytes();
  return Error(
      Reason::kMemoryLimit,
      absl::StrCat(
          "the server has reached --max-memory (", limit, " bytes)",
          graphs >= limit
              ? "; delete edges or raise the limit"
              : absl::StrCat(". The graphs take ", graphs,
                             ", and questions and buffers the rest; try again "
                             "when those have ended, or raise the limit")));
}

absl::Status CheckRoom(State& state, const LiveGraph& graph,
                       const Edges& updates, size_t earlier_inserts) {
  const uint64_t vertices = graph.vertices() + 2 * earlier_inserts;
  std::vector<uint8_t> present(updates.size());
  graph.Adjacent(updates, present.data());
  const bool count_vertices =
      vertices + 2 * updates.size() > state.options.max_vertices ||
      !TableFits(state, graph, 2 * updates.size());
  size_t new_edges = 0;
  std::set<Vertex> new_vertices;
  for (size_t i = 0; i < updates.size(); ++i) {
    // An event takes room even if its pair is there, and so does a tombstone.
    new_edges +=
        updates.removes(i)
            ? present[i] == 0 && graph.tombstones() != nullptr
            : present[i] != 0 && graph.options().repeats == Repeats::kKeep;
    if (updates.removes(i) || present[i] != 0) continue;
    ++new_edges;
    for (const Vertex end : {updates.u[i], updates.v[i]}) {
      if (count_vertices && !graph.Has(end)) new_vertices.insert(end);
    }
  }
  if (new_edges == 0) return absl::OkStatus();
  VANE_RETURN_IF_ERROR(CheckMemory(state));
  if (!new_vertices.empty() && !TableFits(state, graph, new_vertices.size()))
    return Error(Reason::kMemoryLimit,
                 absl::StrCat("more vertices need a table of ",
                              graph.BytesToGrow(new_vertices.size()),
                              " bytes, which would pass --max-memory (",
                              state.options.max_memory_bytes,
                              " bytes); delete edges or raise the limit"));
  if (graph.edges() + new_edges > kMaxEdges)
    return Error(Reason::kGraphLimit,
                 absl::StrCat("a server holds at most ", kMaxEdges,
                              " edges of a graph; use shards"));
  if (!new_vertices.empty() &&
      vertices + new_vertices.size() > state.options.max_vertices)
    return Error(Reason::kGraphLimit,
                 absl::StrCat("the graph would pass --max-vertices (",
                              state.options.max_vertices, ")"));
  return absl::OkStatus();
}

}  // namespace vane
