#include "core/formats/bytes/line_buffer.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "core/base/check.h"
#include "core/formats/limits.h"

namespace vane::formats {

LineBuffer::LineBuffer(std::unique_ptr<Source> text) : text_(std::move(text)) {}

bool LineBuffer::full() const { return end_ - begin_ > kMaxLineBytes; }

std::string LineBuffer::AsWritten(absl::string_view part) const {
  if (line_ends_.empty()) return std::string(part);
  std::string text;
  for (const char& c : part) {
    const LineEnd kind = line_ends_[&c - buffer_.data()];
    if (kind != LineEnd::kNone) text += '\r';
    if (kind != LineEnd::kCr) text += c;
  }
  return text;
}

void LineBuffer::Fill() {
  VANE_CHECK(can_fill());
  if (begin_ > 0) {
    whole_ = lines().size();
    end_ -= begin_;
    std::memmove(buffer_.data(), buffer_.data() + begin_, end_);
    if (!line_ends_.empty()) {
      std::memmove(line_ends_.data(), line_ends_.data() + begin_, end_);
      std::fill_n(line_ends_.data() + end_, begin_, LineEnd::kNone);
    }
    begin_ = 0;
  }
  const absl::StatusOr<absl::string_view> bytes = text_->Read();
  status_ = bytes.status();
  ended_ = !bytes.ok() || bytes->empty();
  if (!ended_) {
    Append(*bytes);
  } else if (bytes.ok() && inside_line_) {
    Append("\n");
  }
}

void LineBuffer::Append(absl::string_view bytes) {
  const size_t old_end = end_;
  if (buffer_.size() < end_ + bytes.size()) buffer_.resize(end_ + bytes.size());
  if (!line_ends_.empty()) line_ends_.resize(buffer_.size());
  while (!bytes.empty()) {
    // A CR ends its line at once, so a pipe need not send what follows it.
    if (std::exchange(after_cr_, false) && bytes[0] == '\n') {
      bytes.remove_prefix(1);
      if (end_ > 0) line_ends_[end_ - 1] = LineEnd::kCrLf;
    }
    const absl::string_view run = bytes.substr(0, bytes.find('\r'));
    std::memcpy(buffer_.data() + end_, run.data(), run.size());
    end_ += run.size();
    bytes.remove_prefix(run.size());
    if (!bytes.empty()) {
      line_ends_.resize(buffer_.size());
      line_ends_[end_] = LineEnd::kCr;
      buffer_[end_++] = '\n';
      bytes.remove_prefix(1);
      after_cr_ = true;
    }
  }
  const absl::string_view added(buffer_.data() + old_end, end_ - old_end);
  if (added.empty()) return;
  inside_line_ = added.back() != '\n';
  const size_t last = added.rfind('\n');
  if (last != absl::string_view::npos) whole_ = old_end + last + 1;
}

}  // namespace vane::formats
