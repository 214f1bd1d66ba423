#include "core/solve/child.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

// noexcept and _Exit: the child must never unwind into its parent's frames.
[[noreturn]] void Serve(
    pid_t parent, int pipe,
    absl::FunctionRef<std::vector<double>()> work) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) std::_Exit(EXIT_FAILURE);
  // COIN-OR prints some messages at any log level, and stdout is for results.
  dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
  const std::vector<double> values = work();
  std::FILE* out = fdopen(pipe, "w");
  const auto put = [out](double value) {
    return std::fwrite(&value, sizeof value, 1, out) == 1;
  };
  const bool sent = out != nullptr &&
                    std::all_of(values.begin(), values.end(), put) &&
                    std::fclose(out) == 0;
  std::_Exit(sent ? EXIT_SUCCESS : EXIT_FAILURE);
}

absl::Status ReadToEnd(int pipe, absl::Time deadline,
                       std::vector<double>* values) {
  constexpr size_t kChunkValues = 8192;
  size_t bytes = 0;
  while (true) {
    const absl::Duration left = deadline - absl::Now();
    if (left <= absl::ZeroDuration()) {
      return absl::DeadlineExceededError("the time limit was reached");
    }
    pollfd readable = {.fd = pipe, .events = POLLIN};
    const timespec wait = absl::ToTimespec(std::min(left, absl::Hours(1)));
    if (ppoll(&readable, 1, &wait, nullptr) <= 0) continue;
    values->resize(bytes / sizeof(double) + kChunkValues);
    const ssize_t count =
        read(pipe, reinterpret_cast<char*>(values->data()) + bytes,
             values->size() * sizeof(double) - bytes);
    if (count == 0) break;
    if (count > 0) {
      bytes += count;
    } else if (errno != EINTR) {
      return absl::ErrnoToStatus(errno, "cannot read the solver's answer");
    }
  }
  values->resize(bytes / sizeof(double));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<double>> RunInChild(
    absl::Time deadline, absl::FunctionRef<std::vector<double>()> work) {
  std::array<int, 2> ends;
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    return absl::ErrnoToStatus(errno, "cannot start the solver");
  }
  const absl::Cleanup close_reader = [&ends] { close(ends[0]); };
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) Serve(parent, ends[1], work);
  const int fork_error = errno;
  close(ends[1]);
  if (child < 0) {
    return absl::ErrnoToStatus(fork_error, "cannot start the solver");
  }

  std::vector<double> values;
  const absl::Status received = ReadToEnd(ends[0], deadline, &values);
  if (!received.ok()) kill(child, SIGKILL);
  int ending = 0;
  TEMP_FAILURE_RETRY(waitpid(child, &ending, 0));
  VANE_RETURN_IF_ERROR(received);
  if (ending != 0) {
    return absl::InternalError(absl::StrCat(
        "the solver ended without an answer (",
        WIFSIGNALED(ending) ? strsignal(WTERMSIG(ending)) : "it exited",
        "); it may have run out of memory"));
  }
  return values;
}

}  // namespace vane
