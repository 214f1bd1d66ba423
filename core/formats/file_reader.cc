#include "core/formats/file_reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/formats/bytes/decode.h"
#include "core/formats/bytes/line_buffer.h"
#include "core/formats/formats/detect.h"
#include "core/formats/formats/parser.h"
#include "core/formats/limits.h"
#include "core/formats/text.h"
#include "core/limits.h"

namespace vane::formats {
namespace {

class FileReader : public EdgeReader {
 public:
  FileReader(Input input, const std::string& path, Load* load, Hints hints)
      : input_(std::move(input)),
        context_(path, load),
        hints_(std::move(hints)) {}

  absl::StatusOr<bool> Next(size_t limit, Edges* edges) override {
    edges->Clear();
    if (limit == 0) return Invalid("a batch's limit must be at least 1");
    if (status_.ok() && !finished_) {
      status_ = Within(context_.file(), Read(limit));
    }
    queue_.Take(limit, edges);
    if (!edges->empty()) return true;
    VANE_RETURN_IF_ERROR(status_);
    return false;
  }

  uint64_t skipped_lines() const override { return context_.skipped_lines(); }

 private:
  // Leaves the queue empty only at the end or on an error.
  absl::Status Read(size_t limit) {
    if (parser_ == nullptr) VANE_RETURN_IF_ERROR(Start());
    while (queue_.size() == 0 || (queue_.size() < limit &&
                                  queue_.name_bytes() < kMaxBatchNameBytes)) {
      VANE_ASSIGN_OR_RETURN(const bool progressed, Step(limit));
      if (progressed) continue;
      if (queue_.size() > 0 && (input_.may_wait || text_->ended())) break;
      if (text_->ended()) return Finish();
      text_->Fill();
    }
    return absl::OkStatus();
  }

  absl::Status Start() {
    Source* const bytes = input_.source.get();
    VANE_ASSIGN_OR_RETURN(
        std::unique_ptr<Source> text,
        Decode(std::move(input_.source), input_.decompressed,
               context_.options().encoding,
               [this](absl::string_view note) { context_.Note(note); }));
    text_ = std::make_unique<LineBuffer>(std::move(text));
    sink_ = std::make_unique<Sink>(&context_, text_.get(), &queue_);
    VANE_ASSIGN_OR_RETURN(
        parser_, ChooseParser(hints_, input_.may_wait ? bytes : nullptr,
                              text_.get(), sink_.get()));
    return absl::OkStatus();
  }

  // Uses up some of the text at hand, or returns false if it needs more.
  absl::StatusOr<bool> Step(size_t limit) {
    absl::string_view lines = text_->lines();
    if (discarding_) return Discard();
    if (lines.empty()) {
      if (!text_->full()) return false;
      VANE_RETURN_IF_ERROR(ParseLongLine());
      return true;
    }
    parser_->TakePlainRows(limit, &lines);
    text_->Consume(text_->lines().size() - lines.size());
    if (lines.empty() || queue_.size() == limit) return true;
    const std::optional<absl::string_view> row =
        parser_->FirstRow(lines, text_->can_fill());
    if (!row) return false;
    if (row->size() > kMaxLineBytes) {
      VANE_RETURN_IF_ERROR(ParseLongLine());
      return true;
    }
    sink_->Commit();
    if (absl::Status status = parser_->Parse(*row); !status.ok()) {
      VANE_RETURN_IF_ERROR(Reject(status));
    }
    for (size_t at = 0; at <= row->size(); at = FindByte(*row, '\n', at) + 1)
      context_.Advance(1);
    text_->Consume(row->size() + 1);
    return true;
  }

  // Offers the parser the whole words within the limit.
  absl::Status ParseLongLine() {
    absl::string_view part = text_->held().substr(0, kMaxLineBytes);
    if (!parser_->TakesAnyPart())
      part = part.substr(0, part.find_last_of(" \t") + 1);
    sink_->Commit();
    const absl::Status status = parser_->ParsePart(part);
    discarding_ = !status.ok();
    if (discarding_) return Reject(status);
    text_->Consume(part.size());
    return absl::OkStatus();
  }

  bool Discard() {
    const absl::string_view held = text_->held();
    const size_t end = held.find('\n');
    discarding_ = end == absl::string_view::npos;
    text_->Consume(discarding_ ? held.size() : end + 1);
    if (!discarding_) context_.Advance(1);
    return !discarding_;
  }

  absl::Status Reject(const absl::Status& status) {
    if (absl::IsInvalidArgument(status)) sink_->Rollback();
    return context_.Reject(status);
  }

  absl::Status Finish() {
    VANE_RETURN_IF_ERROR(
        Within(absl::StrCat("line ", context_.line()), text_->status()));
    finished_ = true;
    if (absl::Status status = parser_->Finish(); !status.ok()) {
      if (context_.line() > 1) {
        status =
            Within(absl::StrCat("after line ", context_.line() - 1), status);
      }
      // Skipped lines explain counts that do not add up. Without any, the file
      // is cut short, and no flag should hide that.
      if (skipped_lines() == 0 || !absl::IsInvalidArgument(status)) {
        return status;
      }
      context_.Note(status.message());
    }
    if (sink_->count() == 0) context_.Note("there is no edge in it");
    if (context_.comments() > 0) {
      context_.Note("skipped " + Counted(context_.comments(), "comment line"));
    }
    return absl::OkStatus();
  }

  Input input_;
  Context context_;
  Hints hints_;
  EdgeQueue queue_{context_.timed_deletes()};
  std::unique_ptr<LineBuffer> text_;
  std::unique_ptr<Sink> sink_;
  std::unique_ptr<Parser> parser_;
  bool discarding_ = false;  // Inside a long line that was refused.
  bool finished_ = false;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<EdgeReader>> NewFileReader(
    Input input, const std::string& path, Load* load) {
  VANE_ASSIGN_OR_RETURN(Hints hints, GatherHints(path, *load));
  return std::make_unique<FileReader>(std::move(input), path, load,
                                      std::move(hints));
}

}  // namespace vane::formats
