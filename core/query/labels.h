#ifndef VANE_CORE_QUERY_LABELS_H_
#define VANE_CORE_QUERY_LABELS_H_

#include <algorithm>
#include <cstdint>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "core/edges/edges.h"
#include "core/graph/index.h"
#include "core/limits.h"
#include "core/query/array.h"

namespace vane::query {

// The vertex that each index stands for. All are numbers, or all are names.
class Labels {
 public:
  void Set(Index v, Vertex vertex) {
    keys_.Reserve(size_t{v} + 1);
    keys_[v] = vertex.number;
    if (!vertex.named()) return;
    const size_t offset = text_.size();
    keys_[v] = offset << kLengthBits | vertex.name.size();
    text_.Resize(offset + vertex.name.size());
    std::copy(vertex.name.begin(), vertex.name.end(), &text_[offset]);
  }

  // In a bipartite graph, every index that is set needs this too.
  void SetKind(Index v, bool target) {
    if (v >= targets_.size()) targets_.Resize(size_t{v} + 1);
    targets_[v] = target;
  }
  bool bipartite() const { return !targets_.empty(); }
  bool IsTarget(Index v) const { return bipartite() && targets_[v] != 0; }
  // Sources come before targets, and each kind is in the order of its ids.
  bool Before(Index a, Index b) const {
    return IsTarget(a) != IsTarget(b) ? IsTarget(b) : (*this)[a] < (*this)[b];
  }

  // A name is valid until the next Set().
  Vertex operator[](Index v) const {
    if (text_.empty()) return keys_[v];
    return absl::string_view(&text_[keys_[v] >> kLengthBits],
                             keys_[v] % (1 << kLengthBits));
  }

 private:
  static constexpr int kLengthBits = 11;
  static_assert(kMaxNameBytes < 1 << kLengthBits);

  BigArray<uint64_t> keys_;  // A number, or a name's offset and length.
  Array<char> text_;
  Array<uint8_t> targets_;
};

// Gives vertices the indices 1, 2, 3 and so on, as they first appear.
class Numbering {
 public:
  explicit Numbering(bool bipartite = false) : bipartite_(bipartite) {}

  // `target` counts only in a bipartite graph.
  Index IndexOf(Vertex vertex, bool target = false) {
    const bool kind = bipartite_ && target;
    Index& index = vertex.named() ? names_[kind][vertex.name]
                                  : numbers_[kind][vertex.number];
    if (index != kNoVertex) return index;
    labels_.Set(index = slots_++, vertex);
    if (bipartite_) labels_.SetKind(index, target);
    return index;
  }
  // Every index is below this.
  Index slots() const { return slots_; }
  Labels& labels() { return labels_; }
  const Labels& labels() const { return labels_; }

 private:
  bool bipartite_;
  // Those of a bipartite graph's targets come second.
  absl::flat_hash_map<VertexId, Index> numbers_[2];
  absl::flat_hash_map<std::string, Index> names_[2];
  Labels labels_;
  Index slots_ = 1;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_LABELS_H_
