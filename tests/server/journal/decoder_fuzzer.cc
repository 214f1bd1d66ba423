// Gives the same bytes to every decoder of stored data and of page tokens, and
// applies what they accept to a graph. The first byte picks the kind of graph.

#include "core/base/check.h"
#include "core/edges/edge_scan.h"
#include "core/edges/validate.h"
#include "server/journal/codec.h"

namespace vane {
namespace {

// Every edge must come out once, and be found again.
void CheckConsistent(const std::shared_ptr<LiveGraph>& graph) {
  EdgeScan scan(graph);
  size_t count = 0;
  for (Edges edges; scan.Next(1000, &edges); count += edges.size()) {
    for (const uint8_t adjacent : graph->Get(edges).adjacent)
      VANE_CHECK(adjacent == 1);
  }
  VANE_CHECK(count == graph->edges());
}

void DecodeEveryWay(const GraphOptions& options, absl::string_view bytes) {
  const auto graph = std::make_shared<LiveGraph>(options);
  if (const std::optional<Entry> entry = DecodeEntry(bytes)) {
    VANE_CHECK(DecodeEntry(EncodeEntry(*entry)).has_value());
    const auto* update = std::get_if<UpdateCommand>(&entry->command);
    if (update != nullptr && CheckColumns(options, update->updates).ok()) {
      Effects effects;
      graph->Update(update->updates, update->context, SIZE_MAX, &effects);
      CheckConsistent(graph);
    }
  }
  for (const int format : {1, 2}) {
    Writers::Decode(bytes, format);
    const std::optional<Section> section = DecodeSection(bytes, format);
    const Chunk* chunk = section ? std::get_if<Chunk>(&*section) : nullptr;
    if (chunk == nullptr) continue;
    for (const bool oriented : {false, true}) {
      const auto restored = std::make_shared<LiveGraph>(options);
      if (!restored->Restore(*chunk, oriented)) break;
      restored->FinishRestoring();
      CheckConsistent(restored);
      // An oriented chunk is trusted to hold each edge once.
      if (restored->edges() != chunk->arcs.size()) break;
    }
  }
  const Vertex vertex = options.text_ids ? Vertex("a") : Vertex(1);
  const Listing listing = {options.directed, options.times};
  if (const auto start = ReadPageToken(vertex, vertex, listing, bytes))
    graph->TryNeighbors(vertex, listing, *start, 10);
}

}  // namespace
}  // namespace vane

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  vane::DecodeEveryWay({.directed = (data[0] & 1) != 0,
                        .text_ids = (data[0] & 2) != 0,
                        .times = (data[0] & 4) != 0,
                        .weights = (data[0] & 8) != 0},
                       {reinterpret_cast<const char*>(data) + 1, size - 1});
  return 0;
}
