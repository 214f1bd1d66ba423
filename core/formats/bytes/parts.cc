#include "core/formats/bytes/parts.h"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <system_error>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"

namespace vane::formats {
namespace {

// Hadoop and Spark start such names with _ or a dot. KONECT has meta.* and
// ent.* beside a graph.
bool IsBesideData(absl::string_view name) {
  for (absl::string_view start :
       {"_", ".", "~$", "readme", "license", "meta.", "ent.", "manifest"}) {
    if (absl::StartsWithIgnoreCase(name, start)) return true;
  }
  for (absl::string_view end :
       {".crc", ".md5", ".sha1", ".sha256", "sums", ".md", "~", "_$folder$"}) {
    if (absl::EndsWithIgnoreCase(name, end)) return true;
  }
  return false;
}

absl::Status ListFolder(const std::string& folder,
                        std::vector<std::string>* parts) {
  const size_t before = parts->size();
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end;
       !error && entry != end; entry.increment(error)) {
    if (IsBesideData(entry->path().filename().string())) {
      entry.disable_recursion_pending();
    } else if (std::error_code unknown; !entry->is_directory(unknown)) {
      parts->push_back(entry->path());
    } else if (entry->is_symlink(unknown)) {
      return Invalid(ShowPath(entry->path().string()),
                     " is a link to a directory; name it by itself");
    }
    if (parts->size() > kMaxParts) {
      return Invalid("there are more than ", kMaxParts,
                     " files; load them in turns");
    }
  }
  if (error) return Invalid("cannot list the directory: ", error.message());
  if (parts->size() == before) {
    return Invalid("this directory holds no file to read");
  }
  // The order matters to deletes, and part-10 follows part-9.
  std::sort(parts->begin() + static_cast<ptrdiff_t>(before), parts->end(),
            [](const std::string& a, const std::string& b) {
              return strverscmp(a.c_str(), b.c_str()) < 0;
            });
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<std::string>> ListParts(
    const std::vector<std::string>& paths) {
  std::vector<std::string> parts;
  for (const std::string& path : paths) {
    std::error_code unknown;
    if (path != "-" && std::filesystem::is_directory(path, unknown)) {
      VANE_RETURN_IF_ERROR(Within(ShowPath(path), ListFolder(path, &parts)));
    } else {
      parts.push_back(path);
    }
  }
  for (const std::string& part : parts) {
    if (part != "-" && access(part.c_str(), R_OK) != 0) {
      const absl::Status status = SystemError("open");
      return Within(ShowPath(part), status);
    }
  }
  return parts;
}

}  // namespace vane::formats
