// The commands about density ranks.

#include "client/cli/rank_commands.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/answers.h"
#include "client/cli/rank_json.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

struct RankFlags {
  std::vector<std::string> ids;
  bool incoming = false;
  uint32_t min_rank = 1;
  GroupFilter filter;
};

absl::Status RunRank(Session& session, const RankFlags& flags) {
  Vertices vertices;
  for (const std::string& id : flags.ids) {
    VANE_ASSIGN_OR_RETURN(const Vertex vertex, session.ParseVertex(id));
    vertices.Add(vertex);
  }
  VANE_ASSIGN_OR_RETURN(const std::vector<uint32_t> ranks,
                        session.graph().BatchRank(vertices, flags.incoming));
  std::string text;
  for (size_t i = 0; i < ranks.size(); ++i)
    text += session.json() ? Dump(RankJson(vertices[i].Text(), ranks[i]))
                           : absl::StrCat(ranks[i], "\n");
  return Print(text);
}

absl::Status RunRanks(Session& session, const RankFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const RankList list,
                        session.graph().Ranks(flags.min_rank, flags.incoming,
                                              ProgressLine().listener()));
  if (session.json()) return Print(Dump(RanksJson(list)));
  std::string text;
  for (const size_t i : ByFallingRank(list)) {
    AppendVertex(list.ids[i], false, &text);
    absl::StrAppend(&text, " ", list.ranks[i], "\n");
  }
  return Print(text);
}

std::string DescribeRankGroup(const RankGroup& group) {
  const std::string members =
      group.sources.empty()
          ? absl::StrCat(group.ids.size(), " vertices")
          : absl::StrCat(group.sources.size(), " sources and ",
                         group.targets.size(), " targets");
  return absl::StrFormat("rank %d, %s with %d edges, density %.2f", group.rank,
                         members, group.edges, group.density());
}

absl::Status RunGroups(Session& session, const RankFlags& flags) {
  // Beyond this many, descriptions would bury the list on a terminal.
  constexpr size_t kDescribedGroups = 20;
  VANE_ASSIGN_OR_RETURN(
      const std::vector<RankGroup> groups,
      session.graph().Groups(flags.filter, ProgressLine().listener()));
  if (session.json()) return Print(Dump(RankGroupsJson(groups)));
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  std::string text;
  for (size_t i = 0; i < groups.size(); ++i) {
    if (i < kDescribedGroups)
      Note(absl::StrCat("group ", i + 1, ": ", DescribeRankGroup(groups[i])));
    const auto list = [&](const std::vector<std::string>& ids,
                          const std::string& ending) {
      for (const std::string& id : ids) {
        absl::StrAppend(&text, i + 1, " ");
        AppendVertex(id, false, &text);
        absl::StrAppend(&text, ending, "\n");
      }
    };
    if (kind.bipartite) {
      list(groups[i].sources, absl::StrCat(" ", KindName(false)));
      list(groups[i].targets, absl::StrCat(" ", KindName(true)));
    } else {
      list(groups[i].ids, "");
    }
  }
  if (groups.size() > kDescribedGroups)
    Note(absl::StrCat(groups.size(), " groups in all; --json describes each"));
  return Print(text);
}

void DeclareRankCommands(Commands& commands) {
  constexpr char kIncoming[] = "In a directed graph: as a target, not a source";
  const auto rank = commands.Add(
      {"rank", "Print a vertex's density rank", "vane rank ann bob"}, RunRank);
  rank.app.add_option("U", rank.flags.ids, "A vertex, or several")->required();
  rank.app.add_flag("--in", rank.flags.incoming, kIncoming);

  const auto ranks =
      commands.Add({"ranks", "List vertices by falling rank, as ID RANK",
                    "vane ranks --min=5"},
                   RunRanks);
  ranks.app
      .add_option("--min", ranks.flags.min_rank, "The lowest rank to list")
      ->type_name("K");
  ranks.app.add_flag("--in", ranks.flags.incoming, kIncoming);

  const auto groups = commands.Add(
      {"groups", "List each rank's groups, densest first, as GROUP ID",
       "vane groups --min-density=3 --max-size=50"},
      RunGroups);
  AddGroupFlags(groups.app, &groups.flags.filter);
}

const CommandGroup kRankCommands(35, "Density ranks", DeclareRankCommands);

}  // namespace

void AddGroupFlags(CLI::App& app, GroupFilter* filter, CLI::Option* needed) {
  for (CLI::Option* option :
       {app.add_option("--min-density", filter->min_density,
                       "Only groups with at least this many edges per vertex")
            ->type_name("D")
            ->check(CLI::Range(0.0, 1e9).description("")),
        app.add_option("--max-size", filter->max_size,
                       "Only groups of at most this many vertices")
            ->type_name("N")
            ->check(CLI::Range(int64_t{1}, INT64_MAX).description(""))}) {
    if (needed != nullptr) option->needs(needed);
  }
}

absl::Status PrintRises(Session& session, std::optional<uint64_t> from,
                        const GroupFilter& filter) {
  // Stdout has only groups, so the place to resume from goes to stderr.
  std::optional<uint64_t> reached;
  absl::Status ending =
      session.graph().WatchRises(from, filter, [&](const Rises& rises) {
        if (!std::exchange(reached, rises.revision) && !from)
          Note(absl::StrCat("watching for rises after revision ", *reached));
        std::string text;
        for (const RankGroup& group : rises.groups) {
          if (session.json()) {
            text += Dump(RiseJson(rises.revision, group));
            continue;
          }
          absl::StrAppend(&text, "revision ", rises.revision, ": ",
                          DescribeRankGroup(group), ":");
          for (const std::string& id : group.ids) {
            text += ' ';
            AppendVertex(id, false, &text);
          }
          text += '\n';
        }
        return Print(text);
      });
  if (reached) Note(absl::StrCat("stopped after revision ", *reached));
  return ending;
}

}  // namespace vane
