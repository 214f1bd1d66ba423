#include "tests/core/formats/reading.h"

#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/formats/file_reader.h"
#include "core/formats/values.h"
#include "core/limits.h"

namespace vane::formats {
namespace {

void Listen(Outcome* outcome, ReadOptions* options) {
  options->note = [outcome](absl::string_view note) {
    absl::StrAppend(&outcome->notes, note, "\n");
  };
  options->warn = [outcome](absl::string_view warning) {
    absl::StrAppend(&outcome->warnings, warning, "\n");
  };
}

void CheckBatch(const Edges& batch, size_t limit, const GraphOptions& graph) {
  const size_t size = batch.size();
  VANE_CHECK(size > 0 && size <= limit && batch.v.size() == size);
  VANE_CHECK(batch.u.named() == graph.text_ids);
  VANE_CHECK(batch.name_bytes() <= kMaxBatchNameBytes);
  VANE_CHECK(batch.remove.empty() || batch.remove.size() == size);
  VANE_CHECK(batch.times.empty() ||
             (graph.times && batch.times.size() == size));
  VANE_CHECK(batch.weights.empty() ||
             (graph.weights && batch.weights.size() == size));
}

void Drain(const absl::StatusOr<std::unique_ptr<EdgeReader>>& reader,
           size_t limit, const GraphOptions& graph, Outcome* outcome) {
  outcome->error = std::string(reader.status().message());
  if (!reader.ok()) return;
  Edges batch;
  absl::StatusOr<bool> more;
  while ((more = (*reader)->Next(limit, &batch)).value_or(false)) {
    CheckBatch(batch, limit, graph);
    absl::StrAppend(&outcome->updates, outcome->updates.empty() ? "" : " ",
                    Show(batch));
  }
  // The end, like an error, is final.
  VANE_CHECK((*reader)->Next(limit, &batch) == more && batch.empty());
  outcome->error = std::string(more.status().message());
  outcome->skipped = (*reader)->skipped_lines();
}

}  // namespace

Outcome ReadBytes(const std::string& path, absl::string_view bytes,
                  ReadOptions options, Delivery delivery) {
  return ReadInto({}, path, bytes, std::move(options), delivery);
}

Outcome ReadInto(const GraphOptions& graph, const std::string& path,
                 absl::string_view bytes, ReadOptions options,
                 Delivery delivery) {
  Outcome outcome;
  Listen(&outcome, &options);
  Load load{.options = std::move(options), .graph = graph};
  Input input{NewMemorySource(bytes, delivery.chunk), delivery.pipe};
  Drain(NewFileReader(std::move(input), path, &load), delivery.limit, graph,
        &outcome);
  return outcome;
}

Outcome ReadPaths(const std::vector<std::string>& paths, ReadOptions options,
                  const GraphOptions& graph) {
  Outcome outcome;
  Listen(&outcome, &options);
  Drain(EdgeReader::Open(paths, std::move(options), graph), Delivery().limit,
        graph, &outcome);
  return outcome;
}

std::string Show(const Edges& edges) {
  std::string text;
  for (size_t i = 0; i < edges.size(); ++i) {
    absl::StrAppend(&text, i > 0 ? " " : "", edges.removes(i) ? "!" : "",
                    PrintableName(edges.u[i].Text()), "-",
                    PrintableName(edges.v[i].Text()));
    if (edges.removes(i)) continue;
    if (!edges.times.empty())
      absl::StrAppend(&text, "@", FormatTime(edges.times[i]));
    if (!edges.weights.empty()) {
      absl::StrAppend(&text, "*", FormatWeight(edges.weights[i]));
    }
  }
  return text;
}

}  // namespace vane::formats
