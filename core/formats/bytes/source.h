#ifndef VANE_CORE_FORMATS_BYTES_SOURCE_H_
#define VANE_CORE_FORMATS_BYTES_SOURCE_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace vane::formats {

// A stream of bytes: a file, or a stage that decodes another source.
class Source {
 public:
  virtual ~Source() = default;

  // The next bytes, at most kBlockBytes and valid until the next call. Waits
  // only until there are some. Empty at the end.
  virtual absl::StatusOr<absl::string_view> Read() = 0;

  // Whether a pipe gets bytes, or ends, within `time`.
  virtual bool StirsWithin(absl::Duration /*time*/) { return false; }
};

// Is told the size of each block that comes out of a decompressor, and can end
// the reading with an error. A few bytes of input may hold hours of work.
using Decompressed = std::function<absl::Status(size_t bytes)>;

struct Input {
  std::unique_ptr<Source> source;
  bool may_wait = false;      // A pipe or a terminal.
  Decompressed decompressed;  // Optional.
};

// "-" is standard input.
absl::StatusOr<Input> OpenInput(const std::string& path);
// Takes over `fd`.
absl::StatusOr<Input> InputOf(int fd);

// Borrows `bytes`, and gives `chunk` of them at a time.
std::unique_ptr<Source> NewMemorySource(absl::string_view bytes, size_t chunk);

// Lets a stage see how a source starts without using that up.
class PeekedSource : public Source {
 public:
  // Waits for enough bytes to tell any signature, but not past a line's end, or
  // for all of an XML declaration.
  static absl::StatusOr<std::unique_ptr<PeekedSource>> Open(
      std::unique_ptr<Source> source);

  absl::string_view start() const { return start_; }
  absl::StatusOr<absl::string_view> Read() override;

 private:
  std::unique_ptr<Source> rest_;
  bool ended_ = false;  // `start_` is everything.
  std::string start_;
  size_t served_ = 0;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_BYTES_SOURCE_H_
