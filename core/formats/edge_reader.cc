#include "core/formats/edge_reader.h"

#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/formats/bytes/output.h"
#include "core/formats/bytes/parts.h"
#include "core/formats/file_reader.h"
#include "core/formats/formats/detect.h"
#include "core/formats/text.h"
#include "core/limits.h"

namespace vane {
namespace formats {
namespace {

class PartsReader : public EdgeReader {
 public:
  // If `stream` has a source, that stands for the one path.
  static absl::StatusOr<std::unique_ptr<EdgeReader>> Open(
      std::vector<std::string> paths, Input stream, ReadOptions options,
      const GraphOptions& graph) {
    auto reader = std::make_unique<PartsReader>();
    reader->paths_ = std::move(paths);
    reader->load_ = {.options = std::move(options), .graph = graph};
    reader->load_.graph.times |= graph.ttl.has_value();
    VANE_RETURN_IF_ERROR(GatherHints("", reader->load_).status());
    reader->streamed_ = stream.source != nullptr;
    reader->decompressed_ = stream.decompressed;
    reader->first_ = std::move(stream);
    // The first file is opened at once, so that its path may then go away.
    if (!reader->paths_.empty()) {
      VANE_ASSIGN_OR_RETURN(reader->first_, reader->OpenPart(0));
    }
    return reader;
  }

  absl::StatusOr<bool> Next(size_t limit, Edges* edges) override {
    edges->Clear();
    if (std::exchange(load_.options.strict, false)) status_ = Rehearse();
    VANE_RETURN_IF_ERROR(status_);
    for (; next_ < paths_.size(); ++next_, file_ = nullptr) {
      if (file_ == nullptr) {
        VANE_ASSIGN_OR_RETURN(Input input, OpenPart(next_));
        VANE_ASSIGN_OR_RETURN(
            file_, NewFileReader(std::move(input), paths_[next_], &load_));
      }
      VANE_ASSIGN_OR_RETURN(const bool more, file_->Next(limit, edges));
      if (more) return true;
    }
    return false;
  }

  uint64_t skipped_lines() const override { return load_.skipped_lines; }

 private:
  absl::StatusOr<Input> OpenPart(size_t i) {
    if (first_.source != nullptr) return std::move(first_);
    absl::StatusOr<Input> input = i < copies_.size() && copies_[i] != nullptr
                                      ? copies_[i]->Reopen()
                                      : OpenInput(paths_[i]);
    VANE_RETURN_IF_ERROR(Within(ShowInput(paths_[i]), input.status()));
    input->decompressed = decompressed_;
    return input;
  }

  // A warning may come with the last line, so `strict` reads everything once
  // before it delivers anything.
  absl::Status Rehearse() {
    std::string warning;
    Load load{.options = load_.options, .graph = load_.graph};
    load.options.note = nullptr;
    load.options.warn = [&warning](absl::string_view text) {
      if (warning.empty()) warning = std::string(text);
    };
    copies_.resize(paths_.size());
    for (size_t i = 0; i < paths_.size() && warning.empty(); ++i) {
      VANE_ASSIGN_OR_RETURN(Input input, OpenPart(i));
      if (streamed_ || input.may_wait || paths_[i] == "-") {
        copies_[i] = std::make_unique<Spool>();
        VANE_RETURN_IF_ERROR(Within(ShowInput(paths_[i]),
                                    copies_[i]->CopyFrom(input.source.get())));
        VANE_ASSIGN_OR_RETURN(input, OpenPart(i));
      }
      VANE_ASSIGN_OR_RETURN(const auto file,
                            NewFileReader(std::move(input), paths_[i], &load));
      Edges edges;
      for (bool more = true; more && warning.empty();) {
        VANE_ASSIGN_OR_RETURN(more, file->Next(kMaxBatch, &edges));
      }
    }
    if (warning.empty()) return absl::OkStatus();
    return Invalid(warning, " (--strict makes this warning an error)");
  }

  std::vector<std::string> paths_;
  bool streamed_ = false;  // The path is only a name.
  Load load_;
  Input first_;
  Decompressed decompressed_;
  // Under `strict`, what cannot be read twice.
  std::vector<std::unique_ptr<Spool>> copies_;
  size_t next_ = 0;
  std::unique_ptr<EdgeReader> file_;
  absl::Status status_;
};

class BatchReader : public Reader {
 public:
  explicit BatchReader(std::unique_ptr<EdgeReader> reader)
      : reader_(std::move(reader)) {}

  absl::StatusOr<bool> Next(size_t limit, Batch* batch) override {
    absl::StatusOr<bool> more = reader_->Next(limit, &edges_);
    batch->u.swap(edges_.u.numbers);
    batch->v.swap(edges_.v.numbers);
    batch->remove.swap(edges_.remove);
    return more;
  }

  uint64_t skipped_lines() const override { return reader_->skipped_lines(); }

 private:
  std::unique_ptr<EdgeReader> reader_;
  Edges edges_;
};

}  // namespace
}  // namespace formats

absl::StatusOr<std::unique_ptr<EdgeReader>> EdgeReader::Open(
    std::vector<std::string> paths, ReadOptions options,
    const GraphOptions& graph) {
  VANE_ASSIGN_OR_RETURN(paths, formats::ListParts(paths));
  return formats::PartsReader::Open(std::move(paths), {}, std::move(options),
                                    graph);
}

absl::StatusOr<std::unique_ptr<EdgeReader>> EdgeReader::Open(
    formats::Input&& input, const std::string& name, ReadOptions options,
    const GraphOptions& graph) {
  return formats::PartsReader::Open({name}, std::move(input),
                                    std::move(options), graph);
}

absl::StatusOr<std::unique_ptr<Reader>> Reader::Open(const std::string& path,
                                                     ReadOptions options) {
  VANE_ASSIGN_OR_RETURN(auto reader,
                        EdgeReader::Open({path}, std::move(options), {}));
  return std::make_unique<formats::BatchReader>(std::move(reader));
}

}  // namespace vane
