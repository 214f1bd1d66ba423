#ifndef VANE_TESTS_SIM_CLIENTS_H_
#define VANE_TESTS_SIM_CLIENTS_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "tests/sim/server.h"

namespace vane::sim {

// What the clients of a run work on.
struct Scene {
  // The name of a graph: mostly of one that exists.
  std::string PickGraph() const;
  // The graph as it is now. If there is none, an empty one.
  const EdgeModel& GraphNamed(const std::string& name) const;
  // Mostly one with edges, and often a hub.
  EdgeModel::Id PickVertex(const EdgeModel& graph) const;
  // Null if the one that was picked is not running.
  Server* PickServer() const;

  World& world;
  const Ledger& ledger;
  std::vector<Server*> servers;

  // The workload, which changes as the run goes on: workload.cc
  void PickWorkload();
  std::pair<std::string, Command> PickWrite() const;
  Transaction PickTransaction() const;
  // Of the graphs that the workload creates. Until a swap is admitted, its
  // `other` is such a number.
  static std::string GraphName(uint64_t number) {
    return absl::StrCat("g", number);
  }
  // Deletes for up to `count` edges of the graph.
  static Edges Drain(const EdgeModel& graph, size_t count);

  bool large = false;    // Whether graphs grow enough to be compacted by copy.
  int named_graphs = 0;  // How many names are in use.
  uint64_t vertices = 8;
  size_t batch = 1;
  int percent_deletes = 0;
  bool draining = false;
  uint64_t last_stream = 0;
};

class Client {
 public:
  virtual ~Client() = default;
  // Does one small thing.
  virtual void Act() = 0;
};

// Pipelines writes on a stream, and repeats them when it breaks or is given up.
std::unique_ptr<Client> MakeWriter(Scene* scene, uint64_t writer_id);
// Asks every kind of question, pages through lists and cancels reads that wait.
std::unique_ptr<Client> MakeReader(Scene* scene);
// Exports a graph, quickly or with stalls, and then mirrors it from its feed.
std::unique_ptr<Client> MakeFollower(Scene* scene);
// Follows the rises of graphs that keep ranks.
std::unique_ptr<Client> MakeRankWatcher(Scene* scene);

// The ChangeEncoder of all simulated watchers.
std::string EncodeForWatcher(const Changes& changes, GraphId graph);

// These compare a whole view with the model.
void CheckGraphList(const ReadView& view, const Model& model);
void CheckWholeGraph(const ReadView& view, const EdgeModel& graph);
void CheckRanks(const ReadView& view, const EdgeModel& graph);

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_CLIENTS_H_
