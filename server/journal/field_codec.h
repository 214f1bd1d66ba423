#ifndef VANE_SERVER_JOURNAL_FIELD_CODEC_H_
#define VANE_SERVER_JOURNAL_FIELD_CODEC_H_

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/limits.h"
#include "server/journal/bytes.h"
#include "server/journal/id_column.h"
#include "server/journal/pair_codec.h"

// The stored forms of the fields that entries and snapshot sections share. A
// reader fails `in` at bytes that no writer makes.

namespace vane {

// The names' text, empty for numbers; then their lengths, or the numbers.
void PutVertices(const Vertices& vertices, std::string* out);
Vertices ReadVertices(ByteReader& in);

void PutGraphOptions(const GraphOptions& options, std::string* out);
GraphOptions ReadGraphOptions(ByteReader& in);
std::string ReadGraphName(ByteReader& in);
Micros ReadTime(ByteReader& in);

// A column of 64-bit values of any type: its count, base and bits, and then the
// packed values.
template <typename T>
void PutColumn(const std::vector<T>& values, std::string* out) {
  PutVarint(out, values.size());
  if (values.empty()) return;
  const auto put = [out](absl::Span<const uint64_t> words) {
    const IdColumn column = IdColumn::Fit(words);
    PutVarint(out, column.base);
    PutVarint(out, column.bits);
    column.Put(words, out);
  };
  if constexpr (std::is_same_v<T, uint64_t>) {
    put(values);
  } else {
    std::vector<uint64_t> words(values.size());
    std::memcpy(words.data(), values.data(), sizeof(T) * values.size());
    put(words);
  }
}

template <typename T>
std::vector<T> ReadColumn(ByteReader& in) {
  const uint64_t count = in.Varint();
  if (count == 0) return {};
  // A braced list is evaluated in order.
  const IdColumn column = {in.Varint(), in.Varint()};
  // A chunk may bring two new vertices for each edge.
  if (count > 2 * kMaxBatch || !column.valid()) in.Fail();
  if (!in.ok()) return {};
  const std::vector<uint64_t> words = column.Read(count, in);
  std::vector<T> values(words.size());
  std::transform(words.begin(), words.end(), values.begin(),
                 std::bit_cast<T, uint64_t>);
  return values;
}

template <typename Values>
void PutValues(const Values& values, std::string* out) {
  PutColumn(values.times, out);
  PutColumn(values.weights, out);
}

template <typename Values>
void ReadValues(ByteReader& in, Values* values) {
  values->times = ReadColumn<Micros>(in);
  values->weights = ReadColumn<double>(in);
  for (const Micros time : values->times) {
    if (time < kMinTime || time > kMaxTime) in.Fail();
  }
  for (const double weight : values->weights) {
    if (!std::isfinite(weight)) in.Fail();
  }
}

template <typename Values>
void PutEdges(const Edges& edges, absl::Span<const uint8_t> remove,
              const Values& values, std::string* out) {
  out->reserve(out->size() + edges.name_bytes() + 6 * edges.size() + 64);
  PutVertices(edges.u, out);
  PutVertices(edges.v, out);
  PutVarint(out, !remove.empty());
  PutFlags(remove, out);
  PutValues(values, out);
}

Edges ReadEdges(ByteReader& in);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_FIELD_CODEC_H_
