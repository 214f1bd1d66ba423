// The commands that ask for suggestions, the top vertices, triangles, cores and
// components.

#include <numeric>
#include <type_traits>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/answers.h"
#include "client/cli/commands.h"
#include "client/cli/filter_flags.h"
#include "client/cli/question_json.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane {
namespace {

struct QuestionFlags {
  std::string u;
  std::optional<std::string> subject;
  uint32_t limit = kDefaultSuggestions;
  EdgeFilter filter;
};

struct TopFlags {
  uint32_t limit = TopOptions::kDefaultLimit;
  bool incoming = false;
  std::string by = "edges";
  EdgeFilter filter;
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

absl::Status RunTop(Session& session, const TopFlags& flags) {
  VANE_ASSIGN_OR_RETURN(
      const TopList top,
      session.graph()
          .Where(flags.filter)
          .TopVertices({flags.limit, flags.incoming, flags.by == "weight"}));
  if (session.json()) return Print(Dump(TopJson(top)));
  std::string text;
  for (size_t i = 0; i < top.vertices.size(); ++i) {
    AppendVertex(top.vertices[i], false, &text);
    absl::StrAppend(
        &text, " ", top.degrees[i],
        top.weights.empty() ? "" : " " + FormatWeight(top.weights[i]), "\n");
  }
  return Print(text);
}

absl::Status RunSuggest(Session& session, const QuestionFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(
      const Suggestions best,
      session.graph().Where(flags.filter).Suggest(u, flags.limit));
  std::vector<size_t> rows(best.counts.size());
  std::iota(rows.begin(), rows.end(), 0);
  return PrintColumns(session, rows, best.vertices, "counts", best.counts);
}

absl::Status RunTriangles(Session& session, const QuestionFlags& flags) {
  if (!flags.subject) {
    VANE_ASSIGN_OR_RETURN(const uint64_t triangles,
                          session.graph()
                              .Where(flags.filter)
                              .CountTriangles(ProgressLine().listener()));
    return Print(session.json() ? Dump({{"triangles", triangles}})
                                : absl::StrCat(triangles, "\n"));
  }
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(*flags.subject));
  VANE_ASSIGN_OR_RETURN(const VertexTriangles counts,
                        session.graph().Where(flags.filter).TrianglesAt(u));
  if (session.json())
    return Print(Dump({{"triangles", counts.triangles},
                       {"neighbors", counts.neighbors},
                       {"clustering", counts.clustering()}}));
  Note(absl::StrFormat("%s, clustering coefficient %.4g",
                       formats::Counted(counts.neighbors, "neighbour"),
                       counts.clustering()));
  return Print(absl::StrCat(counts.triangles, "\n"));
}

absl::Status RunCores(Session& session, const QuestionFlags& flags) {
  VANE_ASSIGN_OR_RETURN(
      const CoreNumbers all,
      session.graph().Where(flags.filter).Cores(ProgressLine().listener()));
  return PrintColumns(session, SortedPositions(all.vertices, all.targets),
                      all.vertices, "cores", all.cores, all.targets);
}

absl::Status RunComponents(Session& session, const QuestionFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Components all,
                        session.graph()
                            .Where(flags.filter)
                            .ConnectedComponents(ProgressLine().listener()));
  return PrintColumns(session, SortedPositions(all.vertices, all.targets),
                      all.vertices, "lowest", all.lowest, all.targets);
}

void DeclareQuestions(Commands& commands) {
  const auto add = [&](const CommandHelp& help, auto run) {
    const auto command = commands.Add(help, run);
    AddFilterFlags(command.app, &command.flags.filter);
    return command;
  };
  {
    const auto [app, flags] =
        add({"suggest", "Rank non-neighbours by shared neighbours",
             "vane suggest 1 --limit=5"},
            RunSuggest);
    AddVertexArguments(app, &flags.u);
    app.add_option("--limit", flags.limit, "How many to list")
        ->check(CLI::Range(uint32_t{1}, kMaxSuggestions))
        ->capture_default_str();
  }
  {
    const auto [app, flags] =
        add({"top", "List the vertices with the most edges or weight",
             "vane top --in --by=weight --limit=5"},
            RunTop);
    app.add_option("--by", flags.by, "What to rank them by")
        ->check(CLI::IsMember({"edges", "weight"}))
        ->capture_default_str();
    app.add_flag("--in", flags.incoming,
                 "In a directed graph, go by the edges into them");
    app.add_option("--limit", flags.limit, "How many to list")
        ->check(CLI::Range(uint32_t{1}, TopOptions::kMaxLimit))
        ->capture_default_str();
  }
  const auto [app, flags] =
      add({"triangles", "Count the triangles of the graph, or at a vertex",
           "vane triangles 1 --json"},
          RunTriangles);
  app.add_option_function<std::string>(
      "U",
      [subject = &flags.subject](const std::string& text) { *subject = text; },
      "A vertex; its clustering coefficient is shown too");
  add({"cores", "List every vertex with its core number",
       "vane cores | sort -k2,2nr | head"},
      RunCores);
  add({"components", "List every vertex with the lowest id of its component",
       "vane components"},
      RunComponents);
}

const CommandGroup kQuestionCommands(29, "Questions", DeclareQuestions);

}  // namespace
}  // namespace vane
