#include "server/journal/field_codec.h"

#include <numeric>
#include <utility>

#include "core/edges/validate.h"

namespace vane {

void PutVertices(const Vertices& vertices, std::string* out) {
  PutString(out, vertices.names.text);
  if (!vertices.named()) return PutColumn(vertices.numbers, out);
  std::vector<uint64_t> lengths(vertices.size());
  std::adjacent_difference(vertices.names.ends.begin(),
                           vertices.names.ends.end(), lengths.begin());
  PutColumn(lengths, out);
}

Vertices ReadVertices(ByteReader& in) {
  const absl::string_view text = in.String();
  std::vector<uint64_t> column = ReadColumn<uint64_t>(in);
  if (text.empty()) return {std::move(column)};
  Vertices vertices = {.names = {std::string(text)}};
  uint64_t end = 0;
  for (const uint64_t length : column) {
    if (length == 0 || length > kMaxNameBytes) in.Fail();
    vertices.names.ends.push_back(end += length);
  }
  if (end != text.size()) in.Fail();
  return in.ok() ? vertices : Vertices();
}

Edges ReadEdges(ByteReader& in) {
  Edges edges = {ReadVertices(in), ReadVertices(in)};
  if (in.Varint() != 0) edges.remove = ReadFlags(edges.size(), in);
  ReadValues(in, &edges);
  return edges;
}

void PutGraphOptions(const GraphOptions& options, std::string* out) {
  PutFlags({options.directed, options.text_ids, options.times, options.weights,
            options.neighbor_index, options.ttl.has_value(),
            options.needs_level_3()},
           out);
  PutVarint(out, options.ttl.value_or(0));
  PutString(out, options.algorithm);
  if (!options.needs_level_3()) return;
  PutVarint(out, static_cast<uint64_t>(options.repeats));
  PutVarint(out, options.grace.value_or(0));
  PutVarint(out, options.event_clock);
  PutVarint(out, options.bipartite);
}

GraphOptions ReadGraphOptions(ByteReader& in) {
  const std::vector<uint8_t> flags = ReadFlags(7, in);
  const auto ttl = static_cast<Micros>(in.Varint());
  if (!in.ok()) return {};
  GraphOptions options = {.directed = flags[0] != 0,
                          .text_ids = flags[1] != 0,
                          .times = flags[2] != 0,
                          .weights = flags[3] != 0,
                          .algorithm = std::string(in.String()),
                          .neighbor_index = flags[4] != 0};
  if (flags[5] != 0) options.ttl = ttl;
  if (flags[6] != 0) {
    options.repeats = static_cast<Repeats>(in.Varint());
    const auto grace = static_cast<Micros>(in.Varint());
    if (options.repeats == Repeats::kLatest) options.grace = grace;
    options.event_clock = in.Varint() != 0;
    options.bipartite = in.Varint() != 0;
  }
  if (!Normalize(&options).ok()) in.Fail();
  return options;
}

std::string ReadGraphName(ByteReader& in) {
  const absl::string_view name = in.String();
  if (!ValidateGraphName(name).ok()) in.Fail();
  return std::string(name);
}

Micros ReadTime(ByteReader& in) {
  const auto time = static_cast<Micros>(in.Varint());
  if (time < kMinTime || time > kMaxTime) in.Fail();
  return time;
}

}  // namespace vane
