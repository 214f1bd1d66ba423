#include "server/journal/sqlite/store_reader.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"

namespace vane {

absl::StatusOr<std::unique_ptr<StoreReader>> StoreReader::Open(
    std::unique_ptr<SqliteConnection> connection) {
  std::unique_ptr<StoreReader> reader(new StoreReader);
  // One transaction for all the reads.
  VANE_RETURN_IF_ERROR(connection->Run("BEGIN"));
  VANE_ASSIGN_OR_RETURN(reader->header_, ReadHeader(*connection));
  VANE_ASSIGN_OR_RETURN(reader->last_revision_,
                        connection->Number("SELECT max(revision) FROM log"));
  reader->connection_ = std::move(connection);
  return reader;
}

absl::StatusOr<std::optional<JournalEvent>> StoreReader::Next() {
  if (revision_ < header_.snapshot.revision) {
    revision_ = header_.snapshot.revision;
    return event::Reset{header_.snapshot};
  }
  if (chunks_read_ < header_.chunks) return NextSection();
  if (revision_ < last_revision_) return NextEntry();
  // Damage to the free pages would show only later, in a write.
  // The check reports a failed read as damage, so it gets a second try.
  std::string verdict;
  for (int tries = 0; tries < 2 && verdict != "ok"; ++tries) {
    VANE_ASSIGN_OR_RETURN(verdict, connection_->Bytes("PRAGMA quick_check(1)"));
  }
  if (verdict != "ok") return absl::DataLossError(verdict);
  return std::nullopt;
}

absl::StatusOr<JournalEvent> StoreReader::NextSection() {
  const uint64_t id = header_.first_chunk + chunks_read_++;
  VANE_ASSIGN_OR_RETURN(
      const std::string sealed,
      connection_->Bytes("SELECT edges FROM chunk WHERE id = ?", {id}));
  const ByteReader in = ByteReader::Unseal(sealed, id);
  std::optional<Section> section =
      DecodeSection(in.rest(), header_.snapshot.format);
  if (!in.ok() || !section)
    return absl::DataLossError(absl::StrCat(
        "snapshot chunk ", id, " is missing or fails its checksum"));
  return event::Restored{*std::move(section)};
}

absl::StatusOr<JournalEvent> StoreReader::NextEntry() {
  const uint64_t revision = ++revision_;
  VANE_ASSIGN_OR_RETURN(
      const std::string sealed,
      connection_->Bytes("SELECT record FROM log WHERE revision = ?",
                         {revision}));
  if (sealed.empty())
    return absl::DataLossError(
        absl::StrCat("revision ", revision, " is missing from its log"));
  std::optional<Entry> entry =
      DecodeEntry(ByteReader::Unseal(sealed, revision).rest());
  if (!entry)
    return absl::DataLossError(absl::StrCat("the record of revision ", revision,
                                            " fails its checksum"));
  return event::Replayed{revision, *std::move(entry)};
}

}  // namespace vane
