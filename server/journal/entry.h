#ifndef VANE_SERVER_JOURNAL_ENTRY_H_
#define VANE_SERVER_JOURNAL_ENTRY_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/edges/graph_options.h"
#include "core/edges/live_graph.h"
#include "core/edges/transaction.h"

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
  Vertices vertex;  // Before format 3, exactly one.
  Sides sides = Sides::kBoth;
  Micros now = 0;  // Only for a graph that keeps tombstones.
};

struct CreateGraphCommand {
  bool operator==(const CreateGraphCommand&) const = default;
  std::string name;
  GraphOptions options;
};

struct DropGraphCommand {
  bool operator==(const DropGraphCommand&) const = default;
};

// Removes every edge, or every tombstone, whose deadline has passed at `now`.
struct ExpireCommand {
  bool operator==(const ExpireCommand&) const = default;
  Micros now = 0;
  bool tombstones = false;
};

// It names its graphs itself.
struct TransactCommand {
  bool operator==(const TransactCommand&) const = default;
  std::vector<Transaction> transactions;
  Micros now = 0;
};

struct AlterGraphCommand {
  bool operator==(const AlterGraphCommand&) const = default;
  std::optional<Micros> ttl;
};

// Two graphs exchange their contents and options. Each keeps its id and name,
// so a write that is already in the journal reaches the graph that it named.
struct SwapGraphsCommand {
  bool operator==(const SwapGraphsCommand&) const = default;
  GraphId other = kDefaultGraphId;
};

using Command =
    std::variant<UpdateCommand, DeleteVertexCommand, CreateGraphCommand,
                 DropGraphCommand, ExpireCommand, TransactCommand,
                 AlterGraphCommand, SwapGraphsCommand>;

// See WriteId in the API. A `writer` of 0 means none.
struct WriteId {
  bool operator==(const WriteId&) const = default;
  uint64_t writer = 0;
  uint64_t sequence = 0;
  uint64_t request = 0;
  // From format 3 on.
  uint64_t answered = 0;
  bool first_try = false;
  uint64_t known_revision = 0;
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
int FormatOf(const Entry& entry);

// The bytes of the names and ids in these transactions, and how many conditions
// and writes they have.
size_t TextBytes(const std::vector<Transaction>& transactions);
size_t ItemsOf(const std::vector<Transaction>& transactions);

// What an entry costs to hold or replay, in updates of about 16 bytes.
size_t Weight(const Entry& entry);

}  // namespace vane

#endif  // VANE_SERVER_JOURNAL_ENTRY_H_
