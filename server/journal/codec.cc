#include "server/journal/codec.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "core/limits.h"
#include "server/journal/bytes.h"
#include "server/journal/id_column.h"

namespace vane {
namespace {

enum EntryKind : uint8_t {
  kInserts = 0,
  kMixed = 1,
  kDeleteVertex = 2,
  kPackedInserts = 3,
  kPackedMixed = 4,
};
// With fewer pairs, the columns' headers may cost more than packing saves.
constexpr size_t kLeastPacked = 16;

void PutInWholeBytes(const Batch& batch, std::string* out) {
  uint64_t bits = 1;
  for (size_t i = 0; i < batch.size(); ++i) bits |= batch.u[i] | batch.v[i];
  const uint64_t width = (std::bit_width(bits) + 7) / 8;
  PutVarint(out, width);
  for (const auto* ids : {&batch.u, &batch.v})
    IdColumn{0, 8 * width}.Put(*ids, out);
}

void PutPacked(const Batch& batch, std::string* out) {
  const IdColumn u = IdColumn::Fit(batch.u);
  const IdColumn v = IdColumn::Fit(batch.v);
  out->reserve(out->size() + batch.size() * (u.bits + v.bits + 1) / 8 + 64);
  for (const uint64_t field : {u.base, u.bits, v.base, v.bits})
    PutVarint(out, field);
  u.Put(batch.u, out);
  v.Put(batch.v, out);
}

std::optional<Batch> ReadBatch(uint64_t kind, ByteReader& in) {
  const uint64_t count = in.Varint();
  IdColumn u;
  IdColumn v;
  if (kind >= kPackedInserts) {
    // A braced list is evaluated in order.
    u = {in.Varint(), in.Varint()};
    v = {in.Varint(), in.Varint()};
  } else {
    const uint64_t width = in.Varint();
    if (width < 1 || width > sizeof(VertexId)) return std::nullopt;
    u = v = {0, 8 * width};
  }
  if (kind > kPackedMixed || count > kMaxBatch || !u.valid() || !v.valid())
    return std::nullopt;
  Batch batch = {u.Read(count, in), v.Read(count, in)};
  if (kind == kMixed || kind == kPackedMixed) {
    const absl::string_view bits = in.Bytes((count + 7) / 8);
    batch.remove.resize(in.ok() ? count : 0);
    for (size_t i = 0; i < batch.remove.size(); ++i)
      batch.remove[i] = bits[i / 8] >> (i % 8) & 1;
  }
  return batch;
}

// Folds a difference of either sign into a small number.
uint64_t ZigZag(uint64_t difference) {
  return difference << 1 ^ -(difference >> 63);
}
uint64_t UnZigZag(uint64_t folded) { return folded >> 1 ^ -(folded & 1); }

}  // namespace

void EncodeEntry(const Entry& entry, std::string* out) {
  if (entry.deleted_vertex) {
    PutVarint(out, kDeleteVertex);
    PutVarint(out, *entry.deleted_vertex);
    return;
  }
  const Batch& batch = entry.updates;
  const bool packed = batch.size() >= kLeastPacked;
  PutVarint(out, (packed ? kPackedInserts : kInserts) + !batch.remove.empty());
  PutVarint(out, batch.size());
  (packed ? PutPacked : PutInWholeBytes)(batch, out);
  const size_t start = out->size();
  out->resize(start + (batch.remove.size() + 7) / 8);
  auto* bits = reinterpret_cast<uint8_t*>(out->data() + start);
  for (size_t i = 0; i < batch.remove.size(); ++i)
    bits[i / 8] |= batch.remove[i] << (i % 8);
}

std::optional<Entry> DecodeEntry(absl::string_view bytes) {
  ByteReader in(bytes);
  Entry entry;
  const uint64_t kind = in.Varint();
  if (kind == kDeleteVertex) {
    entry.deleted_vertex = in.Varint();
  } else {
    std::optional<Batch> batch = ReadBatch(kind, in);
    if (!batch) return std::nullopt;
    entry.updates = *std::move(batch);
  }
  if (!in.done()) return std::nullopt;
  return entry;
}

std::string EncodeChunk(Batch edges) {
  struct List {
    VertexId owner;
    uint32_t begin;
    uint32_t end;
  };
  std::vector<List> lists;
  for (uint32_t i = 0; i < edges.size(); ++i) {
    if (i == 0 || edges.u[i] != edges.u[i - 1])
      lists.push_back({edges.u[i], i, i});
    ++lists.back().end;
  }
  std::sort(lists.begin(), lists.end(),
            [](const List& a, const List& b) { return a.owner < b.owner; });

  std::string out;
  out.reserve(4 * edges.size());
  VertexId last_owner = 0;
  for (const List& list : lists) {
    VertexId* v = edges.v.data();
    std::sort(v + list.begin, v + list.end);
    PutVarint(&out, list.owner - last_owner);
    PutVarint(&out, list.end - list.begin);
    PutVarint(&out, ZigZag(v[list.begin] - list.owner));
    for (uint32_t i = list.begin + 1; i < list.end; ++i)
      PutVarint(&out, v[i] - v[i - 1]);
    last_owner = list.owner;
  }
  return out;
}

std::optional<Batch> DecodeChunk(absl::string_view bytes) {
  ByteReader in(bytes);
  Batch edges;
  edges.u.reserve(std::min(bytes.size(), kMaxBatch));
  edges.v.reserve(edges.u.capacity());
  VertexId owner = 0;
  while (!in.rest().empty()) {
    owner += in.Varint();
    const uint64_t count = in.Varint();
    if (count == 0 || count > kMaxBatch - edges.size()) return std::nullopt;
    edges.Add(owner, owner + UnZigZag(in.Varint()));
    for (uint64_t i = 1; i < count; ++i)
      edges.Add(owner, edges.v.back() + in.Varint());
  }
  if (!in.ok()) return std::nullopt;
  return edges;
}

}  // namespace vane
