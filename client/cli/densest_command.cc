// The command that lists dense sets of vertices.

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/answers.h"
#include "client/cli/commands.h"
#include "client/cli/filter_flags.h"
#include "client/cli/json.h"
#include "core/base/status_macros.h"
#include "core/formats/text.h"
#include "core/formats/values.h"

namespace vane {
namespace {

struct DensestFlags {
  bool exact = false;
  uint32_t top = 0;
  EdgeFilter filter;
};

// A line for each of its vertices, by rising id, each after `prefix`.
std::string ListGroup(const DenseGroup& group, const std::string& prefix = "") {
  std::string list;
  for (const size_t position : SortedPositions(group.vertices, group.targets)) {
    list += prefix;
    AppendVertex(group.vertices[position], false, &list);
    EndVertexLine(group.targets, position, &list);
  }
  return list;
}

// `more` is further members, each after a comma.
std::string GroupJson(const DenseGroup& group, const std::string& more) {
  const std::vector<size_t> positions =
      SortedPositions(group.vertices, group.targets);
  std::string list;
  for (const size_t position : positions)
    AppendListed(group.vertices[position], true, &list);
  return absl::StrCat("{\"vertices\":[", list, "]",
                      TargetsJson(group.targets, positions),
                      ",\"edges\":", group.edges, more, "}");
}

std::string DensityJson(const DenseGroup& group) {
  return ",\"density\":" + FormatWeight(group.density());
}

std::string DescribeGroup(const DenseGroup& group) {
  return absl::StrFormat("%d vertices with %d edges among them, density %.2f",
                         group.vertices.size(), group.edges, group.density());
}

absl::Status PrintTopGroups(const Session& session, const DensestFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const std::vector<DenseGroup> groups,
                        session.graph()
                            .Where(flags.filter)
                            .DenseGroups(flags.top, ProgressLine().listener()));
  std::string text;
  for (size_t i = 0; i < groups.size(); ++i) {
    if (session.json()) {
      absl::StrAppend(&text, i > 0 ? "," : "",
                      GroupJson(groups[i], DensityJson(groups[i])));
    } else {
      Note(absl::StrCat("group ", i + 1, ": ", DescribeGroup(groups[i])));
      text += ListGroup(groups[i], absl::StrCat(i + 1, " "));
    }
  }
  return Print(session.json() ? "{\"groups\":[" + text + "]}\n" : text);
}

// The ids of those of `vertices` that are marked, ascending.
Json MarkedIds(const Vertices& vertices, const std::vector<uint8_t>& marks) {
  Json ids = Json::array();
  for (const size_t position : SortedPositions(vertices, {})) {
    if (marks[position] != 0) ids.push_back(vertices[position].Text());
  }
  return ids;
}

// What the set is in a directed graph that is not bipartite.
std::string DescribeSides(const DenseVertexSet& set) {
  constexpr char kAdvice[] = "--exact finds the densest set of vertices";
  if (set.in_sources.empty())
    return absl::StrFormat(
        "%d vertices that are sources or targets, with %d edges from the "
        "sources to the targets; %s",
        set.vertices.size(), set.edges, kAdvice);
  return absl::StrFormat(
      "%s and %s, %d vertices in all, with %s from the sources to the targets, "
      "%.2f for each source and target; %s",
      formats::Counted(std::ranges::count(set.in_sources, 1), "source"),
      formats::Counted(std::ranges::count(set.in_targets, 1), "target"),
      set.vertices.size(), formats::Counted(set.edges, "edge"),
      static_cast<double>(set.edges) / static_cast<double>(set.members()),
      kAdvice);
}

// Prints the set that the server keeps up to date.
absl::Status PrintWitness(Session& session) {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  VANE_ASSIGN_OR_RETURN(const DenseVertexSet set,
                        session.graph().DenseSubgraph());
  if (session.client().ShardCount().value_or(1) > 1)
    Note(
        "this is the densest of the shards' own sets, and counts only that "
        "shard's edges");
  const DenseGroup group = {set.vertices, set.edges, set.targets};
  const bool two_sets = kind.directed && !kind.bipartite;
  if (!session.json()) {
    Note(two_sets && set.edges > 0 ? DescribeSides(set) : DescribeGroup(group));
    return Print(ListGroup(group));
  }
  std::string sides;
  if (two_sets && set.in_sources.size() == set.vertices.size())
    sides = absl::StrCat(",\"source_ids\":",
                         absl::StripTrailingAsciiWhitespace(
                             Dump(MarkedIds(set.vertices, set.in_sources))),
                         ",\"target_ids\":",
                         absl::StripTrailingAsciiWhitespace(
                             Dump(MarkedIds(set.vertices, set.in_targets))));
  return Print(GroupJson(group, sides) + "\n");
}

absl::Status RunDensest(Session& session, const DensestFlags& flags) {
  if (flags.top > 0) return PrintTopGroups(session, flags);
  // The server's own set knows nothing of a filter.
  if (!flags.exact && flags.filter.picks_all()) return PrintWitness(session);
  VANE_ASSIGN_OR_RETURN(const DenseGroup set,
                        session.graph()
                            .Where(flags.filter)
                            .DensestSubgraph(ProgressLine().listener()));
  if (session.json()) return Print(GroupJson(set, DensityJson(set)) + "\n");
  Note(DescribeGroup(set));
  return Print(ListGroup(set));
}

void DeclareDensest(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"densest", "List a dense set of vertices", "vane densest --top=3"},
      RunDensest);
  app.add_flag("--exact", flags.exact,
               "Compute the densest set, as any filter does too");
  app.add_option("--top", flags.top,
                 "List this many disjoint, connected groups, as GROUP ID")
      ->type_name("K")
      ->check(CLI::Range(uint32_t{1}, kMaxDenseGroups))
      ->excludes("--exact");
  AddFilterFlags(app, &flags.filter);
}

const CommandGroup kDensestCommand(30, "Questions", DeclareDensest);

}  // namespace
}  // namespace vane
