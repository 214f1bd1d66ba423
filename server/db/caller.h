#ifndef VANE_SERVER_DB_CALLER_H_
#define VANE_SERVER_DB_CALLER_H_

#include <algorithm>
#include <functional>
#include <set>
#include <string>
#include <string_view>

#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "server/db/graph_set.h"

namespace vane {

// What a token allows. The default graph is named kDefaultGraph here.
struct Rights {
  bool writes = true;
  // Empty for every graph.
  std::set<std::string, std::less<>> graphs;
  // What logs call the token. Empty on a server without tokens.
  std::string label;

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
};

// What a request touched, and the time spent working on it and not waiting.
struct Receipt {
  GraphSet graphs;
  absl::Duration work;
};

// Whoever makes a request. The database's own requests have neither part.
struct Caller {
  void NoteWork(absl::Duration time) const {
    if (receipt != nullptr) receipt->work += time;
  }

  // Read only while the request is being made.
  const Rights* rights = nullptr;
  // Written until the request is answered.
  Receipt* receipt = nullptr;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_CALLER_H_
