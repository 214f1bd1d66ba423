// A store of format 1, as release 1 leaves it when it is killed.

#include "core/base/check.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"
#include "server/journal/sqlite/schema.h"
#include "tests/sim/disk_store.h"

namespace vane::sim {
namespace {

std::string Format1Header(uint64_t revision, uint64_t first_chunk,
                          uint64_t chunks) {
  std::string out;
  PutString(&out, "0123456789abcdef");
  for (const uint64_t field :
       {uint64_t{0}, uint64_t{1}, revision, first_chunk, chunks})
    PutVarint(&out, field);
  PutString(&out, revision == 0 ? "" : "naive");
  return Seal(out);
}

}  // namespace

void DiskStore::WriteFormat1() {
  Dice& dice = world_.dice;
  const std::string path = options_.directory + "/vane.db";
  auto connection =
      SqliteConnection::Open(world_.disk, path, SqliteConnection::kCreate)
          .value();
  VANE_CHECK(CreateTables(*connection, {}).ok());
  const auto insert = [&](const char* sql, uint64_t id, std::string bytes) {
    VANE_CHECK(connection->Run(sql, {id, Seal(std::move(bytes), id)}).ok());
  };
  const EdgeModel& graph = ledger_.head().graphs().at(kDefaultGraphId).model;
  const auto write = [&](int percent_deletes) {
    ledger_.Commit({UpdateCommand{graph.RandomUpdates(
        dice.engine(), 1 + dice.Below(40), 12, percent_deletes, 0, 0)}});
  };

  const int percent_deletes = dice.Of({30, 100});
  for (int i = dice.Of({0, 5, 20}); i > 0; --i) write(percent_deletes);
  const uint64_t revision = ledger_.revision();
  const uint64_t first_chunk = revision == 0 ? 0 : 1 + dice.Below(8);
  Chunk chunk;
  for (const auto& [pair, value] : graph.edges)
    chunk.arcs.Add(pair.first.first, pair.second.first);
  const uint64_t chunks = chunk.arcs.empty() ? 0 : 1;
  if (chunks > 0)
    insert("INSERT INTO chunk VALUES (?, ?)", first_chunk,
           EncodeSection(chunk, 1));
  for (int i = dice.Of({0, 5, 20}); i > 0; --i) write(30);
  // The kill may have come before the rows behind the snapshot were deleted.
  for (uint64_t i = 1 + dice.Below(revision + 1); i <= ledger_.revision(); ++i)
    insert("INSERT INTO log VALUES (?, ?)", i,
           EncodeEntry(ledger_.at(i).entry, 1));

  VANE_CHECK(connection
                 ->Run("UPDATE store SET header = ?",
                       {Format1Header(revision, first_chunk, chunks)})
                 .ok());
  VANE_CHECK(
      connection->Script("PRAGMA user_version = 1; PRAGMA journal_mode = WAL")
          .ok());
  connection.reset();
  VANE_CHECK(world_.disk.Sync(path).ok());
  VANE_CHECK(world_.disk.Sync(options_.directory).ok());
  seen_ = synced_ = ledger_.revision();
}

}  // namespace vane::sim
