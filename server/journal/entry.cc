#include "server/journal/entry.h"

namespace vane {
namespace {

bool NeedsFormat3(const UpdateCommand& command) {
  return command.context.ends_past_deadlines || command.context.overwrite;
}
bool NeedsFormat3(const DeleteVertexCommand& command) {
  return command.vertex.size() != 1 || command.sides != Sides::kBoth ||
         command.now != 0;
}
bool NeedsFormat3(const CreateGraphCommand& command) {
  return command.options.needs_level_3();
}
bool NeedsFormat3(const DropGraphCommand& /*command*/) { return false; }
template <typename NewerCommand>
bool NeedsFormat3(const NewerCommand& /*command*/) {
  return true;
}

}  // namespace

int FormatOf(const Entry& entry) {
  const WriteId& id = entry.id;
  if (id != WriteId{id.writer, id.sequence, id.request} ||
      std::visit([](const auto& command) { return NeedsFormat3(command); },
                 entry.command))
    return 3;
  return entry.graph != kDefaultGraphId ||
                 std::holds_alternative<CreateGraphCommand>(entry.command)
             ? 2
             : 1;
}

size_t TextBytes(const std::vector<Transaction>& transactions) {
  size_t bytes = 0;
  const auto add = [&bytes](const auto& items) {
    for (const auto& item : items)
      bytes += item.graph.size() + item.u.size() + item.v.size();
  };
  for (const Transaction& transaction : transactions) {
    add(transaction.require);
    add(transaction.writes);
  }
  return bytes;
}

size_t ItemsOf(const std::vector<Transaction>& transactions) {
  size_t items = 0;
  for (const Transaction& transaction : transactions)
    items += transaction.require.size() + transaction.writes.size();
  return items;
}

size_t Weight(const Entry& entry) {
  constexpr size_t kOfAnyEntry = 16;
  constexpr size_t kOfAnItem = 10;
  if (const auto* update = std::get_if<UpdateCommand>(&entry.command))
    return kOfAnyEntry + update->updates.size() +
           update->updates.name_bytes() / 16;
  if (const auto* transact = std::get_if<TransactCommand>(&entry.command))
    return kOfAnyEntry + kOfAnItem * ItemsOf(transact->transactions) +
           TextBytes(transact->transactions) / 16;
  if (const auto* deletion = std::get_if<DeleteVertexCommand>(&entry.command);
      deletion != nullptr && deletion->vertex.size() > 1)
    return kOfAnyEntry + kOfAnItem * deletion->vertex.size() +
           deletion->vertex.names.text.size() / 16;
  return kOfAnyEntry;
}

}  // namespace vane
