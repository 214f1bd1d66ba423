#ifndef VANE_CORE_FORMATS_BYTES_OUTPUT_H_
#define VANE_CORE_FORMATS_BYTES_OUTPUT_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/formats/bytes/source.h"

namespace vane::formats {

// Where a writer's bytes go. Unbuffered.
class Output {
 public:
  virtual ~Output() = default;
  virtual absl::Status Write(absl::string_view bytes) = 0;
  // The last call. Without it, a regular file is left as it was before.
  virtual absl::Status Commit() = 0;
};

// "-" is standard output. Compresses as the path's extension says.
absl::StatusOr<std::unique_ptr<Output>> OpenOutput(const std::string& path);

// Holds bytes in a nameless file under $TMPDIR until they are needed.
class Spool {
 public:
  Spool() = default;
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  absl::Status Write(absl::string_view bytes);
  absl::Status CopyFrom(Source* source);
  // Each of these ends the writing, and reads from the start.
  absl::Status CopyTo(Output* output);
  absl::StatusOr<Input> Reopen();

 private:
  int fd_ = -1;  // Opened by the first Write.
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_BYTES_OUTPUT_H_
