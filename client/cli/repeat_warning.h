#ifndef VANE_CLIENT_CLI_REPEAT_WARNING_H_
#define VANE_CLIENT_CLI_REPEAT_WARNING_H_

#include <cstdint>
#include <functional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/types/span.h"
#include "client/cli/output.h"
#include "core/edges/edges.h"

namespace vane {

// Warns once if a load into a graph under Repeats::kReplace gives one pair
// different values, since all but the last are lost.
//
// If the graph was empty, every insert that updates an edge is such a repeat.
// Otherwise it must be of a pair that the load has given before, and only the
// first kMaxRemembered pairs are remembered.
class RepeatWarning {
 public:
  RepeatWarning(bool directed, bool was_empty,
                std::function<void(absl::string_view)> warn = Warn)
      : directed_(directed), was_empty_(was_empty), warn_(std::move(warn)) {}

  void Check(const Edges& updates, absl::Span<const Outcome> outcomes);

 private:
  static constexpr size_t kMaxRemembered = 900'000;

  // Remembers the pair, if there is room.
  bool GivenBefore(Vertex u, Vertex v);

  const bool directed_;
  const bool was_empty_;
  const std::function<void(absl::string_view)> warn_;
  bool warned_ = false;
  absl::flat_hash_set<uint64_t> given_;  // Hashes of pairs.
};

}  // namespace vane

#endif  // VANE_CLIENT_CLI_REPEAT_WARNING_H_
