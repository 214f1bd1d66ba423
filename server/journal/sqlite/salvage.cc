// Rows are copied one by one, each found by its key, so that a damaged page
// costs only the rows on it. Every row has a checksum.

#include "server/journal/sqlite/salvage.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/limits.h"
#include "server/journal/bytes.h"
#include "server/journal/codec.h"
#include "server/journal/sqlite/directory.h"
#include "server/journal/sqlite/schema.h"

namespace vane {
namespace {

// Past the last row known to exist, the search ends after this many misses.
constexpr uint64_t kMissesBeforeEnd = 4096;

// Numbers in ascending order, as "3, 7 to 9".
class Ranges {
 public:
  void Add(uint64_t number) {
    if (runs_.empty() || runs_.back().second + 1 != number)
      runs_.emplace_back(number, number);
    runs_.back().second = number;
  }
  bool empty() const { return runs_.empty(); }
  std::string Text() const {
    return absl::StrJoin(runs_, ", ", [](std::string* out, const auto& run) {
      absl::StrAppend(out, run.first);
      if (run.second > run.first) absl::StrAppend(out, " to ", run.second);
    });
  }

 private:
  std::vector<std::pair<uint64_t, uint64_t>> runs_;
};

// One graph of the snapshot.
class SalvagedGraph {
 public:
  // Drops the edges of vertices that were listed in lost chunks, and numbers
  // the other vertices without gaps.
  void Mend(Chunk& chunk) {
    if (numbered_ || chunk.first_vertex + chunk.vertices.size() > 0) {
      numbered_ = true;
      numbers_.resize(chunk.first_vertex, kLost);
      chunk.first_vertex = vertices_;
      for (size_t i = 0; i < chunk.vertices.size(); ++i)
        numbers_.push_back(vertices_++);
      KeepKnownEdges(chunk);
    }
    edges_ += chunk.arcs.size();
  }
  uint64_t edges() const { return edges_; }

  std::optional<GraphSection> section;

 private:
  static constexpr uint64_t kLost = UINT64_MAX;

  void KeepKnownEdges(Chunk& chunk) const {
    const Batch arcs = std::exchange(chunk.arcs, {});
    const std::vector<Micros> times = std::exchange(chunk.times, {});
    const std::vector<double> weights = std::exchange(chunk.weights, {});
    for (size_t i = 0; i < arcs.size(); ++i) {
      const uint64_t u = numbers_.at(arcs.u[i] / 2);
      const uint64_t v = numbers_.at(arcs.v[i] / 2);
      if (u == kLost || v == kLost) continue;
      chunk.arcs.Add(2 * u + arcs.u[i] % 2, 2 * v + arcs.v[i] % 2);
      if (!times.empty()) chunk.times.push_back(times[i]);
      if (!weights.empty()) chunk.weights.push_back(weights[i]);
    }
  }

  bool numbered_ = false;
  std::vector<uint64_t> numbers_;  // From old to new.
  uint64_t vertices_ = 0;
  uint64_t edges_ = 0;
};

class Salvager {
 public:
  Salvager(SqliteConnection* from, SqliteConnection* to)
      : from_(*from), to_(*to) {}

  absl::StatusOr<SalvageReport> Run(Shard shard, uint64_t mark) {
    absl::StatusOr<StoreHeader> read = ReadHeader(from_);
    if (absl::IsFailedPrecondition(read.status())) return read.status();
    if (!read.ok()) read = GuessHeader(shard);
    VANE_ASSIGN_OR_RETURN(const StoreHeader old, std::move(read));
    header_ = old;
    header_.id = NewJournalId(SystemEnvironment());
    header_.snapshot.format = kFormatVersion;
    header_.first_chunk = 1;
    header_.chunks = 0;
    VANE_RETURN_IF_ERROR(CreateTables(to_, header_));
    VANE_RETURN_IF_ERROR(to_.Transaction([&] {
      VANE_RETURN_IF_ERROR(CopySnapshot(old));
      VANE_RETURN_IF_ERROR(CopyLog(mark));
      return WriteHeader(to_, header_);
    }));
    return report_;
  }

 private:
  std::optional<std::string> ReadRow(const std::string& sql, uint64_t key) {
    const std::string sealed = from_.Bytes(sql, {key}).value_or("");
    const ByteReader in = ByteReader::Unseal(sealed, key);
    if (!in.ok()) return std::nullopt;
    return std::string(in.rest());
  }
  std::optional<Section> ReadSection(uint64_t id, int format) {
    const auto bytes = ReadRow("SELECT edges FROM chunk WHERE id = ?", id);
    return bytes ? DecodeSection(*bytes, format) : std::nullopt;
  }
  std::optional<std::string> ReadRecord(uint64_t revision) {
    return ReadRow("SELECT record FROM log WHERE revision = ?", revision);
  }

  // Rows that a snapshot replaces are soon deleted, so those that are left are
  // nearly always one snapshot and its log.
  absl::StatusOr<StoreHeader> GuessHeader(Shard shard) {
    VANE_ASSIGN_OR_RETURN(const uint64_t first_revision,
                          from_.Number("SELECT min(revision) FROM log"));
    StoreHeader header = {.shard = shard};
    VANE_ASSIGN_OR_RETURN(header.first_chunk,
                          from_.Number("SELECT min(id) FROM chunk"));
    VANE_ASSIGN_OR_RETURN(header.chunks,
                          from_.Number("SELECT count(*) FROM chunk"));
    if (first_revision == 1) header.chunks = 0;
    header.snapshot.revision =
        first_revision > 0 ? first_revision - 1 : uint64_t{header.chunks > 0};
    const std::optional<Section> first = ReadSection(header.first_chunk, 2);
    if (first && std::holds_alternative<GraphSection>(*first))
      header.snapshot.format = 2;
    report_.losses.emplace_back(
        "the store's header, with its shard and the writers' ids. The shard is "
        "taken from --shard, and the rows that are there for one snapshot and "
        "its log.");
    return header;
  }

  absl::Status Put(Section section) {
    const uint64_t id = header_.first_chunk + header_.chunks++;
    return to_.Run(
        "INSERT INTO chunk VALUES (?, ?)",
        {id, Seal(EncodeSection(std::move(section), kFormatVersion), id)});
  }

  absl::Status CopySnapshot(const StoreHeader& old) {
    std::map<GraphId, SalvagedGraph> graphs;
    Ranges lost;
    // The default graph needs no description, and format 1 gives it none.
    if (old.snapshot.revision > 0)
      VANE_RETURN_IF_ERROR(Put(GraphSection{
          .name = kDefaultGraph, .changed_at = old.snapshot.revision}));
    for (uint64_t id = old.first_chunk; id < old.first_chunk + old.chunks;
         ++id) {
      std::optional<Section> section = ReadSection(id, old.snapshot.format);
      if (!section) {
        lost.Add(id);
      } else if (std::holds_alternative<HistorySection>(*section)) {
        // It is left out, since a part of it may be lost.
      } else if (const auto* graph = std::get_if<GraphSection>(&*section)) {
        // A second snapshot follows only if the header was guessed.
        if (graphs[graph->id].section) break;
        graphs[graph->id].section = *graph;
        graphs_.insert(graph->id);
        VANE_RETURN_IF_ERROR(Put(*graph));
      } else {
        auto& chunk = std::get<Chunk>(*section);
        graphs[chunk.graph].Mend(chunk);
        if (graphs_.contains(chunk.graph)) VANE_RETURN_IF_ERROR(Put(chunk));
      }
    }
    if (!lost.empty())
      report_.losses.push_back(absl::StrCat(
          "chunks ", lost.Text(), " of the snapshot at revision ",
          old.snapshot.revision, ", each with up to ", kMaxBatch, " edges."));
    for (const auto& [id, graph] : graphs) {
      if (!graphs_.contains(id)) {
        unknown_graphs_.insert(id);
      } else if (graph.section && graph.edges() < graph.section->edges) {
        report_.losses.push_back(
            absl::StrCat(graph.section->edges - graph.edges(), " of the ",
                         graph.section->edges, " edges that the graph ",
                         graph.section->name, " had in that snapshot."));
      }
    }
    return absl::OkStatus();
  }

  // A write that is lost becomes an empty one, so revisions keep their numbers.
  absl::Status CopyLog(uint64_t mark) {
    uint64_t& done = report_.revision = header_.snapshot.revision;
    uint64_t known = from_.Number("SELECT max(revision) FROM log").value_or(0);
    known = std::max(mark, ReadRecord(known) ? known : 0);
    Ranges lost;
    const auto put = [this](uint64_t revision, std::string record) {
      return to_.Run("INSERT INTO log VALUES (?, ?)",
                     {revision, Seal(std::move(record), revision)});
    };
    for (uint64_t revision = done + 1;
         revision <= std::max(known, done) + kMissesBeforeEnd; ++revision) {
      const std::string record = ReadRecord(revision).value_or("");
      const std::optional<Entry> entry = DecodeEntry(record);
      // A row that fails its checksum still shows that there was a write.
      if (!entry && revision > known &&
          from_.Number("SELECT count(*) FROM log WHERE revision = ?",
                       {revision})
                  .value_or(0) == 0)
        continue;
      while (++done < revision + (entry ? 0 : 1)) {
        lost.Add(done);
        VANE_RETURN_IF_ERROR(put(done, EncodeEntry(Entry())));
      }
      done = revision;
      if (!entry) continue;
      if (std::holds_alternative<CreateGraphCommand>(entry->command))
        graphs_.insert(revision);
      if (!graphs_.contains(entry->graph)) unknown_graphs_.insert(entry->graph);
      VANE_RETURN_IF_ERROR(put(revision, record));
    }
    if (!lost.empty())
      report_.losses.push_back(absl::StrCat(
          "the writes of revisions ", lost.Text(),
          ". Edges that they inserted are missing, and those that they deleted "
          "are back."));
    for (const GraphId id : unknown_graphs_)
      report_.losses.push_back(
          absl::StrCat("the whole graph that was created at revision ", id,
                       ", since its name and options cannot be read."));
    return absl::OkStatus();
  }

  SqliteConnection& from_;
  SqliteConnection& to_;
  StoreHeader header_;
  std::set<GraphId> graphs_ = {kDefaultGraphId};
  std::set<GraphId> unknown_graphs_;
  SalvageReport report_;
};

absl::StatusOr<SalvageReport> SalvageInto(const Directory& from, Shard shard,
                                          const Directory& to) {
  FileSystem& files = from.files();
  // SQLite would delete the write-ahead log of an empty file.
  if (files.Size(from.database()).value_or(0) < 512)
    return absl::DataLossError("it is missing or empty");
  SalvageReport report;
  const auto read = [&](SqliteConnection& old) -> absl::Status {
    // Otherwise SQLite refuses the whole of a file that is cut short.
    VANE_RETURN_IF_ERROR(old.Script("PRAGMA writable_schema = ON"));
    VANE_ASSIGN_OR_RETURN(const auto fresh,
                          SqliteConnection::Open(files, to.StartDraft(),
                                                 SqliteConnection::kCreate));
    VANE_ASSIGN_OR_RETURN(
        report, Salvager(&old, fresh.get()).Run(shard, from.ReadMark()));
    return fresh->Script("PRAGMA journal_mode = WAL");
  };
  VANE_RETURN_IF_ERROR(SqliteConnection::ReadBesideServer(
      files, from.database(), SqliteConnection::kInspect, read));
  return report;
}

}  // namespace

absl::StatusOr<SalvageReport> Salvage(const SqliteOptions& source,
                                      const std::string& target) {
  FileSystem& files = SystemEnvironment().files();
  const Directory from(&files, source.directory);
  const Directory to(&files, std::filesystem::absolute(target));
  VANE_ASSIGN_OR_RETURN(const auto lock, LockEmptyDirectory(target));
  absl::StatusOr<SalvageReport> report = SalvageInto(from, source.shard, to);
  if (!report.ok()) {
    to.StartDraft();
    return absl::Status(report.status().code(),
                        absl::StrCat("cannot salvage ", from.database(), ": ",
                                     report.status().message()));
  }
  VANE_RETURN_IF_ERROR(to.PublishDraft());
  return report;
}

}  // namespace vane
