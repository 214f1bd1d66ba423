#ifndef VANE_CORE_FORMATS_BYTES_LINE_BUFFER_H_
#define VANE_CORE_FORMATS_BYTES_LINE_BUFFER_H_

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/formats/bytes/source.h"

namespace vane::formats {

// A window on a text in which every line ends in '\n', whether the file has
// LF, CRLF, CR, or nothing after its last line.
class LineBuffer {
 public:
  explicit LineBuffer(std::unique_ptr<Source> text);

  // The whole lines at hand.
  absl::string_view lines() const {
    return {buffer_.data() + begin_, whole_ > begin_ ? whole_ - begin_ : 0};
  }
  // The same, and the start of the next line.
  absl::string_view held() const {
    return {buffer_.data() + begin_, end_ - begin_};
  }
  void Consume(size_t bytes) { begin_ += bytes; }

  // A part of lines(), with the line ends that the file has.
  std::string AsWritten(absl::string_view part) const;

  // Reads once, which may wait, and invalidates the views. Needs can_fill().
  void Fill();
  bool can_fill() const { return !ended_ && !full(); }
  // Whether it holds more than the longest line allowed.
  bool full() const;

  // Whether the source has ended, and if that was a failure, which. A line
  // that a failure cut short never shows in lines().
  bool ended() const { return ended_; }
  const absl::Status& status() const { return status_; }

 private:
  void Append(absl::string_view bytes);

  std::unique_ptr<Source> text_;
  std::string buffer_;
  // For each byte of `buffer_`, the kind of line end that it stands for. Empty
  // until the first CR.
  enum class LineEnd : char { kNone, kCr, kCrLf };
  std::vector<LineEnd> line_ends_;
  size_t begin_ = 0;
  size_t whole_ = 0;  // Just past the last '\n'.
  size_t end_ = 0;
  bool after_cr_ = false;
  bool inside_line_ = false;
  bool ended_ = false;
  absl::Status status_;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_BYTES_LINE_BUFFER_H_
