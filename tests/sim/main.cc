// Runs simulations, each in a process of its own, so that a crash or a hang
// names its seed as a broken promise does.

#include <sys/wait.h>
#include <unistd.h>

#include <cinttypes>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"
#include "core/base/check.h"
#include "core/base/process.h"
#include "server/ops/log.h"
#include "tests/sim/contention/stage.h"
#include "tests/sim/simulation.h"

namespace vane {
namespace {

std::mt19937_64 hash_seeds;

}  // namespace

// The linker takes this in place of the library's, so that hash tables are laid
// out alike in every run of a seed.
uint64_t RandomId() { return hash_seeds(); }

namespace sim {
namespace {

constexpr unsigned kSecondsBeforeHang = 300;
// One seed in this many is a run of greedy clients instead of faults.
constexpr uint64_t kSeedsPerContention = 10;
constexpr char kUsage[] =
    "usage: simulate --seconds=N [--first=SEED]   one seed after another\n"
    "       simulate --seed=SEED [--trace]        one seed again\n";

// Adds the run's counts to Counts(). Nothing if it fails, and else its digest.
std::optional<uint64_t> RunInChild(uint64_t seed) {
  int ends[2];
  VANE_CHECK(pipe(ends) == 0);
  std::fflush(nullptr);
  const pid_t child = fork();
  VANE_CHECK(child >= 0);
  if (child == 0) {
    alarm(kSecondsBeforeHang);
    hash_seeds.seed(seed);
    Counts().clear();
    seed % kSeedsPerContention == 0 ? RunContention(seed)
                                    : Simulation(seed).Run();
    dprintf(ends[1], "%" PRIu64 "\n", StoryDigest());
    for (const auto& [name, count] : Counts())
      dprintf(ends[1], "%" PRIu64 " %s\n", count, name.c_str());
    std::exit(0);
  }
  close(ends[1]);
  FILE* report = fdopen(ends[0], "r");
  uint64_t digest = 0;
  const bool reported = std::fscanf(report, "%" SCNu64, &digest) == 1;
  char name[100];
  for (uint64_t count = 0;
       std::fscanf(report, "%" SCNu64 " %99[^\n]", &count, name) == 2;)
    Counts()[name] += count;
  std::fclose(report);
  int status = 0;
  VANE_CHECK(waitpid(child, &status, 0) == child);
  if (WIFSIGNALED(status))
    std::printf("ended by signal %d\n", WTERMSIG(status));
  if (!reported || status != 0) return std::nullopt;
  return digest;
}

void PrintCounts(uint64_t seeds) {
  uint64_t faults = 0;
  for (const auto& [name, count] : Counts()) {
    std::printf("%10" PRIu64 "  %s\n", count, name.c_str());
    if (absl::StartsWith(name, "fault:")) faults += count;
  }
  std::printf("passed %" PRIu64 " faults in %" PRIu64 " seeds\n", faults,
              seeds);
}

int Main(int argc, char** argv) {
  uint64_t seconds = 0;
  uint64_t first = 1;
  for (int i = 1; i < argc; ++i) {
    absl::string_view flag = argv[i];
    if (flag == "--trace") {
      tracing = true;
    } else if (uint64_t* value = absl::ConsumePrefix(&flag, "--seconds=")
                                     ? &seconds
                                 : absl::ConsumePrefix(&flag, "--seed=") ||
                                         absl::ConsumePrefix(&flag, "--first=")
                                     ? &first
                                     : nullptr;
               value == nullptr || !absl::SimpleAtoi(flag, value)) {
      std::fputs(kUsage, stderr);
      return 2;
    }
  }
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  StartLogging(tracing ? "debug" : "off", false);

  const absl::Time start = absl::Now();
  uint64_t seed = first;
  do {
    const std::optional<uint64_t> digest = RunInChild(seed);
    if (!digest) {
      std::printf("seed %" PRIu64
                  " failed after %.1f s. To replay it:\n"
                  "  %s --seed=%" PRIu64 " --trace\n",
                  seed, absl::ToDoubleSeconds(absl::Now() - start), argv[0],
                  seed);
      return 1;
    }
    if (seconds == 0) std::printf("digest %016" PRIx64 "\n", *digest);
    ++seed;
  } while (absl::Now() - start < absl::Seconds(seconds));
  PrintCounts(seed - first);
  return 0;
}

}  // namespace
}  // namespace sim
}  // namespace vane

int main(int argc, char** argv) { return vane::sim::Main(argc, argv); }
