#include "core/lab/gnuplot.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

absl::Status RunProgram(int input, int output) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  std::string program = "gnuplot";
  std::string flag = "--default-settings";
  const std::array<char*, 3> arguments = {program.data(), flag.data(), nullptr};
  pid_t child = 0;
  const int error = posix_spawnp(&child, program.c_str(), &actions, nullptr,
                                 arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) {
    return absl::FailedPreconditionError(
        "plots need gnuplot on the PATH; on Debian, install gnuplot-nox");
  }
  if (error != 0) return absl::ErrnoToStatus(error, "cannot start gnuplot");
  int ending = 0;
  TEMP_FAILURE_RETRY(waitpid(child, &ending, 0));
  if (ending == 0) return absl::OkStatus();
  return absl::InternalError("gnuplot failed; plots need version 5 or later");
}

}  // namespace

// Inside single quotes gnuplot expands no escape, backquote or macro. Doubling
// is its rule for a quote, but its scanner misreads that at a string's start,
// so a quote is joined on in double quotes instead.
std::string GnuplotText(absl::string_view text) {
  std::string literal = "'";
  for (const char c : text) {
    if (c == '\'') {
      absl::StrAppend(&literal, R"('."\047".')");
    } else {
      literal.push_back(absl::ascii_iscntrl(c) ? ' ' : c);
    }
  }
  return literal + "'";
}

absl::StatusOr<std::string> RunGnuplot(absl::string_view script) {
  // Files, unlike pipes, cannot fill up and leave each side waiting.
  const File input(std::tmpfile(), std::fclose);
  const File output(std::tmpfile(), std::fclose);
  if (input == nullptr || output == nullptr ||
      std::fwrite(script.data(), 1, script.size(), input.get()) !=
          script.size() ||
      std::fseek(input.get(), 0, SEEK_SET) != 0) {
    return absl::ErrnoToStatus(errno, "cannot write a temporary file");
  }
  VANE_RETURN_IF_ERROR(RunProgram(fileno(input.get()), fileno(output.get())));

  std::rewind(output.get());
  std::string text;
  std::array<char, 4096> chunk;
  while (const size_t count =
             std::fread(chunk.data(), 1, chunk.size(), output.get())) {
    text.append(chunk.data(), count);
  }
  if (std::ferror(output.get()) != 0) {
    return absl::ErrnoToStatus(errno, "cannot read gnuplot's output");
  }
  return text;
}

}  // namespace vane
