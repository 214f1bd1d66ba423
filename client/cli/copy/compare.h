#ifndef VANE_CLIENT_CLI_COPY_COMPARE_H_
#define VANE_CLIENT_CLI_COPY_COMPARE_H_

#include <cstdint>
#include <functional>
#include <string>

#include "absl/time/time.h"
#include "client/graph_client.h"

namespace vane {

// How far the clocks of the two sides and of this program may differ.
inline constexpr absl::Duration kClockSkew = absl::Seconds(2);

// How the edges of one graph appear in another.
struct Comparison {
  uint64_t edges = 0;
  uint64_t missing = 0;
  uint64_t changed = 0;  // There, but with another time or weight.
  std::string example;   // The ends of the first of either kind.
};

// Exports `graph` and looks up each edge in `other`, in constant memory. Both
// are of this `kind`. Edges that are about to expire count as equal, since
// each side expires them by its own clock. `on_missing` gets each batch of
// missing pairs, and may stop the comparison with an error.
//
// Under Repeats::kKeep it compares events instead of edges. No call looks one
// up, so it holds a hash of each event of `other`, and never calls
// `on_missing`.
absl::StatusOr<Comparison> Compare(
    const GraphClient& graph, const GraphClient& other,
    const GraphOptions& kind,
    const std::function<absl::Status(Edges)>& on_missing = {});

// Whether a graph with these options can stand for the other. The default
// graph's options are flags of its server, and do not count.
bool SameOptions(const std::string& name, const GraphOptions& a,
                 const GraphOptions& b);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_COPY_COMPARE_H_
