// The commands that ask for paths, suggestions, triangles, cores and
// components.

#include <numeric>
#include <type_traits>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/answers.h"
#include "client/cli/commands.h"
#include "client/cli/json.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"

namespace vane {
namespace {

struct QuestionFlags {
  std::string u;
  std::string v;
  std::optional<std::string> subject;
  uint32_t max_hops = kDefaultMaxHops;
  uint32_t limit = kDefaultSuggestions;
};

// Prints "ID VALUE" for each of `rows`, which are positions in both columns. In
// JSON each column is an array. A value is a vertex or a number.
template <typename Column>
absl::Status PrintColumns(const Session& session,
                          const std::vector<size_t>& rows,
                          const Vertices& vertices, const char* key,
                          const Column& values,
                          absl::Span<const uint8_t> targets = {}) {
  constexpr size_t kBytesPerWrite = 1 << 16;
  std::string text;
  const auto for_each_row = [&](auto append) {
    for (const size_t& row : rows) {
      if (session.json() && &row != rows.data()) text += ',';
      append(row);
      if (text.size() < kBytesPerWrite) continue;
      VANE_RETURN_IF_ERROR(Print(text));
      text.clear();
    }
    return absl::OkStatus();
  };
  if (!session.json()) {
    VANE_RETURN_IF_ERROR(for_each_row([&](size_t row) {
      AppendEnds(vertices[row], values[row], false, &text);
      EndVertexLine(targets, row, &text);
    }));
    return Print(text);
  }
  text = "{\"vertices\":[";
  VANE_RETURN_IF_ERROR(for_each_row(
      [&](size_t row) { AppendVertex(vertices[row], true, &text); }));
  absl::StrAppend(&text, "],\"", key, "\":[");
  // A count is no id, so --string-ids does not quote it.
  constexpr bool kIds = std::is_same_v<Column, Vertices>;
  VANE_RETURN_IF_ERROR(for_each_row(
      [&](size_t row) { AppendVertex(values[row], kIds, &text); }));
  return Print(absl::StrCat(text, "]", TargetsJson(targets, rows), "}\n"));
}

absl::Status RunPath(Session& session, const QuestionFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Vertex v, session.ParseVertex(flags.v));
  VANE_ASSIGN_OR_RETURN(const Path path,
                        session.graph().ShortestPath(u, v, flags.max_hops));
  std::string list;
  for (size_t i = 0; i < path.vertices.size(); ++i)
    AppendListed(path.vertices[i], session.json(), &list);
  if (session.json())
    return Print(absl::StrCat("{\"vertices\":[", list,
                              "],\"hop_limit_reached\":",
                              TrueOrFalse(path.hop_limit_reached), "}\n"));
  if (path.hop_limit_reached) {
    Note(absl::StrCat("there is no path within ",
                      formats::Counted(flags.max_hops, "hop"),
                      "; --max-hops allows longer ones"));
  } else if (list.empty()) {
    Note("there is no path");
  }
  return Print(list);
}

absl::Status RunSuggest(Session& session, const QuestionFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Suggestions best,
                        session.graph().Suggest(u, flags.limit));
  std::vector<size_t> rows(best.counts.size());
  std::iota(rows.begin(), rows.end(), 0);
  return PrintColumns(session, rows, best.vertices, "counts", best.counts);
}

absl::Status RunTriangles(Session& session, const QuestionFlags& flags) {
  if (!flags.subject) {
    VANE_ASSIGN_OR_RETURN(
        const uint64_t triangles,
        session.graph().CountTriangles(ProgressLine().listener()));
    return Print(session.json() ? Dump({{"triangles", triangles}})
                                : absl::StrCat(triangles, "\n"));
  }
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(*flags.subject));
  VANE_ASSIGN_OR_RETURN(const VertexTriangles counts,
                        session.graph().TrianglesAt(u));
  if (session.json())
    return Print(Dump({{"triangles", counts.triangles},
                       {"neighbors", counts.neighbors},
                       {"clustering", counts.clustering()}}));
  Note(absl::StrFormat("%s, clustering coefficient %.4g",
                       formats::Counted(counts.neighbors, "neighbour"),
                       counts.clustering()));
  return Print(absl::StrCat(counts.triangles, "\n"));
}

absl::Status RunCores(Session& session, const NoFlags& /*flags*/) {
  VANE_ASSIGN_OR_RETURN(const CoreNumbers all,
                        session.graph().Cores(ProgressLine().listener()));
  return PrintColumns(session, SortedPositions(all.vertices, all.targets),
                      all.vertices, "cores", all.cores, all.targets);
}

absl::Status RunComponents(Session& session, const NoFlags& /*flags*/) {
  VANE_ASSIGN_OR_RETURN(
      const Components all,
      session.graph().ConnectedComponents(ProgressLine().listener()));
  return PrintColumns(session, SortedPositions(all.vertices, all.targets),
                      all.vertices, "lowest", all.lowest, all.targets);
}

void DeclareQuestions(Commands& commands) {
  {
    const auto [app, flags] = commands.Add(
        {"path", "List the vertices of a shortest path", "vane path 1 9"},
        RunPath);
    AddVertexArguments(app, &flags.u, &flags.v);
    app.add_option("--max-hops", flags.max_hops, "The most edges it may have")
        ->check(CLI::Range(uint32_t{1}, UINT32_MAX).description(""))
        ->capture_default_str();
  }
  {
    const auto [app, flags] =
        commands.Add({"suggest", "Rank non-neighbours by shared neighbours",
                      "vane suggest 1 --limit=5"},
                     RunSuggest);
    AddVertexArguments(app, &flags.u);
    app.add_option("--limit", flags.limit, "How many to list")
        ->check(CLI::Range(uint32_t{1}, kMaxSuggestions))
        ->capture_default_str();
  }
  const auto [app, flags] = commands.Add(
      {"triangles", "Count the triangles of the graph, or at a vertex",
       "vane triangles 1 --json"},
      RunTriangles);
  app.add_option_function<std::string>(
      "U",
      [subject = &flags.subject](const std::string& text) { *subject = text; },
      "A vertex; its clustering coefficient is shown too");
  commands.Add({"cores", "List every vertex with its core number",
                "vane cores | sort -k2,2nr | head"},
               RunCores);
  commands.Add(
      {"components", "List every vertex with the lowest id of its component",
       "vane components"},
      RunComponents);
}

const CommandGroup kQuestionCommands(29, "Questions", DeclareQuestions);

}  // namespace
}  // namespace vane
