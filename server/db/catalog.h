#ifndef VANE_SERVER_DB_CATALOG_H_
#define VANE_SERVER_DB_CATALOG_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/edges/graph_copy.h"
#include "core/edges/live_graph.h"
#include "server/db/history.h"
#include "server/journal/entry.h"

namespace vane {

class RiseLog;

// A graph, and what the database's tasks know about it.
struct StoredGraph {
  GraphStats Stats() const;
  // Whether the Sweeper has yet to finish its last write.
  bool finishing() const { return unfinished != UINT64_MAX; }

  GraphId id;
  std::string name;
  GraphOptions options;
  // Compaction may replace it with a copy. Null once the graph is gone.
  std::shared_ptr<LiveGraph> live;
  // Not OK once it has been dropped, or the database has had to load again.
  absl::Status gone;
  std::shared_ptr<History> history = std::make_shared<History>();
  uint64_t changed_at = 0;           // The revision of its last change.
  uint64_t unfinished = UINT64_MAX;  // The revision that the Sweeper works on.
  const Sweep* sweep = nullptr;      // While it is removing edges.
  std::weak_ptr<RiseLog> rises;      // While someone watches them.
  uint64_t swapped_at = 0;           // The revision of its last swap, or 0.
  uint64_t queries = 0;              // Pairs tested.

  absl::Time last_write;
  bool needs_settling = true;
  bool needs_compaction = true;
  std::unique_ptr<GraphCopy> copy;  // While one is being made.
  GraphStats before_copy;           // The counts that copying would have reset.

  // The time of loading, if edges had expired by then. The graph cannot be read
  // until they have gone.
  std::optional<Micros> awaits_expiry;
  int expiries_pending = 0;
  bool tombstone_expiry_pending = false;
  absl::Time last_expiry_elsewhere = absl::InfinitePast();

  // Its share of the catalog's totals.
  uint64_t counted_bytes = 0;
  uint64_t counted_edges = 0;
};

// The graphs, by name and by id.
class Catalog {
 public:
  using Graphs = std::map<GraphId, std::shared_ptr<StoredGraph>>;

  const Graphs& graphs() const { return by_id_; }
  // Null if there is none.
  StoredGraph* Find(GraphId id) const;
  // An empty name means the default graph.
  StoredGraph* Find(absl::string_view name) const;

  // The name and the id must be new, and `options` normalized.
  StoredGraph& Add(GraphId id, std::string name, const GraphOptions& options);
  // `why` is what its exports and feeds end with.
  void Remove(GraphId id, const absl::Status& why);
  // Exchanges all but their ids, names and histories.
  void Swap(StoredGraph& a, StoredGraph& b);
  void Replace(StoredGraph& graph, std::shared_ptr<LiveGraph> copy);

  // Takes a graph that is no longer needed, for TakeGarbage().
  void Retire(std::shared_ptr<LiveGraph> graph) {
    retired_.push_back(std::move(graph));
  }

  // Totals over all graphs, each as it was last counted.
  uint64_t memory_bytes() const { return bytes_; }
  uint64_t edges() const { return edges_; }
  void Recount(StoredGraph& graph);
  void RecountAll();

  // Takes those of the removed and replaced graphs that no scan holds any more.
  // Freeing one may take long.
  std::vector<std::shared_ptr<LiveGraph>> TakeGarbage();

 private:
  Graphs by_id_;
  absl::flat_hash_map<std::string, StoredGraph*> by_name_;
  std::vector<std::shared_ptr<LiveGraph>> retired_;
  uint64_t bytes_ = 0;
  uint64_t edges_ = 0;
};

absl::Status GraphNotFound(absl::string_view name);

}  // namespace vane

#endif  // VANE_SERVER_DB_CATALOG_H_
