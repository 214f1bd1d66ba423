#include "core/edges/edges.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/formats/ids.h"

#define XXH_INLINE_ALL
#include "xxhash.h"

namespace vane {
namespace {

template <typename T>
void AppendColumn(std::vector<T>& to, const std::vector<T>& from, size_t first,
                  size_t count) {
  if (from.empty()) return;
  const auto part = absl::MakeConstSpan(from).subspan(first, count);
  to.insert(to.end(), part.begin(), part.end());
}

}  // namespace

std::string Vertex::Text() const {
  return named() ? std::string(name) : absl::StrCat(number);
}

void Vertices::Append(const Vertices& more, size_t first, size_t count) {
  if (!more.named()) return AppendColumn(numbers, more.numbers, first, count);
  const size_t end = first + std::min(count, more.size() - first);
  const size_t from = more.names.begin_of(first);
  const size_t to = names.text.size();
  names.text.append(more.names.text, from, more.names.begin_of(end) - from);
  for (size_t i = first; i < end; ++i)
    names.ends.push_back(more.names.ends[i] - from + to);
}

void Vertices::Clear() {
  numbers.clear();
  names.text.clear();
  names.ends.clear();
}

Edges Edges::From(BatchView pairs) {
  return {{{pairs.u.begin(), pairs.u.end()}},
          {{pairs.v.begin(), pairs.v.end()}},
          {pairs.remove.begin(), pairs.remove.end()}};
}

void Edges::AddFrom(const Edges& other, size_t i) {
  Add(other.u[i], other.v[i], other.removes(i));
  if (!other.times.empty()) times.push_back(other.times[i]);
  if (!other.weights.empty()) weights.push_back(other.weights[i]);
}

void Edges::Append(const Edges& more, size_t first, size_t count) {
  if (!more.remove.empty()) remove.resize(size());
  AppendColumn(remove, more.remove, first, count);
  AppendColumn(times, more.times, first, count);
  AppendColumn(weights, more.weights, first, count);
  u.Append(more.u, first, count);
  v.Append(more.v, first, count);
  if (!remove.empty()) remove.resize(size());
}

void Edges::Clear() {
  u.Clear();
  v.Clear();
  remove.clear();
  times.clear();
  weights.clear();
}

VertexId HashName(absl::string_view name) {
  return XXH64(name.data(), name.size(), /*seed=*/0);
}

VertexId ShardKey(Vertex vertex) {
  return vertex.named() ? HashName(vertex.name) : vertex.number;
}

}  // namespace vane
