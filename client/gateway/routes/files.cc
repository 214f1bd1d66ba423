// Routes that read a file into a graph, and write a graph out.

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/repeat_warning.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/limits.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/reading.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/base/stopwatch.h"
#include "core/formats/edge_writer.h"
#include "core/limits.h"

namespace vane::gateway {
namespace {

// Passes each batch of the upload to `send`.
template <typename Send>
absl::Status SendBatches(Request& request, EdgeReader& reader, size_t size,
                         Send send) {
  for (Edges batch;;) {
    const absl::StatusOr<bool> more = reader.Next(size, &batch);
    if (!more.value_or(false)) return request.upload().Blame(more.status());
    VANE_RETURN_IF_ERROR(send(batch));
  }
}

absl::Status LoadStream(Request& request, EdgeReader& reader,
                        const PipelineOptions& options,
                        PipelineCounts* counts) {
  VANE_ASSIGN_OR_RETURN(const auto writer, request.graph().NewWriter(options));
  const absl::Status read =
      SendBatches(request, reader, 4 * options.batch_size,
                  [&](const Edges& batch) { return writer->AddEdges(batch); });
  absl::Status status = writer->Flush();
  status.Update(read);
  *counts = writer->counts();
  return status;
}

// A pipeline cuts its batches by the clock. Here they follow from the file
// alone and are numbered, so a repeat at any gateway skips those that were
// applied.
absl::Status LoadUnderKey(Request& request, EdgeReader& reader,
                          const GraphOptions& kind,
                          const PipelineOptions& options,
                          PipelineCounts* counts) {
  Edges edges;
  return SendBatches(request, reader, kMaxBatch / 4, [&](const Edges& batch) {
    edges.Clear();
    for (size_t i = 0; i < batch.size(); ++i) {
      if (kind.bipartite || batch.u[i] != batch.v[i]) edges.AddFrom(batch, i);
    }
    counts->self_loops += batch.size() - edges.size();
    request.AdvanceWriteKey();
    VANE_ASSIGN_OR_RETURN(const std::vector<Outcome> outcomes,
                          request.graph().Update(edges));
    counts->answered += outcomes.size();
    counts->inserted += std::ranges::count(outcomes, Outcome::kInserted);
    counts->deleted += std::ranges::count(outcomes, Outcome::kDeleted);
    counts->updated += std::ranges::count(outcomes, Outcome::kUpdated);
    counts->expired += std::ranges::count(outcomes, Outcome::kExpired);
    counts->too_old += std::ranges::count(outcomes, Outcome::kTooOld);
    return options.on_outcomes ? options.on_outcomes(edges, outcomes)
                               : absl::OkStatus();
  });
}

absl::StatusOr<Json> LoadFile(Request& request) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, request.Kind());
  Reading reading;
  VANE_RETURN_IF_ERROR(reading.SetOptions(request));
  // It reads the file twice, so the copy that it would make needs a limit.
  if (request.Get<bool>("strict") && !request.upload().spooled())
    VANE_RETURN_IF_ERROR(request.upload().Spool().status());
  VANE_ASSIGN_OR_RETURN(formats::Input input, request.upload().Open());
  size_t total = 0;
  input.decompressed = [&](size_t block) {
    total += block;
    return total <= kMaxUncheckedBytes ? absl::OkStatus()
                                       : request.http().StillWanted();
  };
  VANE_ASSIGN_OR_RETURN(const auto reader,
                        reading.Open(std::move(input), kind));

  PipelineOptions options;
  std::string repeated;  // Set on the pipeline's thread.
  if (kind.repeats == Repeats::kReplace && (kind.times || kind.weights)) {
    VANE_ASSIGN_OR_RETURN(const v1::StatsResponse stats,
                          request.graph().Stats());
    const auto keep = [&](absl::string_view text) {
      repeated = std::string(text);
    };
    options.on_outcomes = [warning = std::make_shared<RepeatWarning>(
                               kind.directed, stats.edges() == 0, keep)](
                              const Edges& updates,
                              absl::Span<const Outcome> outcomes) {
      warning->Check(updates, outcomes);
      return absl::OkStatus();
    };
  }
  const Stopwatch stopwatch;
  PipelineCounts counts;
  const absl::Status status =
      request.write_key()
          ? LoadUnderKey(request, *reader, kind, options, &counts)
          : LoadStream(request, *reader, options, &counts);
  if (!status.ok())
    return Reworded(status,
                    absl::StrCat(status.message(), " [", counts.answered,
                                 " updates were applied before this]"));
  if (!repeated.empty()) reading.Warn(repeated);
  if (counts.too_old > 0)
    reading.Warn(absl::StrCat(
        counts.too_old,
        " of the edges were too old for the graph's TTL, and were not stored"));
  const double seconds = stopwatch.seconds();
  Json json = {
      {"inserted", counts.inserted},
      {"deleted", counts.deleted},
      {"updated", counts.updated},
      {"unchanged", counts.answered - counts.inserted - counts.deleted -
                        counts.updated - counts.too_old - counts.expired},
      {"too_old", counts.too_old},
      {"expired", counts.expired},
      {"self_loops", counts.self_loops},
      {"bad_lines", reader->skipped_lines()},
      {"seconds", seconds},
      {"updates_per_second", static_cast<double>(counts.answered) / seconds}};
  json.update(reading.MessagesJson());
  return json;
}

class HttpOutput : public formats::Output {
 public:
  explicit HttpOutput(StreamedText* out) : out_(*out) {}

  absl::Status Write(absl::string_view bytes) override {
    absl::StrAppend(&out_.text(), bytes);
    return out_.SendSome();
  }
  absl::Status Commit() override { return out_.End(); }

 private:
  StreamedText& out_;
};

absl::Status ExportJson(Request& request) {
  StreamedText out(&request.http(), kJsonType);
  out.text() = "{\"edges\":[";
  const char* before = "\n{";
  VANE_ASSIGN_OR_RETURN(const std::vector<uint64_t> revisions,
                        request.View().Export([&](const Edges& edges) {
                          for (size_t i = 0; i < edges.size(); ++i) {
                            out.text() += std::exchange(before, ",\n{");
                            AppendEdge(edges, i, &out.text());
                            out.text() += '}';
                          }
                          return out.SendSome();
                        }));
  absl::StrAppend(&out.text(), "],\"revision\":\"",
                  absl::StrJoin(revisions, ","), "\"}\n");
  return out.End();
}

absl::Status ExportFile(Request& request, const std::string& format) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, request.Kind());
  StreamedText out(&request.http(), format == "csv"
                                        ? "text/csv; charset=utf-8"
                                        : "text/plain; charset=utf-8");
  const auto writer =
      EdgeWriter::Open(std::make_unique<HttpOutput>(&out), format, kind);
  VANE_RETURN_IF_ERROR(AtField("format", writer.status()));
  VANE_RETURN_IF_ERROR(
      request.View()
          .Export([&](const Edges& edges) { return (*writer)->Write(edges); })
          .status());
  return (*writer)->Close();
}

absl::StatusOr<Json> ExportGraph(Request& request) {
  const auto format = request.Get<std::string>("format", "json");
  VANE_RETURN_IF_ERROR(format == "json" ? ExportJson(request)
                                        : ExportFile(request, format));
  return Json();
}

}  // namespace

Routes FileRoutes() {
  Fields loaded;
  for (const char* count : {"inserted", "deleted", "updated", "unchanged",
                            "too_old", "expired", "self_loops", "bad_lines"})
    loaded.push_back(Required(count, Count()));
  loaded.push_back(Required("seconds", Number()));
  loaded.push_back(Required("updates_per_second", Number()));
  return {
      {.method = "POST",
       .path = "load",
       .name = "load",
       .summary = "Stream a file's edges and updates in. After an error, those "
                  "before it stay",
       .run = LoadFile,
       .input = Reading::OptionFields(),
       .output = loaded + Reading::MessageFields(),
       .writes = true,
       .size = Route::kBulk,
       .uploads = true},
      PreviewRoute(),
      {.method = "GET",
       .path = "export",
       .name = "export",
       .summary = "Every edge of one revision of each shard",
       .run = ExportGraph,
       .input = {Optional(
           "format", Text({"json", "edgelist", "csv", "tsv", "seq", "metis"}))},
       .output = {Required("edges",
                           ListOf(Object(EndFields() + ValueFields(), "Edge"))),
                  Required(
                      "revision", Revision(),
                      "Later changes follow from a watch with this as `from`")},
       .filters = true,
       .size = Route::kBulk,
       .other_types = {"text/csv", "text/plain"}},
  };
}

}  // namespace vane::gateway
