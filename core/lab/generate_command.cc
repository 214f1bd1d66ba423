// The `generate` subcommand: a random graph, as inserts or a sliding window.

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/lab/commands.h"
#include "core/lab/files.h"
#include "core/lab/save.h"
#include "core/lab/stream.h"
#include "core/lab/usage.h"

namespace vane {

absl::Status GenerateCommand::Run() const {
  VANE_RETURN_IF_ERROR(CheckFormat(
      output, format, window == 0 ? Content::kEdges : Content::kUpdates));
  if (output != "-") VANE_RETURN_IF_ERROR(CheckOutputs({output}, {}));
  const absl::StatusOr<Batch> edges = Generate(recipe);
  if (absl::IsInvalidArgument(edges.status())) {
    return AsUsageError(edges.status());
  }
  VANE_RETURN_IF_ERROR(edges.status());

  if (window == 0) return SaveUpdates(output, format, edges->view());
  if (window >= edges->size()) {
    Note(absl::StrCat("the window holds all ", edges->size(),
                      " edges, so none is deleted"));
  }
  return SaveUpdates(output, "seq",
                     SlidingWindow(edges->view(), window).view());
}

}  // namespace vane
