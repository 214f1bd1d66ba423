#ifndef VANE_CORE_FORMATS_READER_H_
#define VANE_CORE_FORMATS_READER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/graph/batch.h"

namespace vane {

struct ReadOptions {
  std::string format;     // Empty: detect it.
  std::string columns;    // Empty: detect them.
  bool names = false;     // Ids are text, to be hashed.
  bool skip_bad = false;  // Count a bad line and go on.
  // Receives one line for each thing detected or skipped.
  std::function<void(absl::string_view)> note;
  // Whether an edge list starts with a header row. Unset: detect it.
  std::optional<bool> header;
  // A name that iconv knows. Empty: detect it.
  std::string encoding;
  // One character, "tab" or "space". Empty: detect it.
  std::string separator;
  // The two ends count in separate ranges, so the second is moved out of the
  // first's.
  bool bipartite = false;
  // A header's name or a position from 1, or "none". Empty: detect it. A time
  // may have several columns, with commas between, and their cells are joined.
  std::string time_column;
  std::string weight_column;
  // What a time that is a number counts: s, ms, us or ns since 1970, or a
  // spreadsheet's days for "excel". Empty: detect it.
  std::string time_unit;
  // For dates that end in the year: dmy or mdy. Empty: refuse them.
  std::string date_order;
  // Receives one line for each doubt about whether the file was read as meant.
  // If it is unset, `note` does.
  std::function<void(absl::string_view)> warn;
  // Makes a warning an error.
  bool strict = false;
  // How times are written, as for strptime. Empty: detect it.
  std::string time_format;
  // The zone of times that name none, as in Europe/Berlin or +02:00. Empty:
  // UTC.
  std::string time_zone;
  // The decimal mark of weights: "point" or "comma". Empty: detect it.
  std::string decimal;
  // The columns that say whether a row inserts or deletes, and whether its edge
  // is directed. They are given as `weight_column` is.
  std::string action_column;
  std::string direction_column;
  // In GraphML and node-link JSON, the attribute of a node that stands for its
  // id. Empty: the id itself.
  std::string id_attribute;
};

// Streams the updates in a graph file, in constant memory. Self-loops and
// repeats are passed on as written, except that METIS gives each edge once.
class Reader {
 public:
  // "-" is standard input. Nothing is read before the first call of Next.
  static absl::StatusOr<std::unique_ptr<Reader>> Open(const std::string& path,
                                                      ReadOptions options);
  virtual ~Reader() = default;

  // Replaces `batch` with 1 to `limit` updates, or returns false at the end.
  // Never waits for more input while it holds an update. Every update before
  // a bad line is delivered before the error, which names file, line and cause.
  virtual absl::StatusOr<bool> Next(size_t limit, Batch* batch) = 0;

  // Bad lines passed over under `skip_bad`.
  virtual uint64_t skipped_lines() const = 0;
};

}  // namespace vane

#endif  // VANE_CORE_FORMATS_READER_H_
