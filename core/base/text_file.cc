#include "core/base/text_file.h"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace vane {

absl::StatusOr<std::string> ReadTextFile(const std::string& path) {
  constexpr size_t kMaxBytes = 1 << 20;
  const std::unique_ptr<FILE, int (*)(FILE*)> file(fopen(path.c_str(), "re"),
                                                   fclose);
  std::string text(kMaxBytes + 1, '\0');
  if (file != nullptr)
    text.resize(fread(text.data(), 1, text.size(), file.get()));
  if (file == nullptr || ferror(file.get()) != 0)
    return absl::InvalidArgumentError(
        absl::StrCat("cannot read ", path, ": ", strerror(errno)));
  if (text.size() > kMaxBytes)
    return absl::InvalidArgumentError(absl::StrCat(path, " is over 1 MiB"));
  return std::string(absl::StripPrefix(text, "\xef\xbb\xbf"));
}

}  // namespace vane
