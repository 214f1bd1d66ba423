#ifndef VANE_CORE_FORMATS_EDGE_WRITER_H_
#define VANE_CORE_FORMATS_EDGE_WRITER_H_

#include <functional>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"

namespace vane {
namespace formats {
class Output;
}  // namespace formats

struct WriteOptions {
  // For csv and tsv: quote names as RFC 4180 does, and escape none. Every CSV
  // reader then gets the exact names, but a spreadsheet may run one as a
  // formula.
  bool plain = false;
  // Receives one line when the first name in a csv or tsv file is escaped.
  std::function<void(absl::string_view)> note;
};

// Writes a file that EdgeReader, with no options, loads back as the same graph.
// A regular file appears under its name only when Close succeeds; until then an
// older one stays as it was.
class EdgeWriter {
 public:
  // "-" is standard output. `format` is edgelist, csv, tsv, seq or metis; if
  // empty, it follows the path's extension, or else is edgelist. A path that
  // ends in .gz, .bz2, .xz or .zst is compressed. A format that cannot hold
  // this kind of graph is refused.
  static absl::StatusOr<std::unique_ptr<EdgeWriter>> Open(
      const std::string& path, const std::string& format,
      const GraphOptions& graph);
  static absl::StatusOr<std::unique_ptr<EdgeWriter>> Open(
      const std::string& path, const std::string& format,
      const GraphOptions& graph, const WriteOptions& options);
  // The same, for bytes that go elsewhere than to a file.
  static absl::StatusOr<std::unique_ptr<EdgeWriter>> Open(
      std::unique_ptr<formats::Output>&& output, const std::string& format,
      const GraphOptions& graph, const WriteOptions& options = {});
  // Discards a file that was not closed.
  virtual ~EdgeWriter() = default;

  // `edges` must have the graph's kind of ids, and the times and weights that
  // it keeps. Only seq takes deletes. Only metis keeps the edges in memory.
  // After an error, every later call fails.
  virtual absl::Status Write(const Edges& edges) = 0;
  virtual absl::Status Close() = 0;
};

}  // namespace vane

#endif  // VANE_CORE_FORMATS_EDGE_WRITER_H_
