// The `replay` subcommand: one algorithm over one file.

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/lab/commands.h"
#include "core/lab/files.h"
#include "core/lab/replay.h"
#include "core/lab/report.h"
#include "core/lab/save.h"
#include "core/lab/stream.h"
#include "core/lab/usage.h"
#include "core/limits.h"

namespace vane {
namespace {

Batch CleanAndShuffle(Batch updates, uint64_t seed) {
  const size_t written = updates.size();
  Batch clean = Clean(std::move(updates));
  if (clean.size() < written) {
    Note(absl::StrCat("dropped ", written - clean.size(), " of ", written,
                      " updates before shuffling, as they change nothing"));
  }
  return Shuffle(std::move(clean), seed);
}

size_t SampleEvery(const ReplayCommand& command, size_t updates) {
  constexpr size_t kUsualSamples = 1000;
  if (command.trace.empty()) return 0;
  if (command.trace_every != 0) return command.trace_every;
  return updates / kUsualSamples + 1;
}

Batch Orientation(Engine* engine) {
  Batch arcs;
  Batch part;
  for (const auto scan = engine->OpenScan(); scan->Next(kMaxBatch, &part);) {
    arcs.Append(part.view());
  }
  return arcs;
}

}  // namespace

absl::Status ReplayCommand::Run() const {
  const auto created = Engine::Create(algorithm);
  if (!created.ok()) return AsUsageError(created.status());
  Engine* const engine = created->get();
  VANE_RETURN_IF_ERROR(
      CheckFormat(output, output_format, Content::kOrientation));
  VANE_RETURN_IF_ERROR(CheckOutputs({output, trace}, {file}));
  VANE_ASSIGN_OR_RETURN(Batch updates, LoadUpdates(file, read));
  if (shuffle) updates = CleanAndShuffle(std::move(updates), seed);

  const Replayed replayed =
      Replay(updates.view(), engine, SampleEvery(*this, updates.size()));
  const GraphStats stats = engine->Stats();
  absl::Status status =
      Print(FormatFields({{"algorithm", engine->algorithm()},
                          {"updates", uint64_t{updates.size()}},
                          {"vertices", stats.vertices},
                          {"edges", stats.edges},
                          {"max_out_degree", uint64_t{stats.max_out_degree}},
                          {"lower_bound", uint64_t{stats.lower_bound}},
                          {"flips", stats.flips},
                          {"memory_bytes", stats.memory_bytes},
                          {"seconds", replayed.seconds}},
                         json));
  if (!trace.empty()) status.Update(WriteText(trace, TraceCsv(replayed.trace)));
  if (!output.empty()) {
    status.Update(
        SaveUpdates(output, output_format, Orientation(engine).view()));
  }
  return status;
}

}  // namespace vane
