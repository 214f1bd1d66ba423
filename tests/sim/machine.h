#ifndef VANE_TESTS_SIM_MACHINE_H_
#define VANE_TESTS_SIM_MACHINE_H_

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "server/journal/environment.h"
#include "tests/sim/disk.h"

namespace vane::sim {

// What the machines of one run share.
struct World {
  explicit World(uint64_t seed) : dice(seed) {}

  Dice dice;
  SimDisk disk{&dice};
  absl::Time now = absl::UnixEpoch();
  // Each look at a clock takes up to this long, so budgets end anywhere.
  absl::Duration look_time = absl::Microseconds(100);
};

// One server's environment. Its workers run only when they are told to.
class Machine final : public Environment {
 public:
  explicit Machine(World* world) : world_(*world) {}

  absl::Time SteadyNow() override {
    return world_.now += world_.dice.UpTo(world_.look_time);
  }
  Micros WallNow() override {
    SteadyNow();
    latest_wall_ = std::max(latest_wall_, wall());
    return last_wall_ = wall();
  }
  uint64_t Random() override { return world_.dice.engine()(); }
  FileSystem& files() override { return world_.disk; }
  std::unique_ptr<Worker> StartWorker(Worker::Step step) override {
    return std::make_unique<SimWorker>(&workers_, std::move(step));
  }

  Micros wall() const { return absl::ToUnixMicros(world_.now) + wall_offset_; }
  void StepWallClock(Micros by) { wall_offset_ += by; }
  // The last reading that the server has taken, and the highest.
  Micros last_wall() const { return last_wall_; }
  Micros latest_wall() const { return latest_wall_; }

  absl::Time next_worker_step() const {
    absl::Time due = kWhenWoken;
    for (const SimWorker* worker : workers_) due = std::min(due, worker->due);
    return due;
  }
  // Gives a step to each worker that is due.
  void RunWorkers() {
    for (SimWorker* worker : workers_) {
      if (worker->due > world_.now) continue;
      worker->due = kWhenWoken;
      const absl::Time next = worker->step();
      worker->due = std::min(worker->due, next);
    }
  }

 private:
  struct SimWorker final : Worker {
    SimWorker(std::vector<SimWorker*>* all, Step step)
        : all(*all), step(std::move(step)) {
      all->push_back(this);
    }
    ~SimWorker() override { std::erase(all, this); }
    void Wake() override { due = kAtOnce; }

    std::vector<SimWorker*>& all;
    const Step step;
    absl::Time due = kWhenWoken;
  };

  World& world_;
  std::vector<SimWorker*> workers_;
  Micros wall_offset_ = 1'700'000'000'000'000;
  Micros last_wall_ = 0;
  Micros latest_wall_ = 0;
};

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_MACHINE_H_
