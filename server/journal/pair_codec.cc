#include "server/journal/pair_codec.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "core/limits.h"
#include "server/journal/bytes.h"
#include "server/journal/id_column.h"

namespace vane {
namespace {

// With fewer pairs, the columns' headers may cost more than packing saves.
constexpr size_t kMinPackedPairs = 16;

void PutInWholeBytes(BatchView batch, std::string* out) {
  uint64_t bits = 1;
  for (size_t i = 0; i < batch.size(); ++i) bits |= batch.u[i] | batch.v[i];
  const uint64_t width = (std::bit_width(bits) + 7) / 8;
  PutVarint(out, width);
  for (const auto* ids : {&batch.u, &batch.v})
    IdColumn{0, 8 * width}.Put(*ids, out);
}

void PutPacked(BatchView batch, std::string* out) {
  const IdColumn u = IdColumn::Fit(batch.u);
  const IdColumn v = IdColumn::Fit(batch.v);
  out->reserve(out->size() + batch.size() * (u.bits + v.bits + 1) / 8 + 64);
  for (const uint64_t field : {u.base, u.bits, v.base, v.bits})
    PutVarint(out, field);
  u.Put(batch.u, out);
  v.Put(batch.v, out);
}

// Folds a difference of either sign into a small number.
uint64_t ZigZag(uint64_t difference) {
  return difference << 1 ^ -(difference >> 63);
}
uint64_t UnZigZag(uint64_t folded) { return folded >> 1 ^ -(folded & 1); }

}  // namespace

void PutPairs(BatchView pairs, std::string* out) {
  const bool packed = pairs.size() >= kMinPackedPairs;
  PutVarint(out, (packed ? kPackedInserts : kInserts) + !pairs.remove.empty());
  PutVarint(out, pairs.size());
  (packed ? PutPacked : PutInWholeBytes)(pairs, out);
  PutFlags(pairs.remove, out);
}

Batch ReadPairs(uint64_t kind, ByteReader& in) {
  const uint64_t count = in.Varint();
  IdColumn u;
  IdColumn v;
  if (kind >= kPackedInserts) {
    // A braced list is evaluated in order.
    u = {in.Varint(), in.Varint()};
    v = {in.Varint(), in.Varint()};
  } else {
    const uint64_t width = in.Varint();
    if (width < 1 || width > sizeof(VertexId)) in.Fail();
    u = v = {0, 8 * width};
  }
  if (count > kMaxBatch || !u.valid() || !v.valid()) in.Fail();
  if (!in.ok()) return {};
  Batch pairs = {u.Read(count, in), v.Read(count, in)};
  if (kind == kMixed || kind == kPackedMixed)
    pairs.remove = ReadFlags(count, in);
  return pairs;
}

void PutFlags(absl::Span<const uint8_t> flags, std::string* out) {
  const size_t start = out->size();
  out->resize(start + (flags.size() + 7) / 8);
  auto* bits = reinterpret_cast<uint8_t*>(out->data() + start);
  for (size_t i = 0; i < flags.size(); ++i) bits[i / 8] |= flags[i] << (i % 8);
}

std::vector<uint8_t> ReadFlags(size_t count, ByteReader& in) {
  const absl::string_view bits = in.Bytes((count + 7) / 8);
  std::vector<uint8_t> flags(in.ok() ? count : 0);
  for (size_t i = 0; i < flags.size(); ++i)
    flags[i] = bits[i / 8] >> (i % 8) & 1;
  return flags;
}

std::string EncodeLists(Batch edges) {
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

std::optional<Batch> DecodeLists(absl::string_view bytes) {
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
