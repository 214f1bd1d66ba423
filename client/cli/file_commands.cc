// Commands that stream files to or from the server.

#include <unistd.h>

#include <atomic>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/filter_flags.h"
#include "client/cli/output.h"
#include "client/cli/repeat_warning.h"
#include "core/base/status_macros.h"
#include "core/base/stopwatch.h"
#include "core/formats/edge_reader.h"
#include "core/formats/edge_writer.h"
#include "core/formats/flags.h"
#include "core/formats/values.h"
#include "core/limits.h"

namespace vane {
namespace {

constexpr size_t kReadAtOnce = 16384;

struct InputFlags {
  std::vector<std::string> files;
  ReadOptions read;
  bool check = false;
  size_t batch_size = PipelineOptions().batch_size;
};

struct ExportFlags {
  std::string file = "-";
  std::string format;
  WriteOptions write = {.note = Note};
  EdgeFilter filter;
};

absl::StatusOr<std::unique_ptr<EdgeReader>> OpenInput(
    const Session& session, const InputFlags& flags, const GraphOptions& kind) {
  ReadOptions options = flags.read;
  options.names |= session.hash_names();
  options.note = Note;
  options.warn = Warn;
  auto reader = EdgeReader::Open(flags.files, options, kind);
  if (!reader.ok()) return Local(reader.status());
  return reader;
}

template <typename Take>
absl::Status ForEachBatch(EdgeReader& reader, Take take) {
  for (Edges batch;;) {
    const absl::StatusOr<bool> more = reader.Next(kReadAtOnce, &batch);
    if (!more.value_or(false)) return Local(more.status());
    VANE_RETURN_IF_ERROR(take(batch));
  }
}

// Sends the whole input. What precedes a bad line is still sent and answered.
// `explain` adds to an error how far the work got.
template <typename Explain>
absl::Status Feed(EdgeReader& reader, Pipeline& pipeline, bool progress,
                  Explain explain) {
  const Stopwatch stopwatch;
  int failed_ticks = 0;
  const Ticker ticker([&] {
    // The reader may be waiting on a quiet pipe, and cannot be interrupted.
    if (const absl::Status status = pipeline.status();
        !status.ok() && ++failed_ticks > 5) {
      Note(explain(status).message());
      std::_Exit(ExitCodeOf(status));
    }
    const uint64_t done = pipeline.counts().answered;
    return progress ? absl::StrCat(
                          done, " done, ",
                          Rate(static_cast<double>(done) / stopwatch.seconds()))
                    : "";
  });
  const absl::Status read = ForEachBatch(
      reader, [&](const Edges& batch) { return pipeline.AddEdges(batch); });
  absl::Status status = pipeline.Flush();
  status.Update(read);
  return status.ok() ? status : explain(status);
}

absl::Status Check(EdgeReader& reader, const GraphOptions& kind, bool json) {
  uint64_t inserts = 0;
  uint64_t deletes = 0;
  uint64_t self_loops = 0;
  VANE_RETURN_IF_ERROR(ForEachBatch(reader, [&](const Edges& batch) {
    for (size_t i = 0; i < batch.size(); ++i)
      ++(batch.u[i] == batch.v[i] && !kind.bipartite ? self_loops
         : batch.removes(i)                          ? deletes
                                                     : inserts);
    return absl::OkStatus();
  }));
  if (json) {
    return Print(absl::StrFormat(
        "{\"inserts\":%d,\"deletes\":%d,\"self_loops\":%d,\"bad_lines\":%d}\n",
        inserts, deletes, self_loops, reader.skipped_lines()));
  }
  return Print(
      absl::StrFormat("checked, nothing sent: %d inserts, %d deletes, %d "
                      "self-loops, %d bad lines\n",
                      inserts, deletes, self_loops, reader.skipped_lines()));
}

absl::Status PrintLoadCounts(const PipelineCounts& counts, uint64_t bad_lines,
                             double seconds, const GraphOptions& kind,
                             const InputFlags& flags, bool json) {
  const uint64_t unchanged = counts.answered - counts.inserted -
                             counts.deleted - counts.updated - counts.too_old -
                             counts.expired;
  const double rate = static_cast<double>(counts.answered) / seconds;
  if (json) {
    return Print(absl::StrFormat(
        "{\"inserted\":%d,\"deleted\":%d,\"unchanged\":%d,\"self_loops\":%d,"
        "\"bad_lines\":%d,\"seconds\":%.6f,\"updates_per_second\":%.0f,"
        "\"updated\":%d,\"too_old\":%d,\"expired\":%d}\n",
        counts.inserted, counts.deleted, unchanged, counts.self_loops,
        bad_lines, seconds, rate, counts.updated, counts.too_old,
        counts.expired));
  }
  const auto part = [](bool shown, uint64_t count, const char* what) {
    return shown ? absl::StrCat(", ", count, " ", what) : "";
  };
  return Print(absl::StrFormat(
      "%d inserted%s, %d deleted%s, %d unchanged%s, %d self-loops skipped%s in "
      "%.2f s (%s)\n",
      counts.inserted,
      part(kind.times || kind.weights, counts.updated, "updated"),
      counts.deleted, part(counts.expired > 0, counts.expired, "expired"),
      unchanged, part(kind.ttl.has_value(), counts.too_old, "too old"),
      counts.self_loops,
      part(flags.read.skip_bad, bad_lines, "bad lines skipped"), seconds,
      Rate(rate)));
}

absl::StatusOr<std::unique_ptr<Pipeline>> NewLoader(const GraphClient& graph,
                                                    const GraphOptions& kind,
                                                    const InputFlags& flags) {
  PipelineOptions options = {.batch_size = flags.batch_size};
  if (kind.repeats == Repeats::kReplace && (kind.times || kind.weights)) {
    VANE_ASSIGN_OR_RETURN(const v1::StatsResponse stats, graph.Stats());
    options.on_outcomes =
        [warning = RepeatWarning(kind.directed, stats.edges() == 0)](
            const Edges& updates, absl::Span<const Outcome> outcomes) mutable {
          warning.Check(updates, outcomes);
          return absl::OkStatus();
        };
  }
  return graph.NewWriter(std::move(options));
}

absl::Status RunLoad(Session& session, const InputFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  VANE_ASSIGN_OR_RETURN(const auto reader, OpenInput(session, flags, kind));
  if (flags.check) return Check(*reader, kind, session.json());
  VANE_ASSIGN_OR_RETURN(const auto writer,
                        NewLoader(session.graph(), kind, flags));
  const Stopwatch stopwatch;
  VANE_RETURN_IF_ERROR(
      Feed(*reader, *writer, true, [&](const absl::Status& error) {
        const PipelineCounts counts = writer->counts();
        return absl::Status(
            error.code(),
            absl::StrFormat("%s [%d updates were applied before this: %d "
                            "inserted, %d deleted; %s]",
                            error.message(), counts.answered, counts.inserted,
                            counts.deleted,
                            kind.counts_repeats()
                                ? "loading those again would count them twice"
                                : "loading again is safe"));
      }));
  const PipelineCounts counts = writer->counts();
  VANE_RETURN_IF_ERROR(PrintLoadCounts(counts, reader->skipped_lines(),
                                       stopwatch.seconds(), kind, flags,
                                       session.json()));
  if (counts.too_old == 0) return absl::OkStatus();
  const std::string warning = absl::StrCat(
      counts.too_old, " of the edges were too old to store: their time plus ",
      "the graph's TTL of ", FormatDuration(kind.ttl.value_or(0)),
      " had passed");
  if (flags.read.strict) return absl::AbortedError(warning);
  Warn(warning);
  return absl::OkStatus();
}

absl::Status PrintAnswers(bool json, const Edges& pairs,
                          absl::Span<const uint8_t> adjacent) {
  constexpr absl::string_view kEndings[2][2] = {
      {" false\n", " true\n"},
      {",\"adjacent\":false}\n", ",\"adjacent\":true}\n"}};
  std::string text;
  text.reserve(32 * pairs.size() + pairs.name_bytes());
  for (size_t i = 0; i < adjacent.size(); ++i) {
    if (json) text += '{';
    AppendEnds(pairs.u[i], pairs.v[i], json, &text);
    const absl::string_view ending = kEndings[json][adjacent[i] != 0];
    text.append(ending.data(), ending.size());
  }
  return Print(text);
}

absl::Status RunQuery(Session& session, const InputFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  VANE_ASSIGN_OR_RETURN(const auto reader,
                        OpenInput(session, flags,
                                  {.directed = kind.directed,
                                   .text_ids = kind.text_ids,
                                   .bipartite = kind.bipartite}));
  if (flags.check) return Check(*reader, kind, session.json());
  VANE_ASSIGN_OR_RETURN(
      const auto querier,
      session.graph().NewQuerier(
          {.batch_size = flags.batch_size,
           .on_adjacent = std::bind_front(PrintAnswers, session.json())}));
  const Stopwatch stopwatch;
  VANE_RETURN_IF_ERROR(
      Feed(*reader, *querier, isatty(STDOUT_FILENO) == 0,
           [&](const absl::Status& error) {
             return absl::Status(
                 error.code(),
                 absl::StrFormat("%s [%d pairs were answered before this]",
                                 error.message(), querier->counts().answered));
           }));
  const PipelineCounts counts = querier->counts();
  Note(absl::StrFormat(
      "%d adjacent, %d not (%s)", counts.adjacent,
      counts.answered - counts.adjacent,
      Rate(static_cast<double>(counts.answered) / stopwatch.seconds())));
  return absl::OkStatus();
}

absl::Status RunExport(Session& session, const ExportFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  const auto writer =
      EdgeWriter::Open(flags.file, flags.format, kind, flags.write);
  VANE_RETURN_IF_ERROR(Local(writer.status()));
  std::atomic<uint64_t> edges = 0;
  std::vector<uint64_t> revisions;
  {
    const Ticker ticker([&] {
      return flags.file == "-" ? "" : absl::StrCat(edges.load(), " edges");
    });
    VANE_ASSIGN_OR_RETURN(
        revisions,
        session.graph().Where(flags.filter).Export([&](const Edges& batch) {
          edges += batch.size();
          return Local((*writer)->Write(batch));
        }));
    VANE_RETURN_IF_ERROR(Local((*writer)->Close()));
  }
  Note(absl::StrCat("exported ", edges.load(),
                    " edges; later changes follow with watch --from=",
                    absl::StrJoin(revisions, ",")));
  return absl::OkStatus();
}

void AddInputFlags(const Command<InputFlags>& command) {
  const auto [app, flags] = command;
  app.add_option("FILE", flags.files, "Graph files or folders, or - for stdin")
      ->required();
  AddReadFlags(app, &flags.read);
  app.add_flag("--check", flags.check,
               "Only parse; for the default graph, needs no server");
  app.add_option("--batch-size", flags.batch_size, "Pairs in one request")
      ->check(CLI::Range(size_t{1}, kMaxBatch))
      ->capture_default_str();
}

void DeclareFileCommands(Commands& commands) {
  const auto load = commands.Add(
      {"load", "Stream files' edges and updates in",
       "vane --graph=friends load friends.csv --columns=user,friend"},
      RunLoad);
  AddInputFlags(load);
  AddValueFlags(load.app, &load.flags.read);
  AddInputFlags(
      commands.Add({"query", "Print `U V true|false` for each pair in a file",
                    "echo 1 2 | vane query -"},
                   RunQuery));
  const auto [app, flags] =
      commands.Add({"export", "Write every edge of one revision",
                    "vane export graph.csv.zst"},
                   RunExport);
  app.add_option("FILE,-o,--output", flags.file,
                 "Where to write (default: stdout)");
  AddFilterFlags(app, &flags.filter);
  app.add_option("--format", flags.format,
                 "edgelist, csv, tsv, seq or metis (default: by the file's "
                 "name, or edgelist)");
  app.add_flag("--plain", flags.write.plain,
               "Write CSV as RFC 4180 has it, with no name escaped");
}

const CommandGroup kFileCommands(40, "Streams", DeclareFileCommands);

}  // namespace
}  // namespace vane
