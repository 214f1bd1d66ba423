// What goes wrong in a run, and when.

#include <utility>

#include "tests/sim/simulation.h"

namespace vane::sim {
namespace {

void CountFault(const char* name) {
  Trace("fault: ", name);
  Count(absl::StrCat("fault: ", name));
}

}  // namespace

void Simulation::PlanFault() {
  Server& server = dice_.From(servers_);
  if (dice_.OneIn(6)) {
    CountFault("clock step");
    const auto most = dice_.Of<Micros>({100'000, 3'000'000, 3'600'000'000});
    server.machine().StepWallClock(static_cast<Micros>(dice_.Below(2 * most)) -
                                   most);
    server.NoteDisturbance();
  }
  if (disk_store_ != nullptr) {
    planned_ = dice_.Of({kKill, kKill, kPowerCut, kPowerCut, kPowerCut,
                         kFullDisk, kIoError, kFailedSync});
    countdown_ = dice_.Below(dice_.Of<uint64_t>({10, 100, 1000}));
  } else if (dice_.OneIn(3)) {
    CountFault("journal timeout");
    shared_store_->TimeOut();
  } else if (dice_.OneIn(3)) {
    CountFault("replica left behind");
    shared_store_->ForceReload();
  } else if (server.running() && dice_.OneIn(2)) {
    CountFault("kill");
    server.Kill();
  }
  if (server.running() && dice_.OneIn(8)) {
    CountFault("clean stop");
    StopCleanly(server);
  }
}

void Simulation::Strike() {
  Server& server = servers_.front();
  if (server.running() && !server.serving())
    Count(has_loaded_ || migrating_at_ > 0
              ? "faults during a recovery or a stop"
              : "faults during the first start");
  if (migrating_at_ > 0 && migrating_at_ == ledger_.revision())
    Count("faults during a migration");
  const Fault fault = std::exchange(planned_, kNone);
  if (fault == kFullDisk) {
    CountFault("full disk");
    world_.disk.full = true;
  } else if (fault == kIoError) {
    CountFault("I/O error");
    io_errors_ = dice_.Of<uint64_t>({1, 1, 3, 30});
  } else if (fault == kFailedSync) {
    CountFault("failed sync");
    sync_errors_ = dice_.Of<uint64_t>({1, 1, 2, 10});
  } else {
    CountFault(fault == kKill ? "kill" : "power cut");
    power_is_off_ = fault == kPowerCut;
    world_.disk.Halt();
  }
}

bool Simulation::BeforeDiskOperation(SimDisk::Operation operation) {
  const bool sync = operation == SimDisk::kSync;
  world_.now += dice_.UpTo(absl::Microseconds(sync ? 3000 : 10));
  if (in_worker_ && (sync || dice_.OneIn(16))) {
    for (uint64_t i = dice_.Below(sync ? 6 : 2); i > 0; --i) RunLoopOrClient();
  }
  if (planned_ != kNone && countdown_-- == 0) Strike();
  uint64_t& errors = sync ? sync_errors_ : io_errors_;
  if (errors == 0) return true;
  --errors;
  return false;
}

void Simulation::StopCleanly(Server& server) {
  const auto failures = [this] {
    return world_.disk.failed_syncs + world_.disk.other_failures;
  };
  const uint64_t before = failures();
  const bool had_loaded = server.serving();
  server.BeginStopping();
  for (uint64_t i = dice_.Below(30); i > 0 && server.running(); --i) Step();
  if (!server.running()) return;
  server.FinishStopping();
  if (disk_store_ != nullptr && !world_.disk.halted() && failures() == before &&
      had_loaded)
    disk_store_->NoteCleanStop();
  Reap();
}

void Simulation::Reap() {
  SimDisk& disk = world_.disk;
  for (Server& server : servers_) {
    if (!server.running()) continue;
    if (disk.halted()) {
      server.Kill();
    } else if (const absl::Status fault = server.database().fault();
               !fault.ok()) {
      const uint64_t failures =
          disk.failed_syncs + disk.other_failures - failures_at_start_;
      // A page that cannot be read at the second try counts as damage.
      Require(!absl::IsDataLoss(fault) || failures > 1,
              "no fault damages the store", fault.ToString());
      Require(failures > 0, "a server starts on a working disk",
              fault.ToString());
      Require(!disk.full || !has_loaded_ || !absl::IsResourceExhausted(fault),
              "a server starts on a full disk", fault.ToString());
      Count("failed starts");
      server.Kill();
    }
  }
  if (std::exchange(power_is_off_, false)) disk_store_->CutPower();
  disk.Resume();
}

void Simulation::Heal() {
  planned_ = kNone;
  io_errors_ = sync_errors_ = 0;
  world_.disk.full = false;
}

}  // namespace vane::sim
