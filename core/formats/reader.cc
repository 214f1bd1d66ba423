#include "core/formats/reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/formats/decode.h"
#include "core/formats/detect.h"
#include "core/formats/edge_reader.h"
#include "core/formats/limits.h"
#include "core/formats/line_buffer.h"
#include "core/formats/parser.h"
#include "core/formats/stream_reader.h"
#include "core/formats/text.h"
#include "core/limits.h"

namespace vane {
namespace formats {
namespace {

std::string ShowInput(const std::string& path) {
  return path == "-" ? "standard input" : ShowPath(path);
}

void Truncate(size_t size, Batch* batch) {
  batch->u.resize(size);
  batch->v.resize(size);
  batch->remove.resize(std::min(size, batch->remove.size()));
}

class StreamReader : public Reader {
 public:
  StreamReader(Input input, const std::string& path, ReadOptions options,
               Hints hints)
      : input_(std::move(input)),
        context_(ShowInput(path), std::move(options)),
        hints_(std::move(hints)) {}

  absl::StatusOr<bool> Next(size_t limit, Batch* batch) override {
    batch->Clear();
    if (limit == 0) return Invalid("a batch's limit must be at least 1");
    if (served_ < surplus_.size()) {
      batch->Append(surplus_.view().Slice(served_, limit));
      served_ += batch->size();
      return true;
    }
    if (status_.ok() && !finished_) {
      status_ = Within(context_.file(), Read(limit, batch));
      updates_ += batch->size();
    }
    if (batch->size() > limit) {
      surplus_.Clear();
      surplus_.Append(batch->view().Slice(limit, batch->size()));
      served_ = 0;
      Truncate(limit, batch);
    }
    if (!batch->empty()) return true;
    VANE_RETURN_IF_ERROR(status_);
    return false;
  }

  uint64_t skipped_lines() const override { return skipped_; }

  Context& context() { return context_; }

 private:
  // Leaves `batch` empty only at the end or on an error.
  absl::Status Read(size_t limit, Batch* batch) {
    if (parser_ == nullptr) VANE_RETURN_IF_ERROR(Start());
    while (batch->size() < limit) {
      VANE_ASSIGN_OR_RETURN(const bool progressed, Step(limit, batch));
      if (progressed) continue;
      if (!batch->empty() && (input_.may_wait || text_->ended())) break;
      if (text_->ended()) return Finish();
      text_->Fill();
    }
    return absl::OkStatus();
  }

  absl::Status Start() {
    VANE_ASSIGN_OR_RETURN(
        std::unique_ptr<Source> text,
        Decode(std::move(input_.source), context_.options().encoding,
               [this](absl::string_view note) { context_.Note(note); }));
    text_ = std::make_unique<LineBuffer>(std::move(text));
    VANE_ASSIGN_OR_RETURN(
        parser_, ChooseParser(hints_, input_.may_wait, text_.get(), &context_));
    return absl::OkStatus();
  }

  // Uses up some of the text at hand, or returns false if it needs more.
  absl::StatusOr<bool> Step(size_t limit, Batch* batch) {
    absl::string_view lines = text_->lines();
    if (discarding_) return Discard();
    if (lines.empty()) {
      if (!text_->full()) return false;
      VANE_RETURN_IF_ERROR(ParseLongLine(batch));
      return true;
    }
    if (const PlainShape* shape = parser_->plain_shape()) {
      context_.Advance(TakePlainRows(*shape, limit, &lines, batch));
      text_->Consume(text_->lines().size() - lines.size());
      if (lines.empty() || batch->size() == limit) return true;
    }
    const std::optional<absl::string_view> row =
        parser_->FirstRow(lines, text_->can_fill());
    if (!row) return false;
    if (row->size() > kMaxLineBytes) {
      VANE_RETURN_IF_ERROR(ParseLongLine(batch));
      return true;
    }
    const size_t before = batch->size();
    if (absl::Status status = parser_->Parse(*row, batch); !status.ok()) {
      Truncate(before, batch);
      VANE_RETURN_IF_ERROR(Reject(AtLine(status)));
    }
    context_.Advance(1 + std::count(row->begin(), row->end(), '\n'));
    text_->Consume(row->size() + 1);
    return true;
  }

  // Offers the parser the whole words within the limit.
  absl::Status ParseLongLine(Batch* batch) {
    absl::string_view part = text_->held().substr(0, kMaxLineBytes);
    part = part.substr(0, part.find_last_of(" \t") + 1);
    const size_t before = batch->size();
    absl::Status status = parser_->ParsePart(part, batch);
    if (status.ok()) {
      text_->Consume(part.size());
      return status;
    }
    Truncate(before, batch);
    discarding_ = true;
    return Reject(AtLine(status));
  }

  bool Discard() {
    const absl::string_view held = text_->held();
    const size_t end = held.find('\n');
    discarding_ = end == absl::string_view::npos;
    text_->Consume(discarding_ ? held.size() : end + 1);
    if (!discarding_) context_.Advance(1);
    return !discarding_;
  }

  absl::Status Finish() {
    VANE_RETURN_IF_ERROR(AtLine(text_->status()));
    finished_ = true;
    if (absl::Status status = parser_->Finish(updates_); !status.ok()) {
      if (context_.line() > 1) {
        status =
            Within(absl::StrCat("after line ", context_.line() - 1), status);
      }
      // Skipped lines explain counts that do not add up. Without any, the file
      // is cut short, and no flag should hide that.
      if (skipped_ == 0) return status;
      context_.Note(status.message());
    }
    if (updates_ == 0) context_.Note("there is no edge in it");
    if (context_.comments() > 0) {
      context_.Note("skipped " + Counted(context_.comments(), "comment line"));
    }
    return absl::OkStatus();
  }

  absl::Status AtLine(const absl::Status& status) const {
    return Within(absl::StrCat("line ", context_.line()), status);
  }

  absl::Status Reject(absl::Status status) {
    if (!context_.options().skip_bad || !absl::IsInvalidArgument(status)) {
      return status;
    }
    if (++skipped_ <= kMaxShownLines) {
      context_.Note(absl::StrCat("skipped ", status.message()));
    } else if (skipped_ == kMaxShownLines + 1) {
      context_.Note("further bad lines are counted but not shown");
    }
    return absl::OkStatus();
  }

  Input input_;
  Context context_;
  Hints hints_;
  std::unique_ptr<LineBuffer> text_;
  std::unique_ptr<Parser> parser_;
  // What one METIS line gave beyond the caller's limit.
  Batch surplus_;
  size_t served_ = 0;
  uint64_t updates_ = 0;
  uint64_t skipped_ = 0;
  bool discarding_ = false;  // Inside a long line that was refused.
  bool finished_ = false;
  absl::Status status_;
};

class FilesReader : public EdgeReader {
 public:
  FilesReader(std::vector<std::string> paths, ReadOptions options,
              bool text_ids)
      : paths_(std::move(paths)),
        options_(std::move(options)),
        text_ids_(text_ids) {
    options_.names |= text_ids;
  }

  absl::StatusOr<bool> Next(size_t limit, Edges* edges) override {
    edges->Clear();
    names_ = {};
    if (text_ids_)
      limit = std::min(limit, kMaxBatchNameBytes / kMaxNameBytes / 2);
    while (next_ < paths_.size()) {
      if (reader_ == nullptr) {
        VANE_ASSIGN_OR_RETURN(reader_, Reader::Open(paths_[next_], options_));
        if (text_ids_)
          static_cast<StreamReader&>(*reader_).context().KeepNamesIn(&names_);
      }
      Batch batch;
      VANE_ASSIGN_OR_RETURN(const bool more, reader_->Next(limit, &batch));
      const auto vertex = [this](VertexId id) {
        return text_ids_ ? Vertex(names_[id]) : Vertex(id);
      };
      for (size_t i = 0; i < batch.size(); ++i) {
        edges->Add(vertex(batch.u[i]), vertex(batch.v[i]),
                   batch.view().removes(i));
      }
      if (more) return true;
      skipped_ += std::exchange(reader_, nullptr)->skipped_lines();
      ++next_;
    }
    return false;
  }

  uint64_t skipped_lines() const override {
    return skipped_ + (reader_ ? reader_->skipped_lines() : 0);
  }

 private:
  const std::vector<std::string> paths_;
  ReadOptions options_;
  const bool text_ids_;
  size_t next_ = 0;
  std::unique_ptr<Reader> reader_;
  NameList names_;
  uint64_t skipped_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Reader>> ReadStream(Input input,
                                                   const std::string& path,
                                                   ReadOptions options) {
  VANE_ASSIGN_OR_RETURN(Hints hints, GatherHints(path, options));
  return std::make_unique<StreamReader>(std::move(input), path,
                                        std::move(options), std::move(hints));
}

}  // namespace formats

absl::StatusOr<std::unique_ptr<EdgeReader>> EdgeReader::Open(
    std::vector<std::string> paths, ReadOptions options,
    const GraphOptions& graph) {
  return std::make_unique<formats::FilesReader>(
      std::move(paths), std::move(options), graph.text_ids);
}

absl::StatusOr<std::unique_ptr<Reader>> Reader::Open(const std::string& path,
                                                     ReadOptions options) {
  absl::StatusOr<formats::Input> input = formats::OpenInput(path);
  VANE_RETURN_IF_ERROR(
      formats::Within(formats::ShowInput(path), input.status()));
  return formats::ReadStream(*std::move(input), path, std::move(options));
}

}  // namespace vane
