#ifndef VANE_TESTS_CORE_EDGES_EDGE_MODEL_H_
#define VANE_TESTS_CORE_EDGES_EDGE_MODEL_H_

#include <algorithm>
#include <map>
#include <optional>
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
  using EventSet = std::multiset<std::pair<Pair, Value>>;
  // One line of a change feed.
  struct Change {
    bool operator==(const Change&) const = default;
    Pair pair;
    Outcome outcome;
    Value value;
  };
  using Changes = std::vector<Change>;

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
    return options.ttl &&
           time + *options.ttl <= (options.event_clock ? clock : now);
  }

  Outcome Update(const Edges& updates, size_t i, WriteContext context,
                 Changes* changes = nullptr) {
    const Pair key = Key(updates.u[i], updates.v[i]);
    const Repeats rule =
        context.overwrite && !keeps() ? Repeats::kReplace : options.repeats;
    Value value(options.times ? context.now : 0, options.weights);
    if (!updates.weights.empty()) value.second = updates.weights[i];
    if (!updates.times.empty()) value.first = updates.times[i];
    if (!updates.times.empty() && value.first <= context.now &&
        (!updates.removes(i) || rule == Repeats::kLatest))
      clock = std::max(clock, value.first);
    if (updates.removes(i)) return Delete(key, value.first, context, changes);

    const bool there = edges.contains(key);
    const Value old = there ? edges.at(key) : Value();
    const bool live = there && !Expired(old.first, context.now);
    if (live && rule == Repeats::kReplace && updates.times.empty())
      value.first = old.first;
    if (live && rule == Repeats::kReplace && updates.weights.empty())
      value.second = old.second;
    if (live && rule == Repeats::kAdd && updates.times.empty())
      value.first = std::max(value.first, old.first);
    if (Expired(value.first, context.now)) {
      const bool ends = live && rule == Repeats::kReplace && options.ttl == 0 &&
                        context.ends_past_deadlines;
      return ends ? Remove(key, kMaxTime, Outcome::kExpired, changes)
                  : Outcome::kTooOld;
    }
    if (live && rule == Repeats::kAdd)
      value = {std::max(value.first, old.first), value.second + old.second};
    if (rule == Repeats::kLatest &&
        (there ? value < old : Tombstone(key, context.now) >= value.first))
      return Outcome::kUnchanged;
    if (there && !keeps() && value == old) return Outcome::kUnchanged;
    std::vector<Value> events;
    if (there && keeps()) events = EventsOf(key);
    events.push_back(value);
    SetEvents(key, events);
    const Outcome outcome = there ? Outcome::kUpdated : Outcome::kInserted;
    if (changes != nullptr) changes->push_back({key, outcome, value});
    return outcome;
  }

  std::vector<Outcome> Update(const Edges& updates, WriteContext context) {
    std::vector<Outcome> outcomes(updates.size());
    for (size_t i = 0; i < updates.size(); ++i)
      outcomes[i] = Update(updates, i, context);
    return outcomes;
  }

  // The feed gives a vertex's out-edges and then its in-edges, each by id.
  size_t DeleteVertex(Vertex vertex, Sides sides = Sides::kBoth, Micros now = 0,
                      Changes* changes = nullptr) {
    const size_t before = edges.size();
    for (const bool incoming : {false, true}) {
      if (sides == (incoming ? Sides::kOut : Sides::kIn)) continue;
      for (const auto& [id, value] : Neighbors(vertex, {incoming}))
        Delete(incoming ? Key(VertexOf(id), vertex) : Key(vertex, VertexOf(id)),
               0, {.now = now, .overwrite = true}, changes);
    }
    return before - edges.size();
  }

  // It gives expired edges in the order of their ids.
  void Expire(Micros now, Changes* changes = nullptr) {
    if (!options.ttl) return;
    const Micros through = (options.event_clock ? clock : now) - *options.ttl;
    std::vector<Pair> due;
    for (const auto& [key, value] : edges) {
      if ((keeps() ? events_.at(key)[0] : value).first <= through)
        due.push_back(key);
    }
    for (const Pair& key : due)
      Remove(key, through, Outcome::kExpired, changes);
  }

  // What an export gives.
  EventSet Events() const {
    EventSet all;
    for (const auto& [key, value] : edges) {
      for (const Value& event : EventsOf(key)) all.emplace(key, event);
    }
    return all;
  }
  size_t CountOf(const Pair& key) const {
    return edges.contains(key) ? EventsOf(key).size() : 0;
  }

  std::vector<Row> Neighbors(Vertex vertex, const Listing& listing) const {
    const Id id = IdOf(vertex);
    std::vector<Row> rows;
    for (const auto& [pair, value] : edges) {
      if (pair.first != id && pair.second != id) continue;
      for (const Value& row :
           listing.newest ? EventsOf(pair) : std::vector{value}) {
        if (row.first < listing.since || row.first >= listing.until) continue;
        if (pair.first == id && !(options.directed && listing.incoming))
          rows.emplace_back(pair.second, row);
        if (pair.second == id && (!options.directed || listing.incoming))
          rows.emplace_back(pair.first, row);
      }
    }
    std::sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) {
      if (listing.newest && a.second.first != b.second.first)
        return a.second.first > b.second.first;
      return a < b;
    });
    return rows;
  }

  size_t vertices() const {
    std::set<std::pair<Id, bool>> ends;
    for (const auto& [pair, value] : edges)
      ends.insert({{pair.first, false}, {pair.second, options.bipartite}});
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

  void Collect(const Edges& exported, EventSet* events) const {
    for (size_t i = 0; i < exported.size(); ++i)
      events->emplace(Key(exported.u[i], exported.v[i]), ValueAt(exported, i));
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
      if (u == v && !options.bipartite) continue;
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
  // Under Repeats::kKeep, each pair's newest time and total weight.
  EdgeMap edges;
  Micros clock = kMinTime;
  // The time of each pair's delete, and when that came.
  std::map<Pair, std::pair<Micros, Micros>> tombstones;

 private:
  bool keeps() const { return options.repeats == Repeats::kKeep; }

  // The events of a pair that is an edge, in order.
  std::vector<Value> EventsOf(const Pair& key) const {
    return keeps() ? events_.at(key) : std::vector{edges.at(key)};
  }

  void SetEvents(const Pair& key, std::vector<Value> events) {
    if (events.empty()) {
      edges.erase(key);
      events_.erase(key);
      return;
    }
    std::sort(events.begin(), events.end());
    Value& total = edges[key] = {events.back().first, 0};
    for (const Value& event : events) total.second += event.second;
    if (keeps()) events_[key] = std::move(events);
  }

  // Removes the events of a pair up to a time.
  Outcome Remove(const Pair& key, Micros through, Outcome outcome,
                 Changes* changes) {
    const std::vector<Value> all = EventsOf(key);
    std::vector<Value> left = all;
    const size_t gone = std::erase_if(
        left, [&](const Value& event) { return event.first <= through; });
    for (size_t i = 0; changes != nullptr && i < gone; ++i)
      changes->push_back({key, outcome, all[i]});
    SetEvents(key, left);
    return gone > 0 ? outcome : Outcome::kUnchanged;
  }

  std::optional<Micros> Tombstone(const Pair& key, Micros now) const {
    const auto found = tombstones.find(key);
    if (found == tombstones.end() ||
        found->second.second + options.grace.value_or(0) <= now)
      return std::nullopt;
    return found->second.first;
  }

  Outcome Delete(const Pair& key, Micros time, WriteContext context,
                 Changes* changes) {
    const bool there = edges.contains(key);
    if (options.repeats == Repeats::kLatest && !context.expiry) {
      if (context.overwrite && !there) return Outcome::kUnchanged;
      if (context.overwrite) time = edges.at(key).first;
      if (there && time < edges.at(key).first) return Outcome::kUnchanged;
      if (options.grace != 0 && !(Tombstone(key, context.now) > time))
        tombstones[key] = {time, context.now};
    }
    if (!there) return Outcome::kUnchanged;
    return context.expiry ? Remove(key, context.now - options.ttl.value_or(0),
                                   Outcome::kExpired, changes)
                          : Remove(key, kMaxTime, Outcome::kDeleted, changes);
  }

  std::map<Pair, std::vector<Value>> events_;  // Only under Repeats::kKeep.
};

}  // namespace vane

#endif  // VANE_TESTS_CORE_EDGES_EDGE_MODEL_H_
