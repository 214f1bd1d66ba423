#include "core/formats/edge_writer.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/formats/bytes/output.h"
#include "core/formats/file_reader.h"
#include "core/formats/formats/format.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/formats/values.h"
#include "core/formats/values/names.h"
#include "core/formats/writer.h"

namespace vane {
namespace formats {
namespace {

constexpr size_t kFlushBytes = size_t{256} << 10;

// Buffers text and keeps the first error; a subclass spells the format.
class TextWriter : public EdgeWriter {
 public:
  // `name` is for messages.
  absl::Status Open(std::string name,
                    absl::StatusOr<std::unique_ptr<Output>> output,
                    const WriteOptions& options) {
    name_ = std::move(name);
    options_ = options;
    VANE_RETURN_IF_ERROR(Keep(output.status()));
    output_ = *std::move(output);
    return absl::OkStatus();
  }

  absl::Status Write(const Edges& edges) final {
    if (edges.empty() || !status_.ok()) return status_;
    VANE_RETURN_IF_ERROR(Keep(CheckShape(edges)));
    for (size_t i = 0; i < edges.size(); ++i) {
      VANE_RETURN_IF_ERROR(
          Keep(edges.removes(i) ? Delete(edges, i) : Insert(edges, i)));
    }
    return status_;
  }

  absl::Status Close() final {
    VANE_RETURN_IF_ERROR(status_);
    VANE_RETURN_IF_ERROR(Keep(Finish()));
    VANE_RETURN_IF_ERROR(Keep(output_->Write(text_)));
    VANE_RETURN_IF_ERROR(Keep(output_->Commit()));
    status_ = Within(name_, absl::FailedPreconditionError("already closed"));
    return absl::OkStatus();
  }

 protected:
  explicit TextWriter(GraphOptions graph) : graph_(std::move(graph)) {}

  virtual absl::Status Insert(const Edges& edges, size_t i) = 0;
  virtual absl::Status Delete(const Edges&, size_t) {
    return Invalid("this format cannot hold deletes; use seq");
  }
  virtual absl::Status Finish() { return absl::OkStatus(); }
  // Takes a full buffer. What is left after Finish goes to the output.
  virtual absl::Status Flush(absl::string_view text) {
    return output_->Write(text);
  }

  template <typename... Parts>
  absl::Status Print(const Parts&... parts) {
    absl::StrAppend(&text_, parts...);
    if (text_.size() < kFlushBytes) return absl::OkStatus();
    absl::Status status = Flush(text_);
    text_.clear();
    return status;
  }

  // Adds pair `i`, with the time and the weight that count, to the text.
  void AppendRow(const Edges& edges, size_t i, char separator) {
    if (edges.u[i].name == "source" && edges.v[i].name == "target") {
      // Without quotes, the row could be the header once more.
      text_ += "\"source\"";
    } else {
      AppendVertex(edges.u[i], separator);
    }
    text_ += separator;
    AppendVertex(edges.v[i], separator);
    const absl::string_view gap(&separator, 1);
    if (graph_.times &&
        (!edges.removes(i) || graph_.repeats == Repeats::kLatest)) {
      absl::StrAppend(&text_, gap, FormatTime(edges.times[i]));
    }
    if (graph_.weights && !edges.removes(i)) {
      absl::StrAppend(&text_, gap, FormatWeight(edges.weights[i]));
    }
    if (options_.plain && separator == ',') text_ += '\r';
    text_ += '\n';
  }

  const GraphOptions& graph() const { return graph_; }
  Output* output() { return output_.get(); }
  std::string& text() { return text_; }

 private:
  absl::Status CheckShape(const Edges& edges) const {
    const size_t size = edges.size();
    if (edges.u.named() == graph_.text_ids &&
        edges.v.named() == graph_.text_ids && edges.v.size() == size &&
        (edges.remove.empty() || edges.remove.size() == size) &&
        (!graph_.times || edges.times.size() == size) &&
        (!graph_.weights || edges.weights.size() == size)) {
      return absl::OkStatus();
    }
    return Invalid("the edges lack the graph's kind of ids, times or weights");
  }

  void AppendVertex(Vertex vertex, char separator) {
    if (!vertex.named()) return absl::StrAppend(&text_, vertex.number);
    if (options_.plain) return AppendPlainName(vertex.name, &text_);
    const size_t start = text_.size();
    AppendName(vertex.name, separator, &text_);
    if (separator == ' ' || !options_.note) return;
    const absl::string_view field = absl::string_view(text_).substr(start);
    if (!IsEscapedName(field)) return;
    std::exchange(options_.note, nullptr)(absl::StrCat(
        "the name ", Quote(vertex.name), " is written as ", ShowPath(field),
        ", which no spreadsheet runs as a formula but only Vane reads back; "
        "for other programs, pass --plain"));
  }

  absl::Status Keep(const absl::Status& status) {
    if (!status.ok()) status_ = Within(name_, status);
    return status_;
  }

  const GraphOptions graph_;
  WriteOptions options_;
  std::string name_;
  std::unique_ptr<Output> output_;
  std::string text_;
  absl::Status status_;
};

std::string HeaderOf(const GraphOptions& graph, char separator) {
  const absl::string_view gap(&separator, 1);
  std::string header = absl::StrCat("source", gap, "target");
  if (graph.times) absl::StrAppend(&header, gap, "time");
  if (graph.weights) absl::StrAppend(&header, gap, "weight");
  return header + "\n";
}

// Whether a file that holds `text` gives `edges`, with no warning.
bool ReadsBack(absl::string_view text, const Edges& edges,
               const GraphOptions& graph) {
  Load load{.graph = graph};
  load.options.warn = [](absl::string_view) {};
  const auto reader =
      NewFileReader({NewMemorySource(text, kBlockBytes)}, "", &load);
  Edges all;
  Edges batch;
  absl::StatusOr<bool> more = reader.ok();
  while (more.value_or(false)) {
    more = (*reader)->Next(kSampleLines, &batch);
    all.Append(batch);
  }
  return more.ok() && load.warnings == 0 && all == edges;
}

class TableWriter : public TextWriter {
 public:
  TableWriter(const GraphOptions& graph, char separator, bool plain = false)
      : TextWriter(graph), separator_(separator) {
    if (separator != ' ') {
      text() = HeaderOf(graph, separator);
      if (plain) text().insert(text().size() - 1, "\r");
    } else if (graph.times || graph.weights) {
      text() = "# " + HeaderOf(graph, separator);
    } else {
      undecided_ = true;
    }
  }

 private:
  absl::Status Insert(const Edges& edges, size_t i) override {
    AppendRow(edges, i, separator_);
    if (!undecided_) return Print();
    start_.Add(edges.u[i], edges.v[i]);
    // Detection sees no further than this.
    return start_.size() > kSampleLines ? Finish() : absl::OkStatus();
  }

  // Bare pairs get a header only if they would be misread without it.
  absl::Status Finish() override {
    if (std::exchange(undecided_, false) &&
        !ReadsBack(text(), start_, graph())) {
      text().insert(0, "# " + HeaderOf(graph(), separator_));
    }
    return Print();
  }

  const char separator_;
  bool undecided_ = false;
  Edges start_;  // The rows in the text while that is undecided.
};

// Other programs size their arrays by the header, which is known only at the
// end, so the rows wait on disk.
class SeqWriter : public TextWriter {
 public:
  explicit SeqWriter(const GraphOptions& graph) : TextWriter(graph) {}

 private:
  absl::Status Insert(const Edges& edges, size_t i) override {
    return Row("1 ", edges, i);
  }
  absl::Status Delete(const Edges& edges, size_t i) override {
    return Row("0 ", edges, i);
  }
  absl::Status Flush(absl::string_view text) override {
    return spool_.Write(text);
  }
  absl::Status Finish() override {
    VANE_RETURN_IF_ERROR(
        output()->Write(absl::StrCat("# ", id_bound_, " ", rows_, "\n")));
    return spool_.CopyTo(output());
  }

  absl::Status Row(absl::string_view operation, const Edges& edges, size_t i) {
    constexpr VertexId kLargest = std::numeric_limits<VertexId>::max();
    const VertexId larger = std::max(edges.u[i].number, edges.v[i].number);
    id_bound_ = std::max(id_bound_, std::min(larger, kLargest - 1) + 1);
    ++rows_;
    absl::StrAppend(&text(), operation);
    AppendRow(edges, i, ' ');
    return Print();
  }

  Spool spool_;
  VertexId id_bound_ = 0;
  uint64_t rows_ = 0;
};

// Numbers the vertices from 1 in the order of their ids. The format allows no
// self-loop or repeat, so these are dropped.
class MetisWriter : public TextWriter {
 public:
  MetisWriter() : TextWriter({}) {}

 private:
  absl::Status Insert(const Edges& edges, size_t i) override {
    const VertexId u = edges.u.numbers[i];
    const VertexId v = edges.v.numbers[i];
    if (u != v) {
      arcs_.emplace_back(u, v);
      arcs_.emplace_back(v, u);
    }
    return absl::OkStatus();
  }

  absl::Status Finish() override {
    std::sort(arcs_.begin(), arcs_.end());
    arcs_.erase(std::unique(arcs_.begin(), arcs_.end()), arcs_.end());
    std::vector<VertexId> ids;
    for (const auto& [u, v] : arcs_) {
      if (ids.empty() || ids.back() != u) ids.push_back(u);
    }
    VANE_RETURN_IF_ERROR(Print(ids.size(), " ", arcs_.size() / 2, "\n"));
    for (size_t i = 0; i < arcs_.size(); ++i) {
      const auto [u, v] = arcs_[i];
      const auto rank = std::lower_bound(ids.begin(), ids.end(), v);
      const bool last = i + 1 == arcs_.size() || arcs_[i + 1].first != u;
      VANE_RETURN_IF_ERROR(Print(rank - ids.begin() + 1, last ? "\n" : " "));
    }
    return absl::OkStatus();
  }

  std::vector<std::pair<VertexId, VertexId>> arcs_;
};

absl::StatusOr<std::unique_ptr<TextWriter>> NewWriter(const std::string& path,
                                                      const std::string& name,
                                                      const GraphOptions& graph,
                                                      bool plain) {
  Format format = FormatOfPath(path).value_or(Format::kEdgeList);
  if (!name.empty()) {
    VANE_ASSIGN_OR_RETURN(format, FormatNamed(name));
  }
  if (plain && format != Format::kCsv && format != Format::kTsv) {
    return Invalid("--plain is for --format=csv or --format=tsv");
  }
  switch (format) {
    case Format::kEdgeList:
      return std::make_unique<TableWriter>(graph, ' ');
    case Format::kCsv:
      return std::make_unique<TableWriter>(graph, ',', plain);
    case Format::kTsv:
      return std::make_unique<TableWriter>(graph, '\t');
    case Format::kSeq:
      return std::make_unique<SeqWriter>(graph);
    case Format::kMetis:
      if (graph.directed || graph.text_ids || graph.times || graph.weights) {
        return Invalid("METIS cannot hold this graph's ",
                       graph.directed   ? "direction"
                       : graph.text_ids ? "names"
                       : graph.times    ? "times"
                                        : "weights",
                       "; use edgelist, csv, tsv or seq");
      }
      return std::make_unique<MetisWriter>();
    default:
      return Invalid(Title(format),
                     " files can be read but not written; use edgelist, csv, "
                     "tsv, seq or metis");
  }
}

class BatchWriter : public Writer {
 public:
  explicit BatchWriter(std::unique_ptr<EdgeWriter> writer)
      : writer_(std::move(writer)) {}

  absl::Status Write(BatchView batch) override {
    return writer_->Write(Edges::From(batch));
  }
  absl::Status Close() override { return writer_->Close(); }

 private:
  std::unique_ptr<EdgeWriter> writer_;
};

}  // namespace
}  // namespace formats

absl::StatusOr<std::unique_ptr<Writer>> Writer::Open(
    const std::string& path, const std::string& format) {
  VANE_ASSIGN_OR_RETURN(auto writer, EdgeWriter::Open(path, format, {}));
  return std::make_unique<formats::BatchWriter>(std::move(writer));
}

absl::StatusOr<std::unique_ptr<EdgeWriter>> EdgeWriter::Open(
    const std::string& path, const std::string& format,
    const GraphOptions& graph) {
  return Open(path, format, graph, {});
}

absl::StatusOr<std::unique_ptr<EdgeWriter>> EdgeWriter::Open(
    const std::string& path, const std::string& format,
    const GraphOptions& graph, const WriteOptions& options) {
  VANE_ASSIGN_OR_RETURN(auto writer,
                        formats::NewWriter(path, format, graph, options.plain));
  VANE_RETURN_IF_ERROR(
      writer->Open(path == "-" ? "standard output" : formats::ShowPath(path),
                   formats::OpenOutput(path), options));
  return writer;
}

absl::StatusOr<std::unique_ptr<EdgeWriter>> EdgeWriter::Open(
    std::unique_ptr<formats::Output>&& output, const std::string& format,
    const GraphOptions& graph, const WriteOptions& options) {
  VANE_ASSIGN_OR_RETURN(auto writer,
                        formats::NewWriter("", format, graph, options.plain));
  VANE_RETURN_IF_ERROR(writer->Open("the export", std::move(output), options));
  return writer;
}

}  // namespace vane
