// The command that lists dense sets of vertices.

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/answers.h"
#include "client/cli/commands.h"
#include "core/base/status_macros.h"
#include "core/formats/values.h"

namespace vane {
namespace {

struct DensestFlags {
  bool exact = false;
  uint32_t top = 0;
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

std::string GroupJson(const DenseGroup& group, bool with_density) {
  const std::vector<size_t> positions =
      SortedPositions(group.vertices, group.targets);
  std::string list;
  for (const size_t position : positions)
    AppendListed(group.vertices[position], true, &list);
  return absl::StrCat(
      "{\"vertices\":[", list, "]", TargetsJson(group.targets, positions),
      ",\"edges\":", group.edges,
      with_density ? ",\"density\":" + FormatWeight(group.density()) : "", "}");
}

std::string DescribeGroup(const DenseGroup& group) {
  return absl::StrFormat("%d vertices with %d edges among them, density %.2f",
                         group.vertices.size(), group.edges, group.density());
}

absl::Status PrintTopGroups(const Session& session, uint32_t count) {
  VANE_ASSIGN_OR_RETURN(
      const std::vector<DenseGroup> groups,
      session.graph().DenseGroups(count, ProgressLine().listener()));
  std::string text;
  for (size_t i = 0; i < groups.size(); ++i) {
    if (session.json()) {
      absl::StrAppend(&text, i > 0 ? "," : "", GroupJson(groups[i], true));
    } else {
      Note(absl::StrCat("group ", i + 1, ": ", DescribeGroup(groups[i])));
      text += ListGroup(groups[i], absl::StrCat(i + 1, " "));
    }
  }
  return Print(session.json() ? "{\"groups\":[" + text + "]}\n" : text);
}

absl::StatusOr<DenseGroup> ReadWitness(const Session& session) {
  VANE_ASSIGN_OR_RETURN(DenseVertexSet set, session.graph().DenseSubgraph());
  if (session.client().ShardCount().value_or(1) > 1)
    Note(
        "this is the densest of the shards' own sets, and counts only that "
        "shard's edges");
  return DenseGroup{std::move(set.vertices), set.edges, std::move(set.targets)};
}

absl::Status RunDensest(Session& session, const DensestFlags& flags) {
  if (flags.top > 0) return PrintTopGroups(session, flags.top);
  VANE_ASSIGN_OR_RETURN(
      const DenseGroup set,
      flags.exact ? session.graph().DensestSubgraph(ProgressLine().listener())
                  : ReadWitness(session));
  if (session.json()) return Print(GroupJson(set, flags.exact) + "\n");
  Note(DescribeGroup(set));
  return Print(ListGroup(set));
}

void DeclareDensest(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"densest", "List a vertex set that is within 1 of the densest",
       "vane densest --top=3"},
      RunDensest);
  app.add_flag("--exact", flags.exact, "Compute the densest set itself");
  app.add_option("--top", flags.top,
                 "List this many disjoint, connected groups, as GROUP ID")
      ->type_name("K")
      ->check(CLI::Range(uint32_t{1}, kMaxDenseGroups))
      ->excludes("--exact");
}

const CommandGroup kDensestCommand(30, "Questions", DeclareDensest);

}  // namespace
}  // namespace vane
