#ifndef VANE_TESTS_CORE_EDGES_EDGE_MODEL_H_
#define VANE_TESTS_CORE_EDGES_EDGE_MODEL_H_

#include <algorithm>
#include <map>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "core/edges/live_graph.h"
#include "core/shard.h"

namespace vane {

// The plain graph of any kind that tests compare with.
class EdgeModel {
 public:
  // An owning vertex, in the order of Vertex.
  using Id = std::pair<VertexId, std::string>;
  using Pair = std::pair<Id, Id>;
  // A time and a weight; 0 where the graph does not keep one.
  using Value = std::pair<Micros, double>;
  using EdgeMap = std::map<Pair, Value>;
  using Row = std::pair<Id, Value>;

  explicit EdgeModel(GraphOptions options = {}) : options(std::move(options)) {}

  static Id IdOf(Vertex vertex) {
    return {vertex.number, std::string(vertex.name)};
  }
  static Vertex VertexOf(const Id& id) {
    return id.second.empty() ? Vertex(id.first) : Vertex(id.second);
  }
  template <typename Columns>
  static Value ValueAt(const Columns& columns, size_t i) {
    return {columns.times.empty() ? 0 : columns.times.at(i),
            columns.weights.empty() ? 0 : columns.weights.at(i)};
  }
  static std::vector<Row> RowsOf(const EdgePage& page) {
    std::vector<Row> rows(page.neighbors.size());
    for (size_t i = 0; i < rows.size(); ++i)
      rows[i] = {IdOf(page.neighbors[i]), ValueAt(page, i)};
    return rows;
  }

  Pair Key(Vertex u, Vertex v) const {
    if (!options.directed && v < u) std::swap(u, v);
    return {IdOf(u), IdOf(v)};
  }
  bool Expired(Micros time, Micros now) const {
    return options.ttl && time + *options.ttl <= now;
  }

  Outcome Update(const Edges& updates, size_t i, WriteContext context) {
    const Pair key = Key(updates.u[i], updates.v[i]);
    const auto found = edges.find(key);
    const bool there = found != edges.end();
    const bool live = there && !Expired(found->second.first, context.now);
    if (updates.removes(i)) {
      if (!there || (context.expiry && live)) return Outcome::kUnchanged;
      edges.erase(found);
      return context.expiry ? Outcome::kExpired : Outcome::kDeleted;
    }
    Value value = live
                      ? found->second
                      : Value(options.times ? context.now : 0, options.weights);
    if (!updates.times.empty()) value.first = updates.times[i];
    if (!updates.weights.empty()) value.second = updates.weights[i];
    if (Expired(value.first, context.now)) return Outcome::kTooOld;
    if (there && value == found->second) return Outcome::kUnchanged;
    edges[key] = value;
    return there ? Outcome::kUpdated : Outcome::kInserted;
  }

  std::vector<Outcome> Update(const Edges& updates, WriteContext context) {
    std::vector<Outcome> outcomes(updates.size());
    for (size_t i = 0; i < updates.size(); ++i)
      outcomes[i] = Update(updates, i, context);
    return outcomes;
  }

  size_t DeleteVertex(Vertex vertex) {
    return std::erase_if(edges, [id = IdOf(vertex)](const auto& edge) {
      return edge.first.first == id || edge.first.second == id;
    });
  }

  std::vector<Row> Neighbors(Vertex vertex, const Listing& listing) const {
    const Id id = IdOf(vertex);
    std::vector<Row> rows;
    for (const auto& [pair, value] : edges) {
      if (value.first < listing.since || value.first >= listing.until) continue;
      if (pair.first == id && !(options.directed && listing.incoming))
        rows.emplace_back(pair.second, value);
      if (pair.second == id && (!options.directed || listing.incoming))
        rows.emplace_back(pair.first, value);
    }
    std::sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) {
      if (listing.newest && a.second.first != b.second.first)
        return a.second.first > b.second.first;
      return a.first < b.first;
    });
    return rows;
  }

  size_t vertices() const {
    std::set<Id> ends;
    for (const auto& [pair, value] : edges)
      ends.insert({pair.first, pair.second});
    return ends.size();
  }

  // Adds exported edges to `map`. False if one is there already.
  bool Collect(const Edges& exported, EdgeMap* map) const {
    bool fresh = true;
    for (size_t i = 0; i < exported.size(); ++i)
      fresh &=
          map->emplace(Key(exported.u[i], exported.v[i]), ValueAt(exported, i))
              .second;
    return fresh;
  }

  // Vertex `i` of a test. Many share their first bytes or their upper bits.
  Id TestId(uint64_t i) const {
    if (!options.text_ids)
      return {i % 3 == 0 ? i : i % 3 == 1 ? UINT64_MAX - i / 3 : Mix(i), ""};
    if (i % 3 == 0) return {0, absl::StrFormat("%d", i)};
    if (i % 3 == 1) return {0, absl::StrFormat("user/\u00e9%d", i)};
    return {0, absl::StrFormat("%x", Mix(i)) + std::string(i % 40, '\0')};
  }

  // Writes among `vertices` test vertices, of which the first two are hubs.
  // Given times lie within `spread` of `now`.
  Edges RandomUpdates(std::mt19937_64& random, size_t count, uint64_t vertices,
                      int percent_deletes, Micros now, Micros spread) const {
    Edges updates;
    const bool times = options.times && random() % 3 > 0;
    const bool weights = options.weights && random() % 3 > 0;
    while (updates.size() < count) {
      uint64_t u = random() % (random() % 2 == 0 ? 2 : vertices);
      uint64_t v = random() % vertices;
      if (u == v) continue;
      if (random() % 2 == 0) std::swap(u, v);
      updates.Add(VertexOf(TestId(u)), VertexOf(TestId(v)),
                  static_cast<int>(random() % 100) < percent_deletes);
      if (times)
        updates.times.push_back(
            now + spread / 8 * (static_cast<Micros>(random() % 17) - 8));
      if (weights)
        updates.weights.push_back(0.5 * static_cast<double>(random() % 4) - 1);
    }
    return updates;
  }

  GraphOptions options;
  EdgeMap edges;
};

}  // namespace vane

#endif  // VANE_TESTS_CORE_EDGES_EDGE_MODEL_H_
