#include "core/formats/writer.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/formats/format.h"
#include "core/formats/output.h"
#include "core/formats/text.h"

namespace vane {
namespace formats {
namespace {

constexpr size_t kFlushBytes = size_t{256} << 10;

// Buffers text and keeps the first error; a subclass spells the format.
class TextWriter : public Writer {
 public:
  absl::Status Open(const std::string& path) {
    name_ = path == "-" ? "standard output" : ShowPath(path);
    auto output = OpenOutput(path);
    VANE_RETURN_IF_ERROR(Keep(output.status()));
    output_ = *std::move(output);
    return absl::OkStatus();
  }

  absl::Status Write(BatchView batch) final {
    for (size_t i = 0; i < batch.size() && status_.ok(); ++i) {
      VANE_RETURN_IF_ERROR(Keep(batch.removes(i)
                                    ? Delete(batch.u[i], batch.v[i])
                                    : Insert(batch.u[i], batch.v[i])));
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
  explicit TextWriter(absl::string_view start = "") : text_(start) {}

  virtual absl::Status Insert(VertexId u, VertexId v) = 0;
  virtual absl::Status Delete(VertexId, VertexId) {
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

  Output* output() { return output_.get(); }

 private:
  absl::Status Keep(const absl::Status& status) {
    if (!status.ok()) status_ = Within(name_, status);
    return status_;
  }

  std::string name_;
  std::unique_ptr<Output> output_;
  std::string text_;
  absl::Status status_;
};

class TableWriter : public TextWriter {
 public:
  TableWriter(absl::string_view header, absl::string_view separator)
      : TextWriter(header), separator_(separator) {}

 private:
  absl::Status Insert(VertexId u, VertexId v) override {
    return Print(u, separator_, v, "\n");
  }

  absl::string_view separator_;
};

// Other programs size their arrays by the header, which is known only at the
// end, so the rows wait on disk.
class SeqWriter : public TextWriter {
 private:
  absl::Status Insert(VertexId u, VertexId v) override {
    return Row("1 ", u, v);
  }
  absl::Status Delete(VertexId u, VertexId v) override {
    return Row("0 ", u, v);
  }
  absl::Status Flush(absl::string_view text) override {
    return spool_.Write(text);
  }
  absl::Status Finish() override {
    VANE_RETURN_IF_ERROR(
        output()->Write(absl::StrCat("# ", id_bound_, " ", rows_, "\n")));
    return spool_.CopyTo(output());
  }

  absl::Status Row(absl::string_view operation, VertexId u, VertexId v) {
    constexpr VertexId kLargest = std::numeric_limits<VertexId>::max();
    id_bound_ = std::max(id_bound_, std::min(std::max(u, v), kLargest - 1) + 1);
    ++rows_;
    return Print(operation, u, " ", v, "\n");
  }

  Spool spool_;
  VertexId id_bound_ = 0;
  uint64_t rows_ = 0;
};

// Numbers the vertices from 1 in the order of their ids. The format allows no
// self-loop or repeat, so these are dropped.
class MetisWriter : public TextWriter {
 private:
  absl::Status Insert(VertexId u, VertexId v) override {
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

absl::StatusOr<std::unique_ptr<TextWriter>> NewWriter(Format format) {
  switch (format) {
    case Format::kEdgeList:
      return std::make_unique<TableWriter>("", " ");
    case Format::kCsv:
      return std::make_unique<TableWriter>("source,target\n", ",");
    case Format::kTsv:
      return std::make_unique<TableWriter>("source\ttarget\n", "\t");
    case Format::kSeq:
      return std::make_unique<SeqWriter>();
    case Format::kMetis:
      return std::make_unique<MetisWriter>();
    default:
      return Invalid(Title(format),
                     " files can be read but not written; use edgelist, csv, "
                     "tsv, seq or metis");
  }
}

}  // namespace
}  // namespace formats

absl::StatusOr<std::unique_ptr<Writer>> Writer::Open(
    const std::string& path, const std::string& format) {
  formats::Format chosen =
      formats::FormatOfPath(path).value_or(formats::Format::kEdgeList);
  if (!format.empty()) {
    VANE_ASSIGN_OR_RETURN(chosen, formats::FormatNamed(format));
  }
  VANE_ASSIGN_OR_RETURN(auto writer, formats::NewWriter(chosen));
  VANE_RETURN_IF_ERROR(writer->Open(path));
  return writer;
}

}  // namespace vane
