#include "tests/sim/simulation.h"

#include <algorithm>

#include "core/orient/spec.h"

namespace vane::sim {

Simulation::Simulation(uint64_t seed) : world_(seed) {
  scene_.large = dice_.OneIn(25);
  scene_.named_graphs = scene_.large ? 1 : dice_.Of({0, 1, 2, 4});
  limits_memory_ = !scene_.large && dice_.OneIn(6);
  if (dice_.OneIn(4)) {
    shared_store_ = std::make_unique<SharedStore>(&world_, &ledger_);
    for (const char* name : {"a", "b"})
      servers_.emplace_back(&world_, &ledger_, shared_store_.get(), name)
          .machine()
          .StepWallClock(static_cast<Micros>(dice_.Below(3'000'000)));
  } else {
    disk_store_ = std::make_unique<DiskStore>(
        &world_, &ledger_, absl::Milliseconds(dice_.Of({0, 0, 0, 20, 500})));
    servers_.emplace_back(&world_, &ledger_, disk_store_.get(), "server");
    if (dice_.OneIn(3)) {
      disk_store_->WriteFormat1();
      migrating_at_ = ledger_.revision();
    }
  }
  audited_loads_.resize(servers_.size());
  for (Server& server : servers_) scene_.servers.push_back(&server);
  for (uint64_t i = 1 + dice_.Below(4); i > 0; --i)
    clients_.push_back(MakeWriter(&scene_, dice_.OneIn(4) ? 0 : i));
  for (uint64_t i = 1 + dice_.Below(2); i > 0; --i) {
    clients_.push_back(MakeReader(&scene_));
    clients_.push_back(MakeFollower(&scene_));
  }
  for (uint64_t i = scene_.large ? 0 : dice_.Below(3); i > 0; --i)
    clients_.push_back(MakeRankWatcher(&scene_));
  world_.disk.before = [this](SimDisk::Operation operation) {
    return BeforeDiskOperation(operation);
  };
}

void Simulation::Run() {
  for (uint64_t round = 4 + dice_.Below(scene_.large ? 6 : 20); round > 0;
       --round) {
    scene_.PickWorkload();
    PickPace();
    PlanFault();
    for (uint64_t i = dice_.Below(dice_.Of<uint64_t>({30, 300, 1000})); i > 0;
         --i) {
      StartServers();
      Step();
    }
    if (dice_.OneIn(3)) {
      clients_act_ = false;
      RunFor(dice_.UpTo(absl::Seconds(4)));
      clients_act_ = true;
    }
    if (planned_ == kKill || planned_ == kPowerCut) Strike();
    Reap();
    if (dice_.OneIn(2)) Heal();
    if (dice_.OneIn(10)) CheckProgress();
  }
  CheckProgress();
  CheckSpaceReturns();
  for (Server& server : servers_) StopCleanly(server);
  StartServers();
  CheckProgress();
  for (Server& server : servers_) server.Kill();
}

// Each start may have other flags.
DatabaseOptions Simulation::PickOptions() {
  DatabaseOptions options;
  if (dice_.OneIn(2))
    options.algorithm = std::string(dice_.From(Algorithms()).name);
  options.neighbor_index = !dice_.OneIn(4);
  options.history_bytes = dice_.Of<uint64_t>({2000, 30000, 64 << 20});
  options.snapshot_after = dice_.Of<uint64_t>({1, 100, 1000, 20000});
  if (limits_memory_) {
    options.max_memory_bytes = dice_.Of<uint64_t>({0, 40000, 100000, 300000});
    if (dice_.OneIn(3)) options.max_vertices = 30;
  }
  if (dice_.OneIn(8)) return options;
  const size_t scale = scene_.large ? 64 : 1;
  DatabaseLimits& limits = options.limits;
  limits.pairs_per_slice = scale * dice_.Of<size_t>({1, 4, 16});
  limits.edges_per_scan_slice = scale * dice_.Of<size_t>({1, 5, 50});
  limits.chunk_edges = scale * dice_.Of<size_t>({8, 40, 1000});
  limits.ranking_slice =
      static_cast<int64_t>(scale * dice_.Of<size_t>({8, 100, 10000}));
  limits.pairs_per_ranking_slice = dice_.Of<size_t>({1, 32});
  limits.pending_pause = scale * dice_.Of<size_t>({50, 400, 100000});
  limits.pending_limit = 2 * limits.pending_pause;
  limits.waiters = dice_.Of<size_t>({2, 8, 100});
  limits.feed_message_bytes = scale * dice_.Of<size_t>({100, 1000, 100000});
  limits.small_feed_message_bytes = scale * 100;
  limits.buffer_floor_bytes = scale * dice_.Of<size_t>({4000, 4 << 20});
  limits.scan_backlog_bytes = scale * dice_.Of<size_t>({64, 2000, 1 << 20});
  return options;
}

void Simulation::PickPace() {
  world_.look_time = absl::Microseconds(dice_.Of({5, 100, 600}));
  for (uint64_t* share : {&client_share_, &loop_share_, &worker_share_})
    *share = dice_.Of<uint64_t>({1, 3, 8});
}

void Simulation::StartServers() {
  for (Server& server : servers_) {
    if (server.running()) continue;
    failures_at_start_ = world_.disk.failed_syncs + world_.disk.other_failures;
    server.Start(PickOptions());
  }
}

void Simulation::RunLoopOrClient() {
  if (clients_act_ && dice_.Below(client_share_ + loop_share_) < client_share_)
    return dice_.From(clients_)->Act();
  Server& server = dice_.From(servers_);
  if (server.next_turn() <= world_.now) server.RunTurn();
}

void Simulation::Step() {
  absl::Time due = kWhenWoken;
  for (Server& server : servers_)
    due = std::min(
        {due, server.next_turn(), server.machine().next_worker_step()});
  if (shared_store_ != nullptr && shared_store_->has_entries_in_flight())
    due = kAtOnce;
  if (due > world_.now)
    world_.now = std::min(
        due,
        world_.now + dice_.UpTo(absl::Milliseconds(clients_act_ ? 4 : 100)));

  if (dice_.Below(client_share_ + loop_share_ + worker_share_) <
      worker_share_) {
    if (shared_store_ != nullptr) shared_store_->Deliver();
    in_worker_ = true;
    dice_.From(servers_).machine().RunWorkers();
    in_worker_ = false;
  } else {
    RunLoopOrClient();
  }
  Reap();

  for (size_t i = 0; i < servers_.size(); ++i) {
    Server& server = servers_[i];
    if (!server.serving()) continue;
    has_loaded_ = true;
    if (disk_store_ != nullptr) disk_store_->NoteRunning();
    if (std::exchange(audited_loads_[i], server.loads()) != server.loads())
      Audit(server);
  }
}

void Simulation::RunUntil(const std::function<bool()>& done,
                          absl::Duration limit, const char* promise) {
  for (const absl::Time end = world_.now + limit; !done(); Step())
    Require(world_.now < end, promise, "not within ",
            absl::FormatDuration(limit));
}

void Simulation::RunFor(absl::Duration time) {
  for (const absl::Time end = world_.now + time; world_.now < end;) Step();
}

void Simulation::Audit(Server& server) {
  server.Read("", {.scope = Need::kAllGraphs}, CheckGraphList);
  for (const auto& [id, graph] : ledger_.head().graphs())
    server.Read(graph.name, {},
                [name = graph.name](const ReadView& view, const Model& model) {
                  CheckWholeGraph(view, model.Find(name)->second.model);
                });
}

}  // namespace vane::sim
