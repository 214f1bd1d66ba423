#ifndef VANE_CORE_FORMATS_CONTEXT_H_
#define VANE_CORE_FORMATS_CONTEXT_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/edges/graph_options.h"
#include "core/formats/reader.h"
#include "core/formats/tables/columns.h"
#include "core/formats/values/twins.h"

namespace vane::formats {

// What the files of one EdgeReader share.
struct Load {
  ReadOptions options;
  GraphOptions graph;
  uint64_t skipped_lines = 0;
  uint64_t warnings = 0;
  absl::flat_hash_set<std::string> notes;  // So that parts repeat none.
  Twins twins;
  // The last header's, since a file that was cut up has it only in one part.
  std::optional<Columns> columns;
};

// Where the reader is in one file, and how it tells the user about it.
class Context {
 public:
  // `load` outlives this.
  Context(const std::string& path, Load* load);

  const std::string& file() const { return file_; }
  Load& load() const { return load_; }
  const ReadOptions& options() const { return load_.options; }
  const GraphOptions& graph() const { return load_.graph; }

  // Whether ids are text, and whether that text is hashed instead of kept.
  bool names() const { return options().names || graph().text_ids; }
  bool hashes() const { return options().names && !graph().text_ids; }
  bool wants_times() const { return wants_times_; }
  bool wants_weights() const { return wants_weights_; }
  bool timed_deletes() const { return graph().repeats == Repeats::kLatest; }

  // The number of the line being read, from 1.
  uint64_t line() const { return line_; }
  void set_line(uint64_t line) { line_ = line; }
  void Advance(uint64_t lines) { line_ += lines; }
  // `text` after "line N: ".
  std::string AtLine(absl::string_view text) const;

  // Tells how the file was read.
  void Note(absl::string_view text) const;
  // Tells that another reading is plausible too, and which flag settles it.
  void Warn(absl::string_view text) const;
  // Adds the line to an error. Under `skip_bad`, counts a bad line instead.
  absl::Status Reject(const absl::Status& status);
  uint64_t skipped_lines() const { return skipped_lines_; }

  // Whether `line` is blank or a comment, which is then counted.
  bool SkipsLine(absl::string_view line);
  void CountComments(uint64_t count) { comments_ += count; }
  uint64_t comments() const { return comments_; }

 private:
  const std::string file_;
  Load& load_;
  const bool wants_times_;
  const bool wants_weights_;
  uint64_t line_ = 1;
  uint64_t comments_ = 0;
  uint64_t skipped_lines_ = 0;
};

// A path for a message, where "-" is standard input.
std::string ShowInput(const std::string& path);

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_CONTEXT_H_
