#ifndef VANE_TESTS_BENCH_QUESTIONS_H_
#define VANE_TESTS_BENCH_QUESTIONS_H_

#include <sys/types.h>

#include <cstdint>
#include <ctime>
#include <string>
#include <vector>

#include "client/client.h"
#include "core/base/check.h"
#include "tests/bench/measures.h"

// Questions asked of a server that has loaded a workload with random ids. The
// peers get its dense ids, and every answer is compared with theirs.
namespace vane {

// questions.cc. With `paths`, also shortest paths between random pairs.
Figures MeasureQuestions(const Workload& dense, const std::string& server,
                         pid_t server_pid, bool paths);
// Announces that it has begun, and asks again and again until stdin is closed.
Figures KeepAsking(const Workload& random, const std::string& server,
                   const std::string& question);

// suggestions.cc. Redis must be empty.
Figures MeasureSuggestions(const Workload& dense, const std::string& server,
                           pid_t server_pid, int redis_port, pid_t redis_pid);

// cycles.cc. The server must be empty.
Figures MeasureCycleChecks(uint64_t count, const std::string& server);

inline GraphClient ConnectToGraph(const std::string& server) {
  return Client::Create({.servers = {server}}).value().Graph(kDefaultGraph);
}

// Adds the figures `name` and `name`_cpu: the median time of `action`, and the
// processor time that it took here and in the process `server`, if not 0.
template <typename Action>
void TimeBoth(const std::string& name, pid_t server, int rounds,
              Figures* figures, Action action) {
  const auto processor_time = [](pid_t process) {
    clockid_t clock = 0;
    timespec time = {};
    VANE_CHECK(clock_getcpuclockid(process, &clock) == 0 &&
               clock_gettime(clock, &time) == 0);
    return absl::ToDoubleSeconds(absl::DurationFromTimespec(time));
  };
  const auto used = [&] {
    return processor_time(0) + (server != 0 ? processor_time(server) : 0);
  };
  std::vector<double> wall;
  std::vector<double> cpu;
  for (int round = 0; round < rounds; ++round) {
    const double before = used();
    wall.push_back(Time(action));
    cpu.push_back(used() - before);
  }
  (*figures)[name] = Quantile(wall, 0.5);
  (*figures)[name + "_cpu"] = Quantile(cpu, 0.5);
}

}  // namespace vane

#endif  // VANE_TESTS_BENCH_QUESTIONS_H_
