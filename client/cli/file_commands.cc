// Commands that stream a file to or from the server.

#include <unistd.h>

#include <atomic>
#include <charconv>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/base/stopwatch.h"
#include "core/formats/writer.h"

namespace vane {
namespace {

constexpr size_t kReadAtOnce = 16384;

absl::StatusOr<std::unique_ptr<Reader>> OpenInput(const Arguments& arguments) {
  ReadOptions options = arguments.read;
  options.note = Note;
  auto reader = Reader::Open(arguments.file, options);
  if (!reader.ok()) return Local(reader.status());
  return reader;
}

template <typename Take>
absl::Status ForEachBatch(Reader& reader, Take take) {
  for (Batch batch;;) {
    const absl::StatusOr<bool> more = reader.Next(kReadAtOnce, &batch);
    if (!more.value_or(false)) return Local(more.status());
    VANE_RETURN_IF_ERROR(take(batch.view()));
  }
}

// Sends the whole file. What precedes a bad line is still sent and answered.
// `explain` adds to an error how far the work got.
template <typename Explain>
absl::Status Feed(Reader& reader, Pipeline& pipeline, bool progress,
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
      reader, [&](BatchView batch) { return pipeline.Add(batch); });
  absl::Status status = pipeline.Flush();
  status.Update(read);
  return status.ok() ? status : explain(status);
}

absl::Status Check(Reader& reader, const Arguments& arguments) {
  uint64_t inserts = 0;
  uint64_t deletes = 0;
  uint64_t self_loops = 0;
  VANE_RETURN_IF_ERROR(ForEachBatch(reader, [&](BatchView batch) {
    for (size_t i = 0; i < batch.size(); ++i)
      ++(batch.u[i] == batch.v[i] ? self_loops
         : batch.removes(i)       ? deletes
                                  : inserts);
    return absl::OkStatus();
  }));
  if (arguments.json) {
    return Print(absl::StrFormat(
        "{\"inserts\":%d,\"deletes\":%d,\"self_loops\":%d,\"bad_lines\":%d}\n",
        inserts, deletes, self_loops, reader.skipped_lines()));
  }
  return Print(
      absl::StrFormat("checked, nothing sent: %d inserts, %d deletes, %d "
                      "self-loops, %d bad lines\n",
                      inserts, deletes, self_loops, reader.skipped_lines()));
}

absl::Status PrintAnswers(bool json, BatchView pairs,
                          absl::Span<const uint8_t> answers) {
  std::string text(pairs.size() * 72, '\0');
  char* at = text.data();
  const auto put = [&](absl::string_view word) {
    at = std::copy(word.begin(), word.end(), at);
  };
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (json) put("{\"u\":");
    at = std::to_chars(at, at + 20, pairs.u[i]).ptr;
    put(json ? ",\"v\":" : " ");
    at = std::to_chars(at, at + 20, pairs.v[i]).ptr;
    put(json ? ",\"adjacent\":" : " ");
    put(answers[i] != 0 ? "true" : "false");
    put(json ? "}\n" : "\n");
  }
  return Print(absl::string_view(text.data(), at - text.data()));
}

}  // namespace

absl::Status RunLoad(const Client& client, const Arguments& arguments) {
  VANE_ASSIGN_OR_RETURN(const auto reader, OpenInput(arguments));
  if (arguments.check) return Check(*reader, arguments);
  VANE_ASSIGN_OR_RETURN(const auto writer,
                        client.NewWriter({.batch_size = arguments.batch_size}));
  const Stopwatch stopwatch;
  VANE_RETURN_IF_ERROR(
      Feed(*reader, *writer, true, [&](const absl::Status& error) {
        const PipelineCounts counts = writer->counts();
        return absl::Status(
            error.code(),
            absl::StrFormat("%s [%d updates were applied before this: %d "
                            "inserted, %d deleted; loading again is safe]",
                            error.message(), counts.answered, counts.inserted,
                            counts.deleted));
      }));
  const double seconds = stopwatch.seconds();
  const PipelineCounts counts = writer->counts();
  const uint64_t unchanged = counts.answered - counts.inserted - counts.deleted;
  const double rate = static_cast<double>(counts.answered) / seconds;
  if (arguments.json) {
    return Print(absl::StrFormat(
        "{\"inserted\":%d,\"deleted\":%d,\"unchanged\":%d,\"self_loops\":%d,"
        "\"bad_lines\":%d,\"seconds\":%.6f,\"updates_per_second\":%.0f}\n",
        counts.inserted, counts.deleted, unchanged, counts.self_loops,
        reader->skipped_lines(), seconds, rate));
  }
  return Print(absl::StrFormat(
      "%d inserted, %d deleted, %d unchanged, %d self-loops skipped%s in %.2f "
      "s (%s)\n",
      counts.inserted, counts.deleted, unchanged, counts.self_loops,
      arguments.read.skip_bad
          ? absl::StrCat(", ", reader->skipped_lines(), " bad lines skipped")
          : "",
      seconds, Rate(rate)));
}

absl::Status RunQuery(const Client& client, const Arguments& arguments) {
  VANE_ASSIGN_OR_RETURN(const auto reader, OpenInput(arguments));
  if (arguments.check) return Check(*reader, arguments);
  VANE_ASSIGN_OR_RETURN(const auto querier,
                        client.NewQuerier({.batch_size = arguments.batch_size,
                                           .on_answers = std::bind_front(
                                               PrintAnswers, arguments.json)}));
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

absl::Status RunExport(const Client& client, const Arguments& arguments) {
  const auto writer = Writer::Open(arguments.file, arguments.format);
  VANE_RETURN_IF_ERROR(Local(writer.status()));
  std::atomic<uint64_t> edges = 0;
  {
    const Ticker ticker([&] {
      return arguments.file == "-" ? "" : absl::StrCat(edges.load(), " edges");
    });
    VANE_RETURN_IF_ERROR(client.Export([&](BatchView batch) {
      edges += batch.size();
      return Local((*writer)->Write(batch));
    }));
    VANE_RETURN_IF_ERROR(Local((*writer)->Close()));
  }
  Note(absl::StrCat("exported ", edges.load(), " edges"));
  return absl::OkStatus();
}

}  // namespace vane
