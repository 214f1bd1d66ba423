#include "server/db/admission.h"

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

}  // namespace

absl::Status ValidateCommand(absl::string_view graph, Command& command,
                             Shard shard) {
  const bool is_default = graph.empty() || graph == kDefaultGraph;
  if (const auto* update = std::get_if<UpdateCommand>(&command)) {
    VANE_RETURN_IF_ERROR(ValidateUpdates(update->updates));
    VANE_RETURN_IF_ERROR(CheckSelfLoops({}, update->updates));
    return CheckShard(shard, update->updates);
  }
  if (const auto* deletion = std::get_if<DeleteVertexCommand>(&command))
    return ValidateVertices(deletion->vertex);
  if (is_default)
    return Error(Reason::kBadName,
                 "the default graph cannot be created or dropped");
  auto* create = std::get_if<CreateGraphCommand>(&command);
  if (create == nullptr) return absl::OkStatus();
  create->name = std::string(graph);
  VANE_RETURN_IF_ERROR(ValidateGraphName(graph));
  return Normalize(&create->options);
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
                       const Edges& updates) {
  std::vector<uint8_t> present(updates.size());
  graph.Adjacent(updates, present.data());
  const bool count_vertices =
      graph.vertices() + 2 * updates.size() > state.options.max_vertices ||
      !TableFits(state, graph, 2 * updates.size());
  size_t new_edges = 0;
  std::set<Vertex> new_vertices;
  for (size_t i = 0; i < updates.size(); ++i) {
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
      graph.vertices() + new_vertices.size() > state.options.max_vertices)
    return Error(Reason::kGraphLimit,
                 absl::StrCat("the graph would pass --max-vertices (",
                              state.options.max_vertices, ")"));
  return absl::OkStatus();
}

}  // namespace vane
