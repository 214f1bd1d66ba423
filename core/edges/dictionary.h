#ifndef VANE_CORE_EDGES_DICTIONARY_H_
#define VANE_CORE_EDGES_DICTIONARY_H_

#include <cstddef>

#include "core/edges/edges.h"
#include "core/graph/neighbor_index.h"
#include "core/graph/vertex_table.h"

namespace vane {

// Gives each vertex, a name or a number, a small handle, and from it the ids
// under which the engine keeps the vertex.
//
// An engine id has three parts. The upper 32 bits follow the order of vertices,
// so that most comparisons need no lookup. Then come 31 bits of handle. The
// lowest bit is 1 for a vertex as the target of directed edges. The lower 32
// bits are called the slot. The id 0 stands for any unknown vertex.
class Dictionary final : public TieOrder {
 public:
  explicit Dictionary(bool text) : text_(text) {}

  static Index Handle(VertexId id) { return static_cast<uint32_t>(id) >> 1; }

  // These give ids with 0 as their lowest bit.
  VertexId Find(Vertex vertex) const;
  VertexId FindOrAdd(Vertex vertex);
  // Find() for `count` vertices from `first` on; several times faster.
  void FindAll(const Vertices& vertices, size_t first, size_t count,
               VertexId* ids) const;
  VertexId Id(Index handle) const;

  bool Has(Index handle) const { return table_.InUse(handle); }
  void Remove(Index handle);

  // A name is valid until the dictionary changes.
  Vertex Get(Index handle) const {
    const VertexRow& row = table_.rows()[handle];
    if (!text_) return row.id;
    return absl::string_view(
        reinterpret_cast<const char*>(names_.Get(handle).data()),
        row.id & kLengthMask);
  }
  // Adds the vertices of `ids` to `vertices`; faster than Get() for each.
  void GetAll(absl::Span<const VertexId> ids, Vertices* vertices) const;

  bool Less(VertexId a, VertexId b) const override {
    return Get(Handle(a)) < Get(Handle(b));
  }

  VertexTable& table() { return table_; }
  const VertexTable& table() const { return table_; }
  void Trim() { names_.Trim(); }
  size_t memory_bytes() const {
    return table_.memory_bytes() + names_.memory_bytes();
  }

 private:
  // A row's id is the number itself, or a name's hash with the name's length in
  // these bits. The hash has a secret key, so no one can choose names that
  // collide. Names that do collide get a row each.
  static constexpr uint64_t kLengthMask = 0x7ff;

  uint64_t KeyOf(Vertex vertex) const;
  Index FindHandle(Vertex vertex, uint64_t key) const;

  const bool text_;
  VertexTable table_;
  ListPool<VertexRow> names_{&table_.rows()};  // A row's list holds its name.
};

}  // namespace vane

#endif  // VANE_CORE_EDGES_DICTIONARY_H_
