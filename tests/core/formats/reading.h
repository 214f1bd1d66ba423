#ifndef VANE_TESTS_CORE_FORMATS_READING_H_
#define VANE_TESTS_CORE_FORMATS_READING_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/edges/graph_options.h"
#include "core/formats/limits.h"
#include "core/formats/reader.h"

// Runs a reader to its end, and checks its contract on the way.
namespace vane::formats {

struct Outcome {
  // As in "1-2 2-3@TIME*WEIGHT !1-2", where ! is a delete.
  std::string updates;
  std::string error;  // Empty if there was none.
  std::string notes;  // One to a line.
  std::string warnings;
  uint64_t skipped = 0;

  bool operator==(const Outcome&) const = default;
};

struct Delivery {
  size_t chunk = kBlockBytes;  // Bytes in one read.
  size_t limit = 1000;         // Updates in one batch.
  bool pipe = false;
};

// As if `bytes` were in a file named `path`.
Outcome ReadBytes(const std::string& path, absl::string_view bytes,
                  ReadOptions options = {}, Delivery delivery = {});

// The same, for another kind of graph than the default.
Outcome ReadInto(const GraphOptions& graph, const std::string& path,
                 absl::string_view bytes, ReadOptions options = {},
                 Delivery delivery = {});

Outcome ReadPaths(const std::vector<std::string>& paths,
                  ReadOptions options = {}, const GraphOptions& graph = {});
inline Outcome ReadPath(const std::string& path) { return ReadPaths({path}); }

// In the form of Outcome::updates.
std::string Show(const Edges& edges);
inline std::string Show(BatchView batch) { return Show(Edges::From(batch)); }

}  // namespace vane::formats

#endif  // VANE_TESTS_CORE_FORMATS_READING_H_
