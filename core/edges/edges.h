#ifndef VANE_CORE_EDGES_EDGES_H_
#define VANE_CORE_EDGES_EDGES_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/graph/batch.h"

// Vertices and edges of any kind of graph, as users give and get them.

namespace vane {

// Microseconds since 1970-01-01 00:00 UTC, or a length of time in them.
using Micros = int64_t;

// A vertex: a name in a graph with text ids, and otherwise a number. A name is
// never empty, and is borrowed.
struct Vertex {
  Vertex() = default;
  // NOLINTBEGIN(google-explicit-constructor): calls take a number or a name.
  template <std::integral Number>
  Vertex(Number number) : number(number) {}
  Vertex(absl::string_view name) : name(name) {}
  Vertex(const std::string& name) : name(name) {}
  Vertex(const char* name) : name(name) {}
  // NOLINTEND(google-explicit-constructor)

  bool named() const { return !name.empty(); }
  // The name as it is, or the number in decimal.
  std::string Text() const;

  bool operator==(const Vertex&) const = default;
  // Numbers by value, and names by their bytes.
  bool operator<(const Vertex& other) const {
    return number != other.number ? number < other.number : name < other.name;
  }

  absl::string_view name;
  VertexId number = 0;
};

// Names laid end to end, so that a batch of them is two allocations.
struct NameList {
  size_t size() const { return ends.size(); }
  bool empty() const { return ends.empty(); }
  size_t begin_of(size_t i) const { return i == 0 ? 0 : ends[i - 1]; }
  absl::string_view operator[](size_t i) const {
    return {text.data() + begin_of(i), ends[i] - begin_of(i)};
  }
  void Add(absl::string_view name) {
    text.append(name.data(), name.size());
    ends.push_back(text.size());
  }
  bool operator==(const NameList&) const = default;

  std::string text;
  std::vector<uint32_t> ends;  // Where each name ends in `text`.
};

// A list of vertices of one graph, so all are numbers or all are names.
struct Vertices {
  size_t size() const { return numbers.size() + names.size(); }
  bool empty() const { return size() == 0; }
  bool named() const { return !names.empty(); }
  // A name is valid until the list changes.
  Vertex operator[](size_t i) const {
    return named() ? Vertex(names[i]) : Vertex(numbers[i]);
  }
  void Add(Vertex vertex) {
    vertex.named() ? names.Add(vertex.name) : numbers.push_back(vertex.number);
  }
  // Adds at most `count` of `more`, starting at `first` <= more.size().
  void Append(const Vertices& more, size_t first = 0, size_t count = SIZE_MAX);
  void Clear();
  bool operator==(const Vertices&) const = default;

  std::vector<VertexId> numbers;
  NameList names;
};

// Pairs (u[i], v[i]); in a directed graph, u[i] -> v[i]. Each other column is
// empty, or has an entry for every pair.
struct Edges {
  static Edges From(BatchView pairs);

  size_t size() const { return u.size(); }
  bool empty() const { return u.empty(); }
  bool removes(size_t i) const { return !remove.empty() && remove[i] != 0; }
  size_t name_bytes() const {
    return u.names.text.size() + v.names.text.size();
  }
  // The pairs of a graph of numbers.
  BatchView numbers() const { return {u.numbers, v.numbers, remove}; }

  // The caller adds the time and the weight, if those columns are in use.
  void Add(Vertex a, Vertex b, bool removal = false) {
    if (removal || !remove.empty()) {
      remove.resize(size());
      remove.push_back(removal);
    }
    u.Add(a);
    v.Add(b);
  }
  // Adds pair `i` of `other`, with all its columns.
  void AddFrom(const Edges& other, size_t i);
  // As Vertices::Append(). Unless this is empty, both must agree on whether
  // they have times, and weights.
  void Append(const Edges& more, size_t first = 0, size_t count = SIZE_MAX);
  void Clear();
  bool operator==(const Edges&) const = default;

  Vertices u;
  Vertices v;
  std::vector<uint8_t> remove;  // 1 deletes the pair, and 0 inserts it.
  std::vector<Micros> times;
  std::vector<double> weights;
};

// What a write did to one pair. The values are those of the API's Outcome.
enum class Outcome : uint8_t {
  kUnchanged = 0,
  kInserted = 1,
  kDeleted = 2,
  kUpdated = 3,  // The edge was there, and has new values or a new event.
  kExpired = 4,  // Deleted because its deadline has passed.
  kTooOld = 5,   // Not stored, because its deadline had passed when it came.
};

inline bool Changed(Outcome outcome) {
  return outcome != Outcome::kUnchanged && outcome != Outcome::kTooOld;
}

// What a graph holds for some pairs. `times` and `weights` are empty unless the
// graph keeps them, and are 0 for a pair that is no edge.
struct EdgeValues {
  std::vector<uint8_t> adjacent;
  std::vector<Micros> times;
  std::vector<double> weights;
  // Each pair's number of events. Empty except under Repeats::kKeep.
  std::vector<uint64_t> counts;
};

// Which edges of a vertex. The values are those of the API's Side.
enum class Sides : uint8_t { kBoth, kOut, kIn };

// The number that stands for a vertex in the shard hash: its own, or the XXH64
// of its name. So a pair belongs to ShardOf(ShardKey(u), ShardKey(v), count).
VertexId ShardKey(Vertex vertex);

}  // namespace vane

#endif  // VANE_CORE_EDGES_EDGES_H_
