// Measurements with no server.

#include "absl/container/flat_hash_set.h"
#include "core/base/check.h"
#include "core/base/process.h"
#include "core/orient/engine.h"
#include "core/shard.h"
#include "tests/bench/measures.h"

namespace vane {
namespace {

constexpr size_t kBatch = 4096;

template <typename Ask>
void TimeQueries(const Workload& workload, Figures& figures, Ask ask) {
  for (const auto& [name, queries] : {std::pair("uniform", &workload.uniform),
                                      std::pair("hubs", &workload.hubs)}) {
    std::vector<uint8_t> answers(queries->answers.size(), 2);
    const BatchView pairs = queries->pairs.view();
    figures[name] = Time([&] { ask(pairs, answers.data()); });
    VANE_CHECK(answers == queries->answers);
  }
}

}  // namespace

Figures MeasureEngine(const Workload& workload, const std::string& algorithm,
                      bool neighbor_index) {
  const BatchView updates = workload.updates.view();
  std::vector<uint8_t> changed(updates.size(), 2);
  const double resident = ResidentBytes();
  const auto engine = Engine::Create(algorithm, {neighbor_index}).value();
  double longest = 0;
  Figures figures;
  figures["seconds"] = Time([&] {
    for (size_t at = 0; at < updates.size(); at += kBatch)
      longest =
          std::max(longest, Time([&] {
                     engine->Update(updates.Slice(at, kBatch), &changed[at]);
                   }));
    engine->Settle();
  });
  VANE_CHECK(std::count(changed.begin(), changed.end(), 1) ==
             std::ssize(changed));
  const GraphStats stats = engine->Stats();
  VANE_CHECK(algorithm != "optimal" ||
             stats.lower_bound == stats.max_out_degree);
  figures.insert({{"resident", ResidentBytes() - resident},
                  {"longest", longest},
                  {"memory", stats.memory_bytes},
                  {"updates", updates.size()},
                  {"vertices", stats.vertices},
                  {"edges", stats.edges},
                  {"max_out_degree", stats.max_out_degree},
                  {"flips", stats.flips}});
  TimeQueries(workload, figures, [&](BatchView pairs, uint8_t* answers) {
    engine->Adjacent(pairs, answers);
  });
  return figures;
}

Figures MeasureHashSet(const Workload& workload) {
  const Batch& updates = workload.updates;
  const double resident = ResidentBytes();
  absl::flat_hash_set<std::pair<VertexId, VertexId>> edges;
  // Like the engine, it fetches for a later pair while it works on this one.
  const auto prefetch = [&](BatchView pairs, size_t i) {
    const size_t later = std::min(i + 16, pairs.size() - 1);
    edges.prefetch(std::minmax(pairs.u[later], pairs.v[later]));
  };
  Figures figures;
  figures["seconds"] = Time([&] {
    for (size_t i = 0; i < updates.size(); ++i) {
      prefetch(updates.view(), i);
      const std::pair<VertexId, VertexId> edge =
          std::minmax(updates.u[i], updates.v[i]);
      VANE_CHECK(updates.removes(i) ? edges.erase(edge) == 1
                                    : edges.insert(edge).second);
    }
  });
  figures["resident"] = ResidentBytes() - resident;
  TimeQueries(workload, figures, [&](BatchView pairs, uint8_t* answers) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      prefetch(pairs, i);
      answers[i] = edges.contains(std::minmax(pairs.u[i], pairs.v[i]));
    }
  });
  return figures;
}

Figures MeasureScale(uint64_t edges) {
  const double resident = ResidentBytes();
  const auto engine = Engine::Create("optimal").value();
  Figures figures;
  Batch batch;
  const uint64_t vertices = edges * 2 / 9;
  const auto apply = [&](uint64_t count, bool remove,
                         const std::string& phase) {
    for (uint64_t at = 0; at < count; at += kBatch) {
      batch.Clear();
      for (uint64_t i = at; i < std::min(at + kBatch, count); ++i)
        batch.Add(Mix(Mix(2 * i + 1) % vertices),
                  Mix(Mix(2 * i + 2) % vertices), remove);
      const double seconds = Time([&] { engine->Update(batch.view()); });
      figures[phase + "_seconds"] += seconds;
      figures[phase + "_longest"] =
          std::max(figures[phase + "_longest"], seconds);
    }
    figures[phase + "_settle"] = Time([&] { engine->Settle(); });
    figures[phase + "_seconds"] += figures[phase + "_settle"];
    figures[phase + "_tidy"] = Time([&] { engine->Tidy(); });
    figures[phase + "_resident"] = ResidentBytes() - resident;
    figures[phase + "_edges"] = engine->edges();
    figures[phase + "_vertices"] = engine->vertices();
  };
  apply(edges, false, "load");
  apply(edges / 10 * 9, true, "drain");
  return figures;
}

}  // namespace vane
