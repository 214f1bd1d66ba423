// The part of stream.h that reads files. It is apart so that a program that
// only generates its input does not link the readers.

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/lab/stream.h"
#include "core/limits.h"

namespace vane {

absl::StatusOr<Batch> LoadUpdates(const std::string& path,
                                  const ReadOptions& options) {
  VANE_ASSIGN_OR_RETURN(const auto reader, Reader::Open(path, options));
  Batch updates;
  Batch part;
  while (true) {
    VANE_ASSIGN_OR_RETURN(const bool more, reader->Next(kMaxBatch, &part));
    if (!more) return updates;
    if (updates.size() + part.size() > kMaxUpdates) {
      return absl::OutOfRangeError(absl::StrCat(
          path, ": more than the limit of ", kMaxUpdates, " updates"));
    }
    updates.Append(part.view());
  }
}

}  // namespace vane
