#ifndef VANE_SERVER_GRPC_RIGHTS_H_
#define VANE_SERVER_GRPC_RIGHTS_H_

#include <algorithm>
#include <functional>
#include <set>
#include <string>
#include <string_view>

#include "absl/strings/string_view.h"

namespace vane {

// What a token allows. The default graph is named kDefaultGraph here.
struct Rights {
  bool writes = true;
  // Empty for every graph.
  std::set<std::string, std::less<>> graphs;

  bool confined() const { return !graphs.empty(); }
  bool MayRead(absl::string_view graph) const {
    return !confined() ||
           graphs.contains(std::string_view(graph.data(), graph.size()));
  }
  bool MayWrite(absl::string_view graph) const {
    return writes && MayRead(graph);
  }
  // Whether these rights allow everything that `other` does.
  bool Include(const Rights& other) const {
    return (writes || !other.writes) &&
           (!confined() ||
            (other.confined() && std::ranges::includes(graphs, other.graphs)));
  }
  bool operator==(const Rights&) const = default;
};

}  // namespace vane

#endif  // VANE_SERVER_GRPC_RIGHTS_H_
