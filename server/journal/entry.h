#ifndef VANE_SERVER_JOURNAL_ENTRY_H_
#define VANE_SERVER_JOURNAL_ENTRY_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <variant>

#include "core/edges/graph_options.h"
#include "core/edges/live_graph.h"

// The kinds of write. A new one is a struct here, its case in codec.cc, and its
// Apply() in server/db/write_in_progress.cc.

namespace vane {

// The newest format. Every entry of an older one is valid in it too.
inline constexpr int kFormatVersion = 3;

// The revision at which a graph was created, so a graph that is dropped and
// created again has a new one.
using GraphId = uint64_t;
inline constexpr GraphId kDefaultGraphId = 0;

struct UpdateCommand {
  bool operator==(const UpdateCommand&) const = default;
  Edges updates;
  WriteContext context;
};

struct DeleteVertexCommand {
  bool operator==(const DeleteVertexCommand&) const = default;
  Vertices vertex;  // Exactly one.
};

struct CreateGraphCommand {
  bool operator==(const CreateGraphCommand&) const = default;
  std::string name;
  GraphOptions options;
};

struct DropGraphCommand {
  bool operator==(const DropGraphCommand&) const = default;
};

// Removes every edge whose deadline has passed at `now`.
struct ExpireCommand {
  bool operator==(const ExpireCommand&) const = default;
  Micros now = 0;
};

using Command =
    std::variant<UpdateCommand, DeleteVertexCommand, CreateGraphCommand,
                 DropGraphCommand, ExpireCommand>;

// See WriteId in the API. A `writer` of 0 means none.
struct WriteId {
  bool operator==(const WriteId&) const = default;
  uint64_t writer = 0;
  uint64_t sequence = 0;
  uint64_t request = 0;
};

// One write request, as the journal holds it.
struct Entry {
  bool operator==(const Entry&) const = default;
  Command command;
  GraphId graph = kDefaultGraphId;
  WriteId id;
};

inline bool IsExpiry(const Command& command) {
  const auto* update = std::get_if<UpdateCommand>(&command);
  return update != nullptr ? update->context.expiry
                           : std::holds_alternative<ExpireCommand>(command);
}

// The oldest format that can hold the entry. Format 1 has no named graphs.
inline int FormatOf(const Entry& entry) {
  if (std::holds_alternative<ExpireCommand>(entry.command)) return 3;
  return entry.graph != kDefaultGraphId ||
                 std::holds_alternative<CreateGraphCommand>(entry.command)
             ? 2
             : 1;
}

// What an entry costs to hold or replay, in updates of about 16 bytes.
inline size_t Weight(const Entry& entry) {
  const auto* update = std::get_if<UpdateCommand>(&entry.command);
  if (update == nullptr) return 16;
  return 16 + update->updates.size() + update->updates.name_bytes() / 16;
}

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_ENTRY_H_
