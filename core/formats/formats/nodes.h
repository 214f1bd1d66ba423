#ifndef VANE_CORE_FORMATS_FORMATS_NODES_H_
#define VANE_CORE_FORMATS_FORMATS_NODES_H_

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/formats/context.h"
#include "core/formats/tables/row_reader.h"

namespace vane::formats {

// The nodes that GraphML and node-link JSON list. With --id-attribute it keeps
// their names, and otherwise it warns if their ids only number them.
class Nodes {
 public:
  explicit Nodes(Context* context) : context_(*context) {}

  absl::Status Add(const std::string& id, const Attributes& attributes);
  // The vertex that an edge's end stands for. It borrows `id` or this.
  absl::StatusOr<Field> Find(absl::string_view id) const;

 private:
  Context& context_;
  absl::flat_hash_map<std::string, std::string> names_;
  absl::flat_hash_set<uint64_t> hashes_;  // Of those names.
  size_t bytes_ = 0;
  bool told_ = false;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_FORMATS_NODES_H_
