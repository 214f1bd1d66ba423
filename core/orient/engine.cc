#include "core/orient/engine.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/graph/graph_scan.h"
#include "core/limits.h"
#include "core/orient/algorithm.h"
#include "core/orient/common_neighbors.h"
#include "core/orient/ranks.h"
#include "core/orient/spec.h"
#include "core/orient/witness.h"

namespace vane {
namespace {

// Batches are cut to this, so that little is reserved ahead and deferred work
// gets its turns.
constexpr size_t kStride = 1024;

absl::Status NoNeighborIndex() {
  return absl::FailedPreconditionError("the neighbour index is off");
}

// Makes a page of up to `limit` + 1 ids: an extra one starts the next page.
NeighborPage MakePage(std::vector<VertexId> ids, size_t limit) {
  NeighborPage page = {std::move(ids), std::nullopt};
  if (page.neighbors.size() > limit) {
    page.next = page.neighbors[limit - 1] + 1;
    page.neighbors.resize(limit);
  }
  return page;
}

}  // namespace

struct Engine::Parts {
  Graph graph;
  std::unique_ptr<Algorithm> algorithm;
  std::string spec;
  EngineOptions options;
};

absl::StatusOr<std::unique_ptr<Engine>> Engine::Create(absl::string_view spec,
                                                       EngineOptions options) {
  VANE_ASSIGN_OR_RETURN(const Spec parsed, Spec::Parse(spec));
  auto parts = std::make_unique<Parts>();
  parts->algorithm = parsed.info->create(&parts->graph, parsed);
  parts->algorithm->Reserve(parts->graph.slots());
  parts->spec = parsed.Text();
  parts->options = options;
  if (options.neighbor_index) parts->graph.BuildNeighborIndex();
  return std::unique_ptr<Engine>(new Engine(std::move(parts)));
}

Engine::Engine(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Engine::~Engine() = default;

bool Engine::Insert(VertexId u, VertexId v) {
  uint8_t changed = 0;
  Update({{&u, 1}, {&v, 1}, {}}, &changed);
  return changed != 0;
}

bool Engine::Delete(VertexId u, VertexId v) {
  const uint8_t remove = 1;
  uint8_t changed = 0;
  Update({{&u, 1}, {&v, 1}, {&remove, 1}}, &changed);
  return changed != 0;
}

void Engine::Update(BatchView batch, uint8_t* changed) {
  VANE_CHECK(batch.v.size() == batch.size() &&
             (batch.remove.empty() || batch.remove.size() == batch.size()));
  std::array<uint8_t, kStride> ignored;
  for (size_t first = 0; first < batch.size(); first += kStride) {
    const BatchView part = batch.Slice(first, kStride);
    parts_->algorithm->Reserve(parts_->graph.Reserve(part.size()));
    parts_->algorithm->Update(
        part, changed == nullptr ? ignored.data() : changed + first);
  }
  if (!parts_->options.defer_ranks && ranks_pending())
    parts_->algorithm->Work(INT64_MAX);
}

void Engine::Restore(BatchView edges) {
  VANE_CHECK(edges.v.size() == edges.size());
  parts_->algorithm->Reserve(parts_->graph.Reserve(edges.size()));
  parts_->algorithm->Restore(edges);
}

void Engine::RestoreDistinct(BatchView edges) {
  VANE_CHECK(edges.v.size() == edges.size());
  parts_->algorithm->Reserve(parts_->graph.Reserve(edges.size()));
  parts_->algorithm->RestoreDistinct(edges);
}

uint64_t Engine::DeleteVertex(VertexId vertex) {
  Graph& graph = parts_->graph;
  const Index v = graph.Find(vertex);
  if (v == kNoVertex) return 0;
  if (graph.neighbors() == nullptr) graph.BuildNeighborIndex();
  Batch edges;
  edges.u = graph.neighbors()->Page(v, 0, SIZE_MAX);
  edges.v.assign(edges.size(), vertex);
  edges.remove.assign(edges.size(), 1);
  Update(edges.view());
  return edges.size();
}

bool Engine::Adjacent(VertexId u, VertexId v) const {
  const Graph& graph = parts_->graph;
  return graph.Adjacent(graph.Find(u), graph.Find(v));
}

void Engine::Adjacent(BatchView pairs, uint8_t* adjacent) const {
  VANE_CHECK(pairs.v.size() == pairs.size());
  const Graph& graph = parts_->graph;
  ForEachPair<false>(graph, pairs, [&](size_t i, Index a, Index b) {
    adjacent[i] = graph.Adjacent(a, b);
  });
}

uint64_t Engine::Degree(VertexId vertex) const {
  return parts_->graph.Degree(parts_->graph.Find(vertex));
}

uint32_t Engine::DensityRank(VertexId vertex) const {
  return ranks() == nullptr ? 0 : (*ranks())[parts_->graph.Find(vertex)];
}

absl::StatusOr<NeighborPage> Engine::Neighbors(VertexId vertex, VertexId from,
                                               size_t limit) const {
  if (!parts_->options.neighbor_index) return NoNeighborIndex();
  limit = std::clamp<size_t>(limit, 1, UINT32_MAX);
  Graph& graph = parts_->graph;
  return MakePage(graph.neighbors()->Page(graph.Find(vertex), from, limit + 1),
                  limit);
}

absl::StatusOr<NeighborPage> Engine::CommonNeighbors(VertexId u, VertexId v,
                                                     VertexId from,
                                                     size_t limit) const {
  limit = std::clamp<size_t>(limit, 1, UINT32_MAX);
  if (!parts_->options.neighbor_index) return NoNeighborIndex();
  NeighborPage common = {{}, from};
  common.neighbors =
      FindCommonNeighbors(*this, u, v, limit, [&](VertexId few, size_t count) {
        if (!common.next) return std::vector<VertexId>();
        NeighborPage page = *Neighbors(few, *common.next, count);
        common.next = page.next;
        return std::move(page.neighbors);
      });
  if (common.neighbors.size() > limit)
    return MakePage(std::move(common.neighbors), limit);
  return common;
}

absl::StatusOr<DenseSet> Engine::DenseSubgraph(size_t first, size_t count) {
  const Witness* witness = parts_->algorithm->witness();
  if (witness == nullptr && ranks() == nullptr) {
    return absl::FailedPreconditionError(
        absl::StrCat("only the algorithms optimal and egalitarian keep a dense "
                     "subgraph, and this is ",
                     algorithm()));
  }
  Settle();
  const Graph& graph = parts_->graph;
  DenseSet dense = {.edges = edges()};
  if (witness == nullptr) {
    dense.edges = ranks()->edges(max_out_degree());
  } else if (witness->bound() == max_out_degree()) {
    dense.edges = witness->edges();
  }
  for (size_t v = std::max<size_t>(first, 1);
       v < graph.slots() && v - first < count; ++v) {
    if (InDenseSubgraph(v)) dense.vertices.push_back(graph.Id(v));
  }
  return dense;
}

bool Engine::InDenseSubgraph(size_t index) const {
  if (ranks() != nullptr)
    return edges() > 0 && (*ranks())[index] == max_out_degree();
  // If the witness does not prove the maximum, the whole graph does.
  const Witness& dense = *witness();
  return parts_->graph.Degree(index) > 0 &&
         (dense.members().Has(index) || dense.bound() != max_out_degree());
}

std::unique_ptr<Scan> Engine::OpenScan() {
  return std::make_unique<GraphScan>(&parts_->graph);
}

bool Engine::settled() const {
  return parts_->algorithm->settled() && !parts_->graph.vertices().growing();
}

void Engine::Work(int64_t budget) {
  parts_->graph.vertices().Work(budget);
  parts_->algorithm->Work(budget);
}

void Engine::PutOffWork(bool on) { parts_->algorithm->PutOffWork(on); }

void Engine::Settle() {
  while (!settled()) Work(INT32_MAX);
}

bool Engine::Tidy() {
  // The vertices that wait for a search are known by their indices.
  if (ranks_pending()) parts_->algorithm->Work(INT64_MAX);
  if (!parts_->options.neighbor_index) parts_->graph.DropNeighborIndex();
  const std::optional<Renumbering> renumbered = parts_->graph.Tidy();
  parts_->algorithm->Tidy(renumbered ? &*renumbered : nullptr);
  return !parts_->graph.Sparse();
}

void Engine::UseDirectIds(size_t slots) {
  parts_->graph.UseDirectIds(slots);
  parts_->algorithm->Reserve(parts_->graph.Reserve(0));
}

Graph& Engine::graph() const { return parts_->graph; }
const Witness* Engine::witness() const { return parts_->algorithm->witness(); }
Ranks* Engine::ranks() const { return parts_->algorithm->ranks(); }
bool Engine::ranks_pending() const {
  return ranks() != nullptr && !parts_->algorithm->settled();
}

const std::string& Engine::algorithm() const { return parts_->spec; }
uint64_t Engine::vertices() const { return parts_->graph.vertex_count(); }
uint64_t Engine::edges() const { return parts_->graph.edges(); }
uint64_t Engine::deletes() const { return parts_->graph.deletes(); }
uint32_t Engine::max_out_degree() const { return parts_->graph.MaxOutDegree(); }
uint64_t Engine::deferred_bytes() const {
  return parts_->algorithm->deferred_bytes();
}

uint64_t Engine::memory_bytes() const {
  return parts_->graph.memory_bytes() + parts_->algorithm->memory_bytes();
}

GraphStats Engine::Stats() const {
  const Graph& graph = parts_->graph;
  uint32_t lower_bound =
      edges() == 0 ? 0 : (edges() + vertices() - 1) / vertices();
  if (const Witness* witness = parts_->algorithm->witness())
    lower_bound = std::max(lower_bound, witness->bound());
  if (ranks() != nullptr && !ranks_pending()) lower_bound = max_out_degree();
  return {.vertices = vertices(),
          .edges = edges(),
          .max_out_degree = max_out_degree(),
          .lower_bound = lower_bound,
          .memory_bytes = memory_bytes(),
          .out_degree_histogram = graph.Histogram(),
          .inserts = graph.inserts(),
          .deletes = graph.deletes(),
          .flips = graph.flips()};
}

}  // namespace vane
