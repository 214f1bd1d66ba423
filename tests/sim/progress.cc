// What a store must get done once the faults have stopped.

#include <algorithm>
#include <optional>

#include "tests/sim/simulation.h"

namespace vane::sim {
namespace {

constexpr absl::Duration kPatience = absl::Seconds(60);
// What an empty store and an empty graph may keep.
constexpr uint64_t kEmptyStoreBytes = 640 << 10;
constexpr uint64_t kEmptyGraphBytes = 256 << 10;

}  // namespace

void Simulation::Write(const std::string& graph, const Command& command) {
  Server& server = dice_.From(servers_);
  std::optional<absl::Status> answer;
  const absl::Time end = world_.now + kPatience;
  // A failure that is on its way, or a queue of expiry writes, refuses a try.
  while (answer != absl::OkStatus()) {
    Require(world_.now < end, "writes succeed once faults stop",
            answer.value_or(absl::OkStatus()).ToString());
    if (answer) RunFor(absl::Milliseconds(100));
    answer.reset();
    server.Submit(graph, command, {},
                  [&](const absl::Status& status) { answer = status; });
    RunUntil([&] { return answer.has_value(); }, kPatience,
             "a write is answered");
  }
}

void Simulation::CheckProgress() {
  Trace("the faults stop");
  Heal();
  clients_act_ = false;
  RunUntil(
      [&] {
        StartServers();
        return std::all_of(servers_.begin(), servers_.end(),
                           [](Server& server) { return server.serving(); });
      },
      kPatience, "a server loads once faults stop");
  Write(kDefaultGraph, UpdateCommand());
  RunFor(absl::Seconds(2));
  for (Server& server : servers_) {
    RunUntil([&] { return server.open_requests() == 0; }, kPatience,
             "every request is answered");
    const Model head = ledger_.head();
    for (const auto& [id, graph] : head.graphs()) {
      bool ended = false;
      bool read = false;
      server.Read(
          graph.name, {.revision = id, .settled = true},
          [&, name = graph.name](const ReadView& view, const Model& model) {
            CheckWholeGraph(view, model.Find(name)->second.model);
            read = true;
          },
          [&] { ended = true; });
      RunUntil([&] { return ended; }, kPatience, "a graph settles");
      Require(read, "reads succeed once faults stop", graph.name);
    }
  }
  clients_act_ = true;
}

void Simulation::CheckSpaceReturns() {
  Trace("the graphs are emptied");
  clients_act_ = false;
  for (Server& server : servers_) {
    for (const auto& close : server.on_exit) close();
  }
  // Until then a snapshot keeps the history that the watchers had.
  RunFor(kWatchersReturnWithin + absl::Seconds(1));
  const Model before = ledger_.head();
  for (const auto& [id, graph] : before.graphs()) {
    if (id != kDefaultGraphId && dice_.OneIn(3)) {
      Write(graph.name, DropGraphCommand());
      continue;
    }
    while (!scene_.GraphNamed(graph.name).edges.empty())
      Write(graph.name,
            UpdateCommand{Scene::Drain(scene_.GraphNamed(graph.name), 2000),
                          {.overwrite = true}});
  }
  for (Server& server : servers_) {
    const State& state = server.database().state();
    // An idle server takes a snapshot once this much is logged.
    const uint64_t snapshots = state.journal->State().snapshots;
    for (uint64_t logged = 0; logged <= state.options.snapshot_after / 32;
         logged += Weight({}))
      Write(kDefaultGraph, UpdateCommand());
    RunUntil([&] { return state.journal->State().snapshots > snapshots; },
             kPatience, "snapshots complete once faults stop");
    RunUntil([&] { return world_.disk.bytes_used() <= kEmptyStoreBytes; },
             kPatience, "disk use follows the live graphs");
    RunUntil(
        [&] {
          return state.catalog.memory_bytes() <=
                 kEmptyGraphBytes * state.catalog.graphs().size();
        },
        kPatience, "memory follows the live graphs");
  }
}

}  // namespace vane::sim
