#include "tests/bench/ranks.h"

#include <atomic>
#include <cstdlib>
#include <fstream>
#include <random>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "client/client.h"
#include "core/base/check.h"
#include "core/lab/stream.h"
#include "core/query/rise_finder.h"

namespace vane {
namespace {

// What an analyst might ask for: small groups of more than three edges a
// member.
constexpr GroupFilter kAlertFilter = {.min_density = 3, .max_size = 50};
// No workload has ids this high. Ring r has those from kRingIds + 100 r on.
constexpr VertexId kRingIds = VertexId{1} << 60;

}  // namespace

Figures MeasureReinserts(const Workload& workload, const std::string& path) {
  constexpr size_t kReinserted = 10'000;
  const Batch edges = Shuffle(FinalEdges(workload.updates), 1);
  VANE_CHECK(edges.size() >= kReinserted);
  std::ofstream file(path);
  for (size_t i = 0; i < edges.size(); ++i)
    file << edges.u[i] << ' ' << edges.v[i] << '\n';
  std::set<size_t> chosen;
  // NOLINTBEGIN(cert-*,bugprone-random-generator-seed): as the peer draws them.
  for (std::srand(0); chosen.size() < kReinserted;)
    chosen.insert(std::rand() % edges.size());
  // NOLINTEND(cert-*,bugprone-random-generator-seed)

  const auto engine = Engine::Create(kRanksAlgorithm).value();
  engine->Update(edges.view());
  // The time includes building the in-lists, which the first delete does.
  const double seconds = Time([&] {
    for (const size_t i : chosen)
      VANE_CHECK(engine->Delete(edges.u[i], edges.v[i]));
    for (const size_t i : chosen)
      VANE_CHECK(engine->Insert(edges.u[i], edges.v[i]));
  });
  return {{"seconds", seconds}, {"max_out_degree", engine->max_out_degree()}};
}

Figures CountPlantedRings(const Workload& workload, size_t batch) {
  constexpr size_t kSizes[] = {8, 8, 8, 12, 12, 12, 20, 20, 20};
  Batch edges = FinalEdges(workload.updates);
  const size_t real = edges.size();
  std::mt19937_64 random(1);
  // Nine pairs in ten are edges. Each member is also tied to three real
  // accounts, drawn in proportion to their degrees.
  for (size_t ring = 0; ring < std::size(kSizes); ++ring) {
    const VertexId first = kRingIds + 100 * ring;
    for (VertexId u = first; u < first + kSizes[ring]; ++u) {
      for (VertexId v = first; v < u; ++v) {
        if (random() % 10 != 0) edges.Add(u, v);
      }
      for (int tie = 0; tie < 3; ++tie)
        edges.Add(u, (random() % 2 == 0 ? edges.u : edges.v)[random() % real]);
    }
  }
  edges = Shuffle(Clean(edges), 1);

  const auto graph = std::make_shared<LiveGraph>(
      GraphOptions{.algorithm = kRanksAlgorithm, .neighbor_index = false});
  query::RiseFinder finder(graph);
  std::set<size_t> found;
  Figures figures = {{"others", 0}};
  for (size_t at = 0; at < edges.size(); at += batch) {
    graph->engine().Update(edges.view().Slice(at, batch));
    graph->engine().Settle();
    query::GroupList groups;
    finder.Find(kAlertFilter, &groups).Finish();
    for (const query::GroupList::Head& head : groups.heads) {
      std::map<size_t, size_t> members;  // By ring.
      for (size_t i = head.begin; i < head.end; ++i) {
        const VertexId id = groups.members.numbers[i];
        if (id >= kRingIds) ++members[(id - kRingIds) / 100];
      }
      // An alert shows a ring if each is at least three quarters of the other.
      const auto shown = std::ranges::find_if(members, [&](const auto& entry) {
        return 4 * entry.second >= 3 * std::max(kSizes[entry.first], head.ids);
      });
      if (shown == members.end()) {
        ++figures["others"];
      } else {
        found.insert(shown->first);
      }
    }
  }
  for (size_t ring = 0; ring < std::size(kSizes); ++ring) {
    ++figures[absl::StrCat("planted_", kSizes[ring])];
    figures[absl::StrCat("found_", kSizes[ring])] += found.contains(ring);
  }
  return figures;
}

Figures MeasureAlerts(const std::string& server, uint64_t window,
                      double seconds) {
  constexpr uint64_t kEdgesPerTick = 50;  // Each is an insert and a delete.
  constexpr absl::Duration kTickTime = absl::Milliseconds(1);
  constexpr absl::Duration kRingTime = absl::Milliseconds(10);
  constexpr VertexId kRingSize = 8;
  const Client client = Client::Create({.servers = {server}}).value();
  VANE_CHECK(
      client.CreateGraph("g", {.directed = true, .algorithm = kRanksAlgorithm})
          .ok());
  const GraphClient graph = client.Graph("g");
  const auto ticks = static_cast<uint64_t>(absl::Seconds(seconds) / kTickTime);
  const Edges follows =
      MakeEdges({"follows", window + ticks * kEdgesPerTick, "numbers", "none"});
  const auto writer = graph.NewWriter({.linger = kTickTime}).value();
  VANE_CHECK(writer->Add(follows.numbers().Slice(0, window)).ok() &&
             writer->Flush().ok());

  std::vector<absl::Time> sent(absl::Seconds(seconds) / kRingTime);
  std::vector<absl::Time> alerted(sent.size());
  std::atomic<bool> watching = false;
  std::thread watcher([&] {
    size_t alerts = 0;
    const absl::Status ending =
        graph.WatchRises(std::nullopt, kAlertFilter, [&](const Rises& rises) {
          watching = true;
          watching.notify_one();
          for (const RankGroup& group : rises.groups) {
            const VertexId id = std::stoull(group.ids[0]);
            if (id < kRingIds) continue;
            VANE_CHECK(group.ids.size() == kRingSize &&
                       (id - kRingIds) / 100 == alerts);
            alerted[alerts++] = absl::Now();
          }
          return alerts == sent.size() ? absl::CancelledError()
                                       : absl::OkStatus();
        });
    VANE_CHECK(absl::IsCancelled(ending));
  });
  watching.wait(false);

  const absl::Time start = absl::Now();
  std::thread load([&] {
    for (uint64_t i = 0; i < ticks * kEdgesPerTick; ++i) {
      if (i % kEdgesPerTick == 0)
        absl::SleepFor(start + i / kEdgesPerTick * kTickTime - absl::Now());
      VANE_CHECK(
          writer->Add(follows.u[i], follows.v[i], true).ok() &&
          writer->Add(follows.u[window + i], follows.v[window + i]).ok());
    }
    VANE_CHECK(writer->Flush().ok());
  });
  for (size_t ring = 0; ring < sent.size(); ++ring) {
    Edges edges;
    const VertexId first = kRingIds + 100 * ring;
    for (VertexId i = 0; i < kRingSize * kRingSize; ++i) {
      if (i / kRingSize != i % kRingSize)
        edges.Add(first + i / kRingSize, first + i % kRingSize);
    }
    absl::SleepFor(start + ring * kRingTime - absl::Now());
    sent[ring] = absl::Now();
    VANE_CHECK(graph.Update(edges).ok());
  }
  load.join();
  const double rate = 2.0 * kEdgesPerTick * static_cast<double>(ticks) /
                      absl::ToDoubleSeconds(absl::Now() - start);
  watcher.join();
  std::vector<double> delays(sent.size());
  for (size_t i = 0; i < delays.size(); ++i)
    delays[i] = absl::ToDoubleSeconds(alerted[i] - sent[i]);
  return {{"p50", Quantile(delays, 0.5)},
          {"p99", Quantile(delays, 0.99)},
          {"longest", std::ranges::max(delays)},
          {"rings", delays.size()},
          {"rate", rate}};
}

}  // namespace vane
