find_package(nlohmann_json REQUIRED)
find_package(SQLite3 REQUIRED)
pkg_check_modules(NATS REQUIRED IMPORTED_TARGET libnats)
pkg_check_modules(JOURNAL_XXHASH REQUIRED IMPORTED_TARGET libxxhash)

add_library(vane_journal STATIC
  bytes.cc codec.cc entry.cc environment.cc
  field_codec.cc id_column.cc journal.cc pair_codec.cc
  transaction_codec.cc writers.cc
  jetstream/checked_tail.cc jetstream/follower.cc
  jetstream/jetstream_journal.cc jetstream/link.cc
  jetstream/nats.cc jetstream/nats_connection.cc jetstream/outbox.cc
  jetstream/purger.cc jetstream/sender.cc
  jetstream/stream_calls.cc jetstream/tail.cc
  jetstream/sequencer.cc jetstream/snapshots.cc jetstream/streams.cc
  sqlite/backup.cc sqlite/connection.cc sqlite/directory.cc sqlite/disk.cc
  sqlite/reserve.cc sqlite/salvage.cc sqlite/schema.cc sqlite/sqlite_journal.cc
  sqlite/store_reader.cc)
target_link_libraries(vane_journal PUBLIC
  vane_core absl::cleanup absl::synchronization vane_log SQLite::SQLite3
  PkgConfig::NATS PkgConfig::JOURNAL_XXHASH Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json)
