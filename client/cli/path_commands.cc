// The commands that search for paths and cycles, one at a time or in batches.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/answers.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/filter_flags.h"
#include "client/cli/id_lines.h"
#include "client/cli/question_json.h"
#include "core/base/status_macros.h"
#include "core/formats/edge_reader.h"
#include "core/formats/flags.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane {
namespace {

constexpr size_t kSearchesAtOnce = 8192;

struct PathFlags {
  std::string u;
  std::string v;
  std::string file;
  ReadOptions read;
  std::optional<Micros> within;
  PathOptions options;
  EdgeFilter filter;
};

// Prints the answer of a single search, a vertex a line.
absl::Status PrintOnePath(const Path& path, const char* what,
                          uint32_t max_hops) {
  if (path.hop_limit_reached) {
    Note(absl::StrCat("there is no ", what, " within ",
                      formats::Counted(max_hops, "hop"),
                      "; --max-hops allows longer ones"));
  } else if (path.vertices.empty()) {
    Note(absl::StrCat("there is no ", what));
  }
  std::string list;
  for (size_t i = 0; i < path.vertices.size(); ++i)
    AppendListed(path.vertices[i], false, &list);
  return Print(list);
}

// Prints a line for each answer of a batch, which is empty if none was found.
absl::Status PrintPathLines(const Session& session,
                            const std::vector<Path>& paths) {
  std::string text;
  for (const Path& path : paths) {
    if (session.json()) {
      text += Dump(PathJson(path));
      continue;
    }
    for (size_t i = 0; i < path.vertices.size(); ++i) {
      if (i > 0) text += ' ';
      AppendVertex(path.vertices[i], false, &text);
    }
    text += '\n';
  }
  return Print(text);
}

// Passes the edges of the flags' file to `take`, a batch at a time.
template <typename Take>
absl::Status ReadPairs(const Session& session, const PathFlags& flags,
                       const GraphOptions& kind, Take take) {
  ReadOptions options = flags.read;
  options.names |= session.hash_names();
  options.note = Note;
  options.warn = Warn;
  const auto reader = EdgeReader::Open({flags.file}, options, kind);
  VANE_RETURN_IF_ERROR(Local(reader.status()));
  for (Edges batch;;) {
    const absl::StatusOr<bool> more = (*reader)->Next(kSearchesAtOnce, &batch);
    if (!more.value_or(false)) return Local(more.status());
    VANE_RETURN_IF_ERROR(take(batch));
  }
}

absl::Status RunPathBatch(Session& session, const PathFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions graph, session.Kind());
  const GraphView view = session.graph().Where(flags.filter);
  const GraphOptions kind = {.directed = true, .text_ids = graph.text_ids};
  return ReadPairs(
      session, flags, kind, [&](const Edges& pairs) -> absl::Status {
        std::vector<PathQuery> queries(pairs.size());
        for (size_t i = 0; i < pairs.size(); ++i)
          queries[i] = {pairs.u[i], pairs.v[i]};
        VANE_ASSIGN_OR_RETURN(const auto paths,
                              view.FindPaths(queries, flags.options));
        return PrintPathLines(session, paths);
      });
}

absl::Status RunPath(Session& session, const PathFlags& flags) {
  if (!flags.file.empty()) return RunPathBatch(session, flags);
  if (flags.u.empty() || flags.v.empty())
    return Usage("give two vertices, or --pairs=FILE");
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Vertex v, session.ParseVertex(flags.v));
  const GraphView view = session.graph().Where(flags.filter);
  std::vector<Path> found(1);
  if (flags.options.in_time_order) {
    VANE_ASSIGN_OR_RETURN(found, view.FindPaths({{u, v}}, flags.options));
  } else {
    VANE_ASSIGN_OR_RETURN(found[0],
                          view.ShortestPath(u, v, flags.options.max_hops));
  }
  const Path& path = found[0];
  if (!session.json())
    return PrintOnePath(path, "path", flags.options.max_hops);
  // Unlike PathJson(), this command has always given a numeric id as a number.
  std::string list;
  for (size_t i = 0; i < path.vertices.size(); ++i)
    AppendListed(path.vertices[i], true, &list);
  Json rest = PathJson(path);
  rest.erase("vertices");
  return Print(
      absl::StrCat("{\"vertices\":[", list, "],", Dump(rest).substr(1)));
}

// The cycles that these edges close, each with its closing edge last.
absl::StatusOr<std::vector<Path>> FindClosedCycles(const GraphView& view,
                                                   const PathFlags& flags,
                                                   const Edges& edges) {
  const bool timed = flags.options.in_time_order || flags.within;
  std::vector<PathQuery> queries;
  std::vector<size_t> rows;
  for (size_t i = 0; i < edges.size(); ++i) {
    if (edges.removes(i) || edges.u[i] == edges.v[i]) continue;
    if (timed && edges.times.empty())
      return Local(formats::Invalid(
          "the file has no times; --time-column names their column"));
    const EdgeData data = DataAt(edges, i);
    if (flags.filter.bounds_weight() && !data.weight)
      return Local(formats::Invalid(
          "the file has no weights; --weight-column names their column"));
    if (!flags.filter.Picks(data.time.value_or(flags.filter.since),
                            data.weight.value_or(0)))
      continue;
    PathQuery& back = queries.emplace_back(PathQuery{edges.v[i], edges.u[i]});
    if (timed) back.until = edges.times[i] + 1;
    if (flags.within)
      back.since =
          edges.times[i] - std::min(*flags.within, kMaxTime - kMinTime);
    rows.push_back(i);
  }
  VANE_ASSIGN_OR_RETURN(std::vector<Path> paths,
                        view.FindPaths(queries, {flags.options.max_hops - 1,
                                                 flags.options.in_time_order}));
  for (size_t i = 0; i < paths.size(); ++i) {
    Path& path = paths[i];
    if (path.vertices.empty()) continue;
    path.vertices.Add(edges.v[rows[i]]);
    if (!path.times.empty()) path.times.push_back(edges.times[rows[i]]);
    if (edges.weights.empty()) path.weights.clear();
    if (!path.weights.empty()) path.weights.push_back(edges.weights[rows[i]]);
  }
  std::erase_if(paths, [](const Path& path) { return path.vertices.empty(); });
  return paths;
}

absl::Status RunClosedBy(Session& session, const PathFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  if (!kind.directed) return Usage("--closed-by needs a directed graph");
  if (flags.options.max_hops < 2) return Usage("a cycle has at least 2 hops");
  const GraphView view = session.graph().Where(flags.filter);
  VANE_RETURN_IF_ERROR(flags.filter.Check(kind));
  if ((flags.options.in_time_order || flags.within) && !kind.times)
    return Usage(
        "--in-time-order and --within need a graph created with --times");
  uint64_t read = 0;
  uint64_t closed = 0;
  VANE_RETURN_IF_ERROR(
      ReadPairs(session, flags, kind, [&](const Edges& edges) -> absl::Status {
        VANE_ASSIGN_OR_RETURN(const auto cycles,
                              FindClosedCycles(view, flags, edges));
        read += edges.size();
        closed += cycles.size();
        return PrintPathLines(session, cycles);
      }));
  Note(absl::StrCat(formats::Counted(read, "edge"), " read, ",
                    formats::Counted(closed, "cycle"), " closed"));
  return absl::OkStatus();
}

absl::Status RunCycle(Session& session, const PathFlags& flags) {
  if (!flags.file.empty()) return RunClosedBy(session, flags);
  if (flags.u.empty())
    return Usage("give a vertex, - to read one a line, or --closed-by=FILE");
  const GraphView view = session.graph().Where(flags.filter);
  if (flags.u != "-") {
    VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
    VANE_ASSIGN_OR_RETURN(const auto found,
                          view.FindCycles({{u}}, flags.options));
    return session.json()
               ? Print(Dump(PathJson(found[0])))
               : PrintOnePath(found[0], "cycle", flags.options.max_hops);
  }
  Vertices batch;
  const auto search = [&]() -> absl::Status {
    const Vertices asked = std::exchange(batch, {});
    std::vector<PathQuery> queries(asked.size());
    for (size_t i = 0; i < asked.size(); ++i) queries[i].from = asked[i];
    VANE_ASSIGN_OR_RETURN(const auto cycles,
                          view.FindCycles(queries, flags.options));
    return PrintPathLines(session, cycles);
  };
  absl::Status searched;
  absl::Status status =
      ReadIdLines(session, [&](Vertex vertex, std::optional<bool> /*target*/) {
        batch.Add(vertex);
        if (batch.size() == kSearchesAtOnce) searched = search();
        return searched;
      });
  // A failed search keeps its own exit code, and the lines before a bad one are
  // answered.
  VANE_RETURN_IF_ERROR(searched);
  VANE_RETURN_IF_ERROR(search());
  return status;
}

void AddSearchFlags(CLI::App& app, PathFlags* flags) {
  app.add_option("--max-hops", flags->options.max_hops,
                 "The most edges it may have")
      ->check(CLI::Range(uint32_t{1}, UINT32_MAX).description(""))
      ->capture_default_str();
  app.add_flag("--in-time-order", flags->options.in_time_order,
               "No edge may be older than the one before it");
  AddFilterFlags(app, &flags->filter);
}

void DeclarePathCommands(Commands& commands) {
  {
    const auto [app, flags] = commands.Add(
        {"path", "List the vertices of a shortest path", "vane path 1 9"},
        RunPath);
    CLI::Option* ends = app.add_option("U", flags.u, "A vertex");
    app.add_option("V", flags.v, "Another");
    AddSearchFlags(app, &flags);
    app.add_option("--pairs", flags.file,
                   "Print a line for each pair of this file, or of - for stdin")
        ->type_name("FILE")
        ->excludes(ends);
    AddReadFlags(app, &flags.read);
  }
  const auto [app, flags] = commands.Add(
      {"cycle", "List the vertices of a shortest cycle through a vertex",
       "vane cycle 1 --in-time-order"},
      RunCycle);
  CLI::Option* vertex = app.add_option(
      "U", flags.u, "A vertex, or - to print a line for each on stdin");
  AddSearchFlags(app, &flags);
  CLI::Option* closed_by =
      app.add_option(
             "--closed-by", flags.file,
             "Print the cycle that each edge of this file closes, if any")
          ->type_name("FILE")
          ->excludes(vertex);
  AddParsedFlag(app, "--within", ParseDuration, &flags.within,
                "Use only the edges from this long before the closing one")
      ->type_name("DURATION")
      ->needs(closed_by);
  AddReadFlags(app, &flags.read);
  AddValueFlags(app, &flags.read);
}

const CommandGroup kPathCommands(28, "Questions", DeclarePathCommands);

}  // namespace
}  // namespace vane
