// The route that shows how a file would be read, and what graph would fit it.

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "client/gateway/limits.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/reading.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/formats/limits.h"

namespace vane::gateway {
namespace {

constexpr size_t kPreviewEdges = 20;
constexpr size_t kMaxPreviewRows = 1'000'000;

// The start of a file. It ends with an error, so that a reader takes neither a
// line that is cut short for a whole one, nor the end for a fault of the file.
class FileStart : public formats::Source {
 public:
  explicit FileStart(std::unique_ptr<Source> bytes)
      : bytes_(std::move(bytes)) {}

  absl::StatusOr<absl::string_view> Read() override {
    VANE_ASSIGN_OR_RETURN(const absl::string_view part, bytes_->Read());
    if (part.empty()) return absl::OutOfRangeError(kCutShort);
    return part;
  }

  static constexpr char kCutShort[] =
      "this is too little of the file to show an edge";

 private:
  const std::unique_ptr<Source> bytes_;
};

struct Sample {
  Json edges = Json::array();
  size_t rows = 0;
  GraphOptions needs;  // Text ids, times and weights, if the rows have them.
};

// Whether it would come back the same from a graph of numbers.
bool IsPlainNumber(Vertex vertex) {
  return !vertex.named() || (ParseId({}, vertex.name).ok() &&
                             (vertex.name[0] != '0' || vertex.name == "0"));
}

absl::StatusOr<Sample> ReadSample(const std::string& bytes, bool partial,
                                  const GraphOptions& kind, Reading& reading) {
  auto source = formats::NewMemorySource(bytes, formats::kBlockBytes);
  if (partial) source = std::make_unique<FileStart>(std::move(source));
  size_t total = 0;
  const auto limit = [&total](size_t block) {
    total += block;
    return total <= kMaxUncheckedBytes
               ? absl::OkStatus()
               : absl::OutOfRangeError(FileStart::kCutShort);
  };
  VANE_ASSIGN_OR_RETURN(
      const auto reader,
      reading.Open({.source = std::move(source), .decompressed = limit}, kind));
  Sample sample;
  for (Edges batch; sample.rows < kMaxPreviewRows;
       sample.rows += batch.size()) {
    const absl::StatusOr<bool> more = reader->Next(4096, &batch);
    if (!more.ok() &&
        (sample.rows == 0 ||
         !absl::StrContains(more.status().message(), FileStart::kCutShort)))
      return absl::InvalidArgumentError(more.status().message());
    if (!more.value_or(false)) break;
    sample.needs.times |= !batch.times.empty();
    sample.needs.weights |= !batch.weights.empty();
    for (size_t i = 0; i < batch.size(); ++i) {
      sample.needs.text_ids |=
          !IsPlainNumber(batch.u[i]) || !IsPlainNumber(batch.v[i]);
      if (sample.edges.size() == kPreviewEdges) continue;
      sample.edges.push_back(EdgeJson(batch, i));
      if (batch.removes(i)) sample.edges.back()["delete"] = true;
    }
  }
  return sample;
}

// Reads the file for the graph that keeps the most, and sees what it uses.
absl::StatusOr<GraphOptions> FittingKind(const Request& request,
                                         const std::string& bytes,
                                         Reading& reading) {
  GraphOptions kind = {.directed = request.Get("directed", true),
                       .text_ids = request.Get<std::string>("ids") != "number",
                       .times = true,
                       .weights = true};
  VANE_ASSIGN_OR_RETURN(
      const Sample sample,
      ReadSample(bytes, request.Get<bool>("partial"), kind, reading));
  if (!request.Has("ids")) kind.text_ids = sample.needs.text_ids;
  kind.times = sample.needs.times;
  kind.weights = sample.needs.weights;
  return kind;
}

absl::StatusOr<Json> PreviewFile(Request& request) {
  // Nothing else here may reach a server, and the token may have been revoked.
  VANE_RETURN_IF_ERROR(request.client().ListGraphs().status());
  Reading reading;
  VANE_RETURN_IF_ERROR(reading.SetOptions(request));
  VANE_ASSIGN_OR_RETURN(const std::string bytes, ReadWholeBody(request.http()));
  const auto graph = request.Find<std::string>("graph");
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind,
                        graph ? request.client().Graph(*graph).Options()
                              : FittingKind(request, bytes, reading));
  VANE_ASSIGN_OR_RETURN(
      Sample sample,
      ReadSample(bytes, request.Get<bool>("partial"), kind, reading));
  Json json = {{"options",
                {{"directed", kind.directed},
                 {"ids", kind.text_ids ? "text" : "number"},
                 {"times", kind.times},
                 {"weights", kind.weights}}},
               {"edges", std::move(sample.edges)},
               {"rows", sample.rows}};
  json.update(reading.MessagesJson());
  return json;
}

}  // namespace

Route PreviewRoute() {
  const Schema ids = Text({"number", "text"});
  return {
      .method = "POST",
      .path = "/v1/preview",
      .name = "preview",
      .summary = "Show how a file would be read, and write nothing",
      .run = PreviewFile,
      .input =
          Reading::OptionFields() +
          Fields{
              Optional("partial", Bool(),
                       "The body is only the start of the file"),
              Optional("graph", Text(),
                       "Read it for this graph, and not for a new one"),
              Optional("directed", Bool(), "Of the new graph; true by default"),
              Optional("ids", ids,
                       "Of the new graph; by default, numbers if all ids are")},
      .output =
          Fields{
              Required("options",
                       Object({Required("directed", Bool()),
                               Required("ids", ids), Required("times", Bool()),
                               Required("weights", Bool())}),
                       "Of the graph that it was read for"),
              Required("edges",
                       ListOf(Object(EndFields() + ValueFields() +
                                         Fields{Optional("delete", Bool())},
                                     "Update")),
                       "The first few"),
              Required(
                  "rows", Count(),
                  "The updates that were read; it stops after a million")} +
          Reading::MessageFields(),
      .size = Route::kBulk,
      .uploads = true};
}

}  // namespace vane::gateway
