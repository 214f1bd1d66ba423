#include "core/lab/files.h"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/lab/usage.h"

namespace vane {
namespace {

namespace fs = std::filesystem;

absl::Status CannotWrite(const std::string& path, int error) {
  return absl::ErrnoToStatus(error, absl::StrCat("cannot write ", path));
}

fs::path Resolve(const std::string& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

bool SameFile(const std::string& a, const std::string& b) {
  std::error_code ignored;
  if (fs::is_other(a, ignored)) return false;  // Such as /dev/null.
  return fs::equivalent(a, b, ignored) ||
         (!Resolve(a).empty() && Resolve(a) == Resolve(b));
}

absl::Status CheckWritable(const std::string& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return CannotWrite(path, EISDIR);
  if (access(path.c_str(), W_OK) == 0) return absl::OkStatus();
  if (errno != ENOENT) return CannotWrite(path, errno);
  const fs::path folder = fs::absolute(path, ignored).parent_path();
  if (access(folder.c_str(), W_OK) == 0) return absl::OkStatus();
  return CannotWrite(path, errno);
}

absl::Status Put(std::FILE* file, const std::string& name,
                 absl::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file) != text.size() ||
      std::fflush(file) != 0) {
    return CannotWrite(name, errno);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckInputs(const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) {
    if (input == "-" || access(input.c_str(), R_OK) == 0) continue;
    const int error = errno;
    return absl::ErrnoToStatus(error, absl::StrCat("cannot read ", input));
  }
  return absl::OkStatus();
}

absl::Status CheckOutputs(const std::vector<std::string>& outputs,
                          const std::vector<std::string>& inputs) {
  std::vector<std::string> taken = inputs;
  for (const std::string& output : outputs) {
    if (output.empty()) continue;
    if (output == "-") {
      return AsUsageError(absl::InvalidArgumentError(
          "standard output carries the result; name a file instead of '-'"));
    }
    for (const std::string& other : taken) {
      if (!SameFile(output, other)) continue;
      return AsUsageError(absl::InvalidArgumentError(absl::StrCat(
          "writing ", output, " would replace ", other, "; use another name")));
    }
    VANE_RETURN_IF_ERROR(CheckWritable(output));
    taken.push_back(output);
  }
  return absl::OkStatus();
}

absl::Status WriteText(const std::string& path, absl::string_view text) {
  std::FILE* file = std::fopen(path.c_str(), "we");
  if (file == nullptr) return CannotWrite(path, errno);
  absl::Status status = Put(file, path, text);
  if (std::fclose(file) != 0) status.Update(CannotWrite(path, errno));
  return status;
}

absl::Status Print(absl::string_view text) {
  return Put(stdout, "standard output", text);
}

void Note(absl::string_view message) {
  absl::FPrintF(stderr, "vane-lab: %s\n", message);
}

}  // namespace vane
