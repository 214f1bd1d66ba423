#ifndef VANE_TESTS_SIM_CONTENTION_STAGE_H_
#define VANE_TESTS_SIM_CONTENTION_STAGE_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "server/db/database.h"
#include "tests/sim/clients.h"
#include "tests/sim/machine.h"

namespace vane::sim {

// One application's graphs, and another's.
inline constexpr char kBusyGraph[] = "busy";
inline constexpr char kQuietGraph[] = "quiet";
inline constexpr char kExpiringGraph[] = "expiring";
inline constexpr Micros kExpiringTtl = 100'000;
// The busy graph starts as a star around each of the first few of these.
inline constexpr uint64_t kBusyVertices = 3000;

// A Database with no faults, on a clock that charges for its work: for each
// edge that comes or goes, and for each item that a long read answers. So a
// long stretch of work takes long, whether or not it looks at the clock.
class Stage {
 public:
  explicit Stage(uint64_t seed);
  ~Stage();

  Database& database() { return *database_; }
  const State& state() const { return database_->state(); }
  absl::Time now() const { return world_.now; }
  Micros wall() const { return machine_.wall(); }
  void Charge(absl::Duration time) { world_.now += time; }
  // Runs the loop for a turn, or lets up to a millisecond pass.
  void Step();
  // Submits a write that must succeed, and waits for it.
  void Write(const std::string& graph, Command command);

  // The busy graph's id for a number. Names are long.
  EdgeModel::Id BusyId(uint64_t number) const;
  void AddBusyPair(uint64_t u, uint64_t v, bool remove, Edges* edges) const;

 private:
  class Clock;
  class SlowJournal;

  World world_;
  Machine machine_{&world_};

 public:
  Dice& dice = world_.dice;
  const absl::Duration edge_time;
  const absl::Duration sync_time;
  const size_t batch;
  GraphOptions busy_options;
  DatabaseOptions options;

  // What the clients hold, by their own count: the memory that their open
  // questions may need, and how many watchers have each message.
  uint64_t analysis_bytes = 0;
  std::map<const std::string*, int> held_messages;
  // The growth that was booked for all the writes that entered the journal.
  uint64_t growth_booked = 0;

 private:
  std::unique_ptr<Clock> clock_;
  SlowJournal* journal_ = nullptr;
  std::optional<Database> database_;
};

// The clients of the busy graph, who take all that they can: bullies.cc
std::unique_ptr<Client> MakeLoader(Stage* stage, uint64_t stream);
std::unique_ptr<Client> MakeLongReader(Stage* stage);
std::unique_ptr<Client> MakeHubDeleter(Stage* stage);
std::unique_ptr<Client> MakeAnalysisAsker(Stage* stage);
std::unique_ptr<Client> MakeWatchers(Stage* stage, size_t count);

// Runs a mix of them that the seed picks, beside a client of the other graphs.
// It ends the process if that one waits too long, or if more memory is held
// than the limit allows: contention.cc
void RunContention(uint64_t seed);

}  // namespace vane::sim

#endif  // VANE_TESTS_SIM_CONTENTION_STAGE_H_
