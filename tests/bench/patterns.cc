// The generated workloads, and those meant to find weak spots.

#include <algorithm>
#include <numeric>
#include <random>

#include "absl/strings/strip.h"
#include "core/lab/generate.h"
#include "core/lab/stream.h"
#include "tests/bench/timed_edges.h"
#include "tests/bench/workload.h"

namespace vane {
namespace {

Batch Clique(VertexId first, VertexId size) {
  Batch edges;
  for (VertexId u = first; u < first + size; ++u) {
    for (VertexId v = first; v < u; ++v) edges.Add(u, v);
  }
  return Shuffle(std::move(edges), 1);
}

Batch Removal(Batch edges) {
  edges.remove.assign(edges.size(), 1);
  return edges;
}

Batch Sorted(const Batch& edges) {
  std::vector<std::pair<VertexId, VertexId>> pairs(edges.size());
  for (size_t i = 0; i < edges.size(); ++i)
    pairs[i] = std::minmax(edges.u[i], edges.v[i]);
  std::sort(pairs.begin(), pairs.end());
  Batch sorted;
  for (const auto& [u, v] : pairs) sorted.Add(u, v);
  return sorted;
}

// Row by row.
Batch Grid(VertexId side) {
  Batch edges;
  for (VertexId v = 0; v < side * side; ++v) {
    if (v % side > 0) edges.Add(v - 1, v);
    if (v >= side) edges.Add(v - side, v);
  }
  return edges;
}

// A ring in which each vertex has exactly four edges to hold, so that one more
// edge raises the optimum and its deletion lowers it again.
Batch Toggle() {
  constexpr VertexId kRing = 100'000;
  Batch updates;
  for (VertexId step = 1; step <= 4; ++step) {
    for (VertexId v = 0; v < kRing; ++v) updates.Add(v, (v + step) % kRing);
  }
  for (int i = 0; i < 2'000'000; ++i) updates.Add(0, kRing / 2, i % 2 == 1);
  return updates;
}

// One clique grows while the other goes, ten times over.
Batch TradingCores() {
  const Batch cores[] = {Clique(0, 400), Clique(400, 400)};
  Batch updates = cores[0];
  for (int round = 0; round < 10; ++round) {
    const Batch& going = cores[round % 2];
    const Batch& growing = cores[1 - round % 2];
    for (size_t i = 0; i < going.size(); ++i) {
      updates.Add(growing.u[i], growing.v[i]);
      updates.Add(going.u[i], going.v[i], true);
    }
  }
  return updates;
}

Batch Star() {
  Batch edges;
  for (VertexId v = 1; v <= 1'000'000; ++v) edges.Add(0, v);
  return Shuffle(std::move(edges), 1);
}

constexpr VertexId kSparseVertices = 1'000'000;

// Joins each vertex of a ring to those `steps` further on.
Batch Circulant(std::initializer_list<VertexId> steps) {
  Batch edges;
  for (const VertexId step : steps) {
    for (VertexId v = 0; v < kSparseVertices; ++v)
      edges.Add(v, (v + step) % kSparseVertices);
  }
  return edges;
}

// Which end of an edge comes first is left to chance too, or it would give the
// best orientation away.
Batch Scramble(Batch edges) {
  std::mt19937_64 random(2);
  for (size_t i = 0; i < edges.size(); ++i) {
    if (random() % 2 == 0) std::swap(edges.u[i], edges.v[i]);
  }
  return Shuffle(Clean(edges), 1);
}

Batch PathGraph() {
  Batch edges;
  for (VertexId v = 1; v < kSparseVertices; ++v) edges.Add(v - 1, v);
  return edges;
}

// Three random cycles through all vertices, so nearly each has degree 6.
Batch RandomRegular() {
  std::mt19937_64 random(1);
  std::vector<VertexId> order(kSparseVertices);
  std::iota(order.begin(), order.end(), 0);
  Batch edges;
  for (int cycle = 0; cycle < 3; ++cycle) {
    std::shuffle(order.begin(), order.end(), random);
    for (size_t i = 0; i < order.size(); ++i)
      edges.Add(order[i], order[(i + 1) % order.size()]);
  }
  return Scramble(edges);
}

// Watts and Strogatz: a ring of degree 6 with a tenth of its edges moved.
Batch SmallWorld() {
  std::mt19937_64 random(1);
  Batch edges = Circulant({1, 2, 3});
  for (VertexId& v : edges.v) {
    if (random() % 10 == 0) v = random() % kSparseVertices;
  }
  return Scramble(edges);
}

// Barabási and Albert, with three edges for each new vertex.
Batch PreferentialAttachment() {
  std::mt19937_64 random(1);
  Batch edges = {{0}, {1}};
  for (VertexId v = 2; v < kSparseVertices; ++v) {
    for (int i = 0; i < 3; ++i)
      edges.Add(
          v, (random() % 2 == 0 ? edges.u : edges.v)[random() % edges.size()]);
  }
  return Scramble(edges);
}

// Directed follows with heavy tails, as the engine sees them: a user is one
// vertex as a source and another as a target.
Batch HeavyTailedFollows(uint64_t count) {
  const Edges follows = MakeEdges({"follows", count, "numbers", "none"});
  Batch edges;
  for (size_t i = 0; i < follows.size(); ++i)
    edges.Add(2 * follows.u.numbers[i], 2 * follows.v.numbers[i] + 1);
  return edges;
}

}  // namespace

Batch MakeUpdates(const std::string& source) {
  if (source == "hyperbolic") return Generate({"hyperbolic", 1 << 18}).value();
  if (source == "rmat") return Generate({"rmat", 1 << 18, 16 << 18}).value();
  if (source == "delaunay" || source == "rgg")
    return Generate({source, 1 << 20}).value();
  if (source == "rgg-10m")
    return Generate({"rgg", 1 << 20, 10'000'000}).value();
  if (source == "rmat-1m")
    return Generate({"rmat", 1 << 16, 1'000'000}).value();
  if (source == "rmat-10m")
    return Generate({"rmat", 1 << 20, 10'000'000}).value();
  if (source == "follows-1m") return HeavyTailedFollows(1'000'000);
  if (source == "follows-10m") return HeavyTailedFollows(10'000'000);
  if (source == "rmat-3m")
    return Generate({"rmat", 1 << 18, 3'000'000}).value();
  if (source == "rmat-30m")
    return Generate({"rmat", 1 << 21, 30'000'000}).value();
  if (source == "path") return Scramble(PathGraph());
  if (source == "torus") return Scramble(Circulant({1, 1000}));
  if (source == "regular") return RandomRegular();
  if (source == "small-world") return SmallWorld();
  if (source == "attachment") return PreferentialAttachment();
  if (source == "grid") return Grid(1024);
  if (source == "toggle") return Toggle();
  if (source == "trading-cores") return TradingCores();
  if (source == "star") return Star();
  absl::string_view base = source;
  if (absl::ConsumeSuffix(&base, "-shuffled"))
    return Shuffle(MakeUpdates(std::string(base)), 1);
  if (absl::ConsumeSuffix(&base, "-sorted"))
    return Sorted(MakeUpdates(std::string(base)));
  if (absl::ConsumeSuffix(&base, "-window")) {
    Batch edges = MakeUpdates(std::string(base));
    if (HasDeletions(edges.view())) edges = Shuffle(FinalEdges(edges), 1);
    return SlidingWindow(edges.view(), edges.size() / 2);
  }
  if (absl::ConsumeSuffix(&base, "-drain")) {
    Batch updates = MakeUpdates(std::string(base));
    const Batch going = Removal(Shuffle(updates, 2));
    updates.Append(going.view().Slice(0, going.size() / 10 * 9));
    return updates;
  }
  return Shuffle(Clean(LoadUpdates(source).value()), 1);
}

}  // namespace vane
