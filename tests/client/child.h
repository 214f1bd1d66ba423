#ifndef VANE_TESTS_CLIENT_CHILD_H_
#define VANE_TESTS_CLIENT_CHILD_H_

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "core/base/check.h"

namespace vane {

// A program that runs while this object lives, and never outlives this process.
class Child {
 public:
  explicit Child(std::vector<std::string> command) {
    std::vector<char*> arguments(command.size() + 1);
    for (size_t i = 0; i < command.size(); ++i)
      arguments[i] = command[i].data();
    int ends[2];
    VANE_CHECK(pipe(ends) == 0);
    pid_ = vfork();  // NOLINT: fork would run gRPC's handlers and copy page
                     // tables.
    if (pid_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      dup2(ends[1], STDOUT_FILENO);
      execvp(arguments[0], arguments.data());
      _exit(127);
    }
    close(ends[1]);
    output_ = fdopen(ends[0], "r");
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    kill(pid_, SIGKILL);
    waitpid(pid_, nullptr, 0);
    std::fclose(output_);
  }

  pid_t pid() const { return pid_; }
  // Waits for a server's "listening on HOST:PORT".
  std::string Address() {
    char line[256] = "";
    VANE_CHECK(std::fgets(line, sizeof(line), output_) != nullptr);
    const std::string text(absl::StripAsciiWhitespace(line));
    return text.substr(text.rfind(' ') + 1);
  }

 private:
  pid_t pid_;
  FILE* output_;
};

}  // namespace vane

#endif  // VANE_TESTS_CLIENT_CHILD_H_
