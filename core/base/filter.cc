#include "core/base/filter.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "core/base/status_macros.h"

namespace vane {
namespace {

absl::Status SpawnAndWait(FilterProgram& program, int input, int output) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  std::vector<char*> arguments(program.command.size() + 1);
  for (size_t i = 0; i < program.command.size(); ++i)
    arguments[i] = program.command[i].data();
  pid_t child = 0;
  const int error = posix_spawnp(&child, program.command[0].c_str(), &actions,
                                 nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return absl::FailedPreconditionError(program.if_missing);
  if (error != 0)
    return absl::ErrnoToStatus(error, "cannot start " + program.command[0]);
  int ending = 0;
  TEMP_FAILURE_RETRY(waitpid(child, &ending, 0));
  return ending == 0 ? absl::OkStatus()
                     : absl::InternalError(program.if_failed);
}

}  // namespace

absl::StatusOr<std::string> RunFilter(FilterProgram program,
                                      absl::string_view input) {
  // Files, unlike pipes, cannot fill up and leave each side waiting.
  using TemporaryFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  const TemporaryFile in(std::tmpfile(), std::fclose);
  const TemporaryFile out(std::tmpfile(), std::fclose);
  if (in == nullptr || out == nullptr ||
      std::fwrite(input.data(), 1, input.size(), in.get()) != input.size() ||
      std::fseek(in.get(), 0, SEEK_SET) != 0) {
    return absl::ErrnoToStatus(errno, "cannot write a temporary file");
  }
  VANE_RETURN_IF_ERROR(
      SpawnAndWait(program, fileno(in.get()), fileno(out.get())));

  std::rewind(out.get());
  std::string text;
  std::array<char, 4096> chunk;
  while (const size_t count =
             std::fread(chunk.data(), 1, chunk.size(), out.get())) {
    text.append(chunk.data(), count);
  }
  if (std::ferror(out.get()) != 0)
    return absl::ErrnoToStatus(
        errno, "cannot read the output of " + program.command[0]);
  return text;
}

}  // namespace vane
