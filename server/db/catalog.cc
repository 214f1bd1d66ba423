#include "server/db/catalog.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/validate.h"

namespace vane {

GraphStats StoredGraph::Stats() const {
  GraphStats stats = live->Stats();
  stats.inserts += before_copy.inserts;
  stats.deletes += before_copy.deletes;
  stats.flips += before_copy.flips;
  return stats;
}

StoredGraph* Catalog::Find(GraphId id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? nullptr : found->second.get();
}

StoredGraph* Catalog::Find(absl::string_view name) const {
  const auto found = by_name_.find(name.empty() ? kDefaultGraph : name);
  return found == by_name_.end() ? nullptr : found->second;
}

StoredGraph& Catalog::Add(GraphId id, std::string name,
                          const GraphOptions& options) {
  StoredGraph& graph = *(by_id_[id] = std::make_shared<StoredGraph>());
  graph.id = id;
  graph.name = std::move(name);
  graph.options = options;
  graph.live = std::make_shared<LiveGraph>(options);
  // An earlier revision may be one of a dropped graph that had this name.
  graph.history->ForgetThrough(id);
  by_name_[graph.name] = &graph;
  Recount(graph);
  return graph;
}

void Catalog::Remove(GraphId id, const absl::Status& why) {
  const std::shared_ptr<StoredGraph> graph = by_id_.extract(id).mapped();
  by_name_.erase(graph->name);
  bytes_ -= graph->counted_bytes;
  edges_ -= graph->counted_edges;
  graph->gone = why;
  graph->copy.reset();
  graph->history->ForgetThrough(UINT64_MAX);
  retired_.push_back(std::move(graph->live));
  for (const auto& listener : graph->history->listeners) listener();
}

void Catalog::Swap(StoredGraph& a, StoredGraph& b) {
  std::swap(a.options, b.options);
  std::swap(a.live, b.live);
  std::swap(a.queries, b.queries);
  a.copy.reset();
  b.copy.reset();
  a.rises.reset();
  b.rises.reset();
  std::swap(a.before_copy, b.before_copy);
  std::swap(a.awaits_expiry, b.awaits_expiry);
  Recount(a);
  Recount(b);
}

void Catalog::Replace(StoredGraph& graph, std::shared_ptr<LiveGraph> copy) {
  const GraphStats fresh = copy->Stats();
  graph.before_copy = graph.Stats();
  graph.before_copy.inserts -= fresh.inserts;
  graph.before_copy.deletes -= fresh.deletes;
  retired_.push_back(std::exchange(graph.live, std::move(copy)));
  Recount(graph);
}

void Catalog::Recount(StoredGraph& graph) {
  // A delete is never refused, so the room that it will need is kept for it.
  bytes_ -= std::exchange(
      graph.counted_bytes,
      graph.live->memory_bytes() + graph.live->engine().deferred_bytes());
  edges_ -= std::exchange(graph.counted_edges, graph.live->events());
  bytes_ += graph.counted_bytes;
  edges_ += graph.counted_edges;
}

void Catalog::RecountAll() {
  for (const auto& [id, graph] : by_id_) Recount(*graph);
}

std::vector<std::shared_ptr<LiveGraph>> Catalog::TakeGarbage() {
  std::vector<std::shared_ptr<LiveGraph>> garbage;
  for (std::shared_ptr<LiveGraph>& graph : retired_) {
    if (graph.use_count() > 1) continue;
    // Every start leaves an unused graph. Returning memory to the system for it
    // would split the huge pages that the first writes are about to fill.
    if (graph->edges() == 0 && graph->engine().deletes() == 0) {
      graph.reset();
    } else {
      garbage.push_back(std::move(graph));
    }
  }
  std::erase(retired_, nullptr);
  return garbage;
}

absl::Status GraphNotFound(absl::string_view name) {
  if (const absl::Status valid = ValidateGraphName(name); !valid.ok())
    return Error(Reason::kGraphNotFound,
                 absl::StrCat("there is no such graph; ", valid.message()));
  return Error(Reason::kGraphNotFound,
               absl::StrCat("there is no graph named ", name,
                            "; `vane graph create` makes one"));
}

}  // namespace vane
