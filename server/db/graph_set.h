#ifndef VANE_SERVER_DB_GRAPH_SET_H_
#define VANE_SERVER_DB_GRAPH_SET_H_

#include <algorithm>
#include <string>

#include "absl/container/inlined_vector.h"
#include "absl/strings/string_view.h"
#include "core/limits.h"

namespace vane {

// The names of the graphs that a request touches, each once, in the order in
// which they were added. The graphs need not exist.
class GraphSet {
 public:
  GraphSet() = default;
  // NOLINTBEGIN(google-explicit-constructor): most requests name one graph.
  GraphSet(absl::string_view name) { Add(name); }
  GraphSet(const std::string& name) { Add(name); }
  GraphSet(const char* name) { Add(name); }
  // NOLINTEND(google-explicit-constructor)

  // An empty name means the default graph.
  void Add(absl::string_view name) {
    // One byte past the limit is enough to tell that no graph has the name.
    name =
        name.empty() ? kDefaultGraph : name.substr(0, kMaxGraphNameBytes + 1);
    if (!Has(name)) names_.emplace_back(name);
  }

  bool Has(absl::string_view name) const {
    return std::find(begin(), end(), name) != end();
  }
  bool Overlaps(const GraphSet& other) const {
    return std::any_of(begin(), end(), [&](const std::string& name) {
      return other.Has(name);
    });
  }

  size_t size() const { return names_.size(); }
  bool empty() const { return names_.empty(); }
  const std::string& first() const { return names_.front(); }
  const std::string* begin() const { return names_.data(); }
  const std::string* end() const { return names_.data() + names_.size(); }

 private:
  absl::InlinedVector<std::string, 1> names_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_GRAPH_SET_H_
