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
};

// Gives vertices the indices 1, 2, 3 and so on, as they first appear.
class Numbering {
 public:
  Index IndexOf(Vertex vertex) {
    Index& index =
        vertex.named() ? names_[vertex.name] : numbers_[vertex.number];
    if (index == kNoVertex) labels_.Set(index = slots_++, vertex);
    return index;
  }
  // Every index is below this.
  Index slots() const { return slots_; }
  Labels& labels() { return labels_; }
  const Labels& labels() const { return labels_; }

 private:
  absl::flat_hash_map<VertexId, Index> numbers_;
  absl::flat_hash_map<std::string, Index> names_;
  Labels labels_;
  Index slots_ = 1;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_LABELS_H_
