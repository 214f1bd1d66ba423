#include "tests/bench/workload.h"

#include <algorithm>
#include <fstream>
#include <random>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/base/check.h"
#include "core/formats/writer.h"
#include "core/lab/stream.h"
#include "core/shard.h"

namespace vane {
namespace {

constexpr size_t kQueries = 1 << 19;

// Keeps the ids' order, and with it whatever locality the source has.
void NumberFromZero(Batch& updates) {
  absl::flat_hash_map<VertexId, VertexId> numbers;
  std::vector<VertexId> ids;
  for (const auto* ends : {&updates.u, &updates.v}) {
    for (const VertexId id : *ends) {
      if (numbers.emplace(id, 0).second) ids.push_back(id);
    }
  }
  std::sort(ids.begin(), ids.end());
  for (size_t i = 0; i < ids.size(); ++i) numbers[ids[i]] = i;
  for (auto* ends : {&updates.u, &updates.v}) {
    for (VertexId& id : *ends) id = numbers[id];
  }
}

void MakeQueries(Workload& workload) {
  const Batch edges = FinalEdges(workload.updates);
  absl::flat_hash_set<std::pair<VertexId, VertexId>> present(2 * edges.size());
  absl::flat_hash_map<VertexId, VertexId> a_neighbor;
  for (size_t i = 0; i < edges.size(); ++i) {
    present.emplace(std::minmax(edges.u[i], edges.v[i]));
    a_neighbor[edges.u[i]] = edges.v[i];
    a_neighbor[edges.v[i]] = edges.u[i];
  }
  std::vector<std::pair<VertexId, VertexId>> by_vertex(a_neighbor.begin(),
                                                       a_neighbor.end());
  std::sort(by_vertex.begin(), by_vertex.end());
  std::mt19937_64 random(1);
  for (Queries* queries : {&workload.uniform, &workload.hubs}) {
    const auto draw = [&] {
      if (queries == &workload.uniform)
        return by_vertex[random() % by_vertex.size()];
      const size_t i = random() % edges.size();
      return random() % 2 == 0 ? std::pair(edges.u[i], edges.v[i])
                               : std::pair(edges.v[i], edges.u[i]);
    };
    while (queries->answers.size() < kQueries) {
      auto [u, v] = draw();
      const bool hit = random() % 2 == 0;
      while (!hit && present.contains(std::minmax(u, v))) v = draw().first;
      queries->pairs.Add(u, v);
      queries->answers.push_back(hit);
    }
  }
}

template <typename Visit>
void ForEachArray(Workload& workload, Visit visit) {
  for (Batch* batch :
       {&workload.updates, &workload.uniform.pairs, &workload.hubs.pairs}) {
    visit(batch->u);
    visit(batch->v);
    visit(batch->remove);
  }
  visit(workload.uniform.answers);
  visit(workload.hubs.answers);
}

}  // namespace

void SaveWorkload(Batch updates, const std::string& prefix) {
  NumberFromZero(updates);
  const auto writer = Writer::Open(prefix + ".seq", "seq").value();
  VANE_CHECK(writer->Write(updates.view()).ok() && writer->Close().ok());
  Workload workload = {std::move(updates)};
  MakeQueries(workload);
  std::ofstream file(prefix + ".bin", std::ios::binary);
  ForEachArray(workload, [&](const auto& array) {
    const size_t size = array.size();
    file.write(reinterpret_cast<const char*>(&size), sizeof(size));
    file.write(reinterpret_cast<const char*>(array.data()),
               size * sizeof(array[0]));
  });
  VANE_CHECK(file.flush());
}

Workload LoadWorkload(const std::string& prefix, const std::string& ids) {
  const bool random = ids == "random";
  const int shift = ids == "shifted" ? 32 : ids == "timestamps" ? 22 : 0;
  const VertexId epoch = ids == "timestamps" ? 1'700'000'000'000 : 0;
  VANE_CHECK(random || shift > 0 || ids == "dense");
  Workload workload;
  std::ifstream file(prefix + ".bin", std::ios::binary);
  ForEachArray(workload, [&](auto& array) {
    size_t size = 0;
    VANE_CHECK(file.read(reinterpret_cast<char*>(&size), sizeof(size)));
    array.resize(size);
    VANE_CHECK(file.read(reinterpret_cast<char*>(array.data()),
                         size * sizeof(array[0])));
    if constexpr (sizeof(array[0]) == sizeof(VertexId)) {
      for (VertexId& id : array)
        id = random ? Mix(id + 1) : (epoch + id) << shift;
    }
  });
  return workload;
}

}  // namespace vane
