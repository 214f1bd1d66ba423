#ifndef VANE_CORE_EDGES_DICTIONARY_H_
#define VANE_CORE_EDGES_DICTIONARY_H_

#include <algorithm>
#include <cstddef>

#include "core/edges/edges.h"
#include "core/graph/id_table.h"
#include "core/graph/list_pool.h"

namespace vane {

// Gives each vertex, a name or a number, its index in the engine, so that the
// engine hashes nothing.
//
// In a directed graph a vertex has one index as a source and one as a target.
// The first that it needs is its handle. It gets the other, the twin, only when
// it needs that too: in a graph of authors and posts, none ever does. In a
// bipartite graph there are no twins: a source and a target with one id are two
// vertices.
class Dictionary {
 public:
  Dictionary(bool text, bool bipartite) : text_(text), bipartite_(bipartite) {
    heads_.Reserve(1);
  }

  Index Handle(Index v) const { return row(v).is_twin ? row(v).other : v; }
  bool IsTarget(Index v) const { return row(v).target; }
  // The index of the same vertex on either side, or kNoVertex.
  Index OtherSide(Index v) const { return row(v).other; }
  Index Side(Index v, bool target) const {
    return IsTarget(v) == target ? v : OtherSide(v);
  }
  // Every index is below this.
  size_t slots() const { return table_.slots(); }

  // Without direction, no vertex is a `target`. An unknown one is kNoVertex.
  Index Find(Vertex vertex, bool target) const;
  Index FindOrAdd(Vertex vertex, bool target);
  Index AddSide(Index v, bool target);
  // Find() for `count` vertices from `first` on; several times faster.
  void FindAll(const Vertices& vertices, size_t first, size_t count,
               bool target, VertexId* indices) const;

  // Removes vertices with their twins. Skips handles that are not in use.
  void Remove(absl::Span<const Index> handles);

  // A name is valid until the dictionary changes.
  Vertex Get(Index v) const {
    return text_ ? Vertex(Name(Handle(v))) : Vertex(table_.Id(v));
  }
  // Calls `visit(i, Get(index(i)))` for each i below `count`, faster.
  template <typename IndexAt, typename Visit>
  void ForEach(size_t count, IndexAt index, Visit visit) const {
    for (size_t first = 0; first < count; first += kGroup) {
      const size_t end = std::min(count, first + kGroup);
      for (size_t i = first; i < end; ++i) PrefetchRow(index(i));
      for (size_t i = first; text_ && i < end; ++i)
        PrefetchLine(&heads_[Handle(index(i))]);
      for (size_t i = first; text_ && i < end; ++i)
        PrefetchLine(Name(Handle(index(i))).data());
      for (size_t i = first; i < end; ++i) visit(i, Get(index(i)));
    }
  }

  void PrefetchRow(Index v) const { PrefetchLine(&row(v)); }
  void PrefetchBucket(Vertex vertex) const;

  auto& table() { return table_; }
  void Trim() {
    table_.Trim();
    names_.Trim();
    if (text_) heads_.Shrink(slots());
  }
  size_t memory_bytes() const {
    return table_.memory_bytes() + names_.memory_bytes() +
           (text_ ? table_.slots() * sizeof(NameRow) : 0);
  }

 private:
  // Lookups whose cache misses overlap.
  static constexpr size_t kGroup = 64;

  // The id is the number itself, or the name's hash. That has a secret key, so
  // no one can choose names that collide. Names that do get a row each.
  struct [[gnu::packed]] KeyRow {
    static KeyRow Unused(Index next) { return {.id = next, .unused = true}; }
    bool in_use() const { return !unused && !is_twin; }

    uint64_t id;
    Index other;
    bool target : 1;
    bool is_twin : 1;
    bool unused : 1;
  };
  // The list holds the name, and its size is in bytes.
  struct NameRow {
    ListHead list;
  };

  absl::string_view Name(Index handle) const {
    const absl::Span<const Index> words = names_.Get(handle);
    return {reinterpret_cast<const char*>(words.data()), words.size()};
  }
  const KeyRow& row(Index v) const { return table_.rows()[v]; }
  uint64_t KeyOf(Vertex vertex) const;
  Index FindHandle(Vertex vertex, uint64_t key, bool target) const;

  const bool text_;
  const bool bipartite_;
  IdTable<KeyRow> table_;
  BigArray<NameRow> heads_;
  ListPool<NameRow> names_{&heads_};
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_DICTIONARY_H_
