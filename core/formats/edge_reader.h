#ifndef VANE_CORE_FORMATS_EDGE_READER_H_
#define VANE_CORE_FORMATS_EDGE_READER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/formats/reader.h"

namespace vane {
namespace formats {
struct Input;
}  // namespace formats

// Streams the updates in graph files, in the form that one kind of graph takes:
// - With text ids, names are exact, and ReadOptions::names has no effect.
// - With direction, u -> v is as the file has it. A format that is symmetric by
//   definition gives both directions.
// - A batch has times or weights only if the graph keeps them and the file has
//   them. Deletes in such a batch have a time of 0 and a weight of 1. Under
//   Repeats::kLatest they have the file's times, and those that have none come
//   in a batch without times.
// - In a bipartite graph, both ends keep the file's ids.
// Self-loops and repeats are passed on as written, except that an undirected
// graph that counts repeats gets an edge once from a list of it at both ends.
class EdgeReader {
 public:
  // Reads `paths` one after another, each in its own format. "-" is standard
  // input, and a folder stands for the parts in it. Fails if a path is missing.
  // Nothing is read before the first call of Next.
  static absl::StatusOr<std::unique_ptr<EdgeReader>> Open(
      std::vector<std::string> paths, ReadOptions options,
      const GraphOptions& graph);
  // The same for one stream. `name` serves only to detect the format and for
  // messages.
  static absl::StatusOr<std::unique_ptr<EdgeReader>> Open(
      formats::Input&& input, const std::string& name, ReadOptions options,
      const GraphOptions& graph);
  virtual ~EdgeReader() = default;

  // Replaces `edges` with 1 to `limit` updates, whose names take at most
  // kMaxBatchNameBytes, or returns false at the end. Never waits for more input
  // while it holds an update. Every update before a bad line is delivered
  // before the error, which names file, line and cause.
  virtual absl::StatusOr<bool> Next(size_t limit, Edges* edges) = 0;

  // Bad lines passed over under `skip_bad`.
  virtual uint64_t skipped_lines() const = 0;
};

}  // namespace vane

#endif  // VANE_CORE_FORMATS_EDGE_READER_H_
