#ifndef VANE_TESTS_SIM_SIMULATION_H_
#define VANE_TESTS_SIM_SIMULATION_H_

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "tests/sim/clients.h"
#include "tests/sim/disk_store.h"
#include "tests/sim/shared_store.h"

namespace vane::sim {

// One run: a server on a disk, or two replicas on a shared log, with clients
// and faults that the seed picks. It ends the process if a promise is broken.
//
// The loop, the workers and the clients take turns on one thread. The loop and
// the clients also run in the middle of the disk's operations, as they would
// beside a real worker.
class Simulation {
 public:
  explicit Simulation(uint64_t seed);

  void Run();

 private:
  // simulation.cc
  DatabaseOptions PickOptions();
  void PickPace();
  void Step();
  void RunLoopOrClient();
  void RunUntil(const std::function<bool()>& done, absl::Duration limit,
                const char* promise);
  void RunFor(absl::Duration time);
  void StartServers();
  void Audit(Server& server);

  // faults.cc
  enum Fault { kNone, kKill, kPowerCut, kFullDisk, kIoError, kFailedSync };
  void PlanFault();
  void Strike();
  bool BeforeDiskOperation(SimDisk::Operation operation);
  void StopCleanly(Server& server);
  // Clears away a server that has died, or could not load.
  void Reap();
  void Heal();

  // progress.cc
  void CheckProgress();
  void CheckSpaceReturns();
  void Write(const std::string& graph, const Command& command);

  World world_;
  Dice& dice_ = world_.dice;
  Ledger ledger_;
  // One of these two.
  std::unique_ptr<DiskStore> disk_store_;
  std::unique_ptr<SharedStore> shared_store_;
  std::deque<Server> servers_;
  std::vector<int> audited_loads_;
  Scene scene_{world_, ledger_};
  std::vector<std::unique_ptr<Client>> clients_;

  bool clients_act_ = true;
  bool limits_memory_ = false;
  bool in_worker_ = false;
  // Relative chances of going next.
  uint64_t client_share_ = 1;
  uint64_t loop_share_ = 1;
  uint64_t worker_share_ = 1;

  // It strikes after this many more operations of the disk.
  Fault planned_ = kNone;
  uint64_t countdown_ = 0;
  // Errors go on for this many more operations of their kind.
  uint64_t io_errors_ = 0;
  uint64_t sync_errors_ = 0;
  bool power_is_off_ = false;
  bool has_loaded_ = false;
  uint64_t failures_at_start_ = 0;
  // Before the first commit to a store of format 1.
  uint64_t migrating_at_ = 0;
};

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_SIMULATION_H_
