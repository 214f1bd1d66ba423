// The command that prints a graph's changes as they happen.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands.h"
#include "client/cli/exit_code.h"
#include "client/cli/output.h"
#include "client/cli/rank_commands.h"
#include "core/base/status_macros.h"

namespace vane {
namespace {

struct WatchFlags {
  std::vector<uint64_t> from;
  bool rises = false;
  GroupFilter filter;
};

// The lines of an update sequence. A comment goes before each run of updates or
// of expiry, which would otherwise pass for inserts and deletes.
void AppendChangeLines(const ChangeBatch& changes, Repeats repeats,
                       std::string* text) {
  // There a delete's time decides whether it counts, or tells which event went.
  const bool whole_deletes =
      repeats == Repeats::kLatest || repeats == Repeats::kKeep;
  const Edges& edges = changes.edges;
  const std::vector<Outcome>& outcomes = changes.outcomes;
  for (size_t i = 0; i < edges.size(); ++i) {
    const Outcome outcome = outcomes[i];
    if ((outcome == Outcome::kUpdated || outcome == Outcome::kExpired) &&
        (i == 0 || outcomes[i - 1] != outcome)) {
      size_t end = i;
      while (end < outcomes.size() && outcomes[end] == outcome) ++end;
      absl::StrAppend(text, "# ", OutcomeName(outcome), " ", end - i, "\n");
    }
    *text += edges.removes(i) ? "0 " : "1 ";
    AppendEnds(edges.u[i], edges.v[i], false, text);
    if (!edges.removes(i) || whole_deletes)
      AppendData(DataAt(edges, i), false, text);
    *text += '\n';
  }
}

void AppendChangeObjects(const ChangeBatch& changes, std::string* text) {
  const Edges& edges = changes.edges;
  for (size_t i = 0; i < edges.size(); ++i) {
    absl::StrAppend(text, "{\"outcome\":\"", OutcomeName(changes.outcomes[i]),
                    "\",");
    AppendEnds(edges.u[i], edges.v[i], true, text);
    AppendData(DataAt(edges, i), true, text);
    absl::StrAppend(text, ",\"revision\":", changes.revision, "}\n");
  }
}

// Where each shard's feed has got to.
class WatchProgress {
 public:
  explicit WatchProgress(uint32_t shards)
      : revisions_(shards), heard_(shards), unheard_(shards) {}

  // Returns whether there is a new place to resume from.
  bool Advance(const ChangeBatch& changes) {
    if (changes.more) return false;
    const bool first = !heard_[changes.shard];
    heard_[changes.shard] = true;
    unheard_ -= first;
    const uint64_t before =
        std::exchange(revisions_[changes.shard], changes.revision);
    return unheard_ == 0 && (first || before != changes.revision);
  }
  std::string Text() const { return absl::StrJoin(revisions_, ","); }

 private:
  std::vector<uint64_t> revisions_;
  std::vector<bool> heard_;
  uint32_t unheard_;
};

absl::Status RunWatch(Session& session, const WatchFlags& flags) {
  if (flags.rises) {
    if (flags.from.size() > 1)
      return Usage("--rises takes one revision in --from");
    std::optional<uint64_t> from;
    if (!flags.from.empty()) from = flags.from[0];
    return PrintRises(session, from, flags.filter);
  }
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, session.client().ShardCount());
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  WatchProgress progress(shards);
  std::string text;
  const auto print = [&](const ChangeBatch& changes) {
    text.clear();
    session.json() ? AppendChangeObjects(changes, &text)
                   : AppendChangeLines(changes, kind.repeats, &text);
    if (progress.Advance(changes))
      text += session.json() ? "{\"revisions\":[" + progress.Text() + "]}\n"
                             : "# revision " + progress.Text() + "\n";
    return Print(text);
  };
  absl::Status ending = session.graph().Watch(flags.from, print);
  if (ReasonOf(ending) != v1::ERROR_REASON_GRAPH_SWAPPED) return ending;
  return absl::AbortedError(absl::StrCat(
      session.graph().name(),
      " was swapped with another graph, so its changes end here; export it "
      "again, and watch from there"));
}

void DeclareWatch(Commands& commands) {
  const auto [app, flags] = commands.Add(
      {"watch", "Print each change: `1 U V` inserts and `0 U V` deletes",
       "vane --graph=follows watch --from=42"},
      RunWatch);
  app.add_option("--from", flags.from,
                 "Start after this revision, one for each shard (default: now)")
      ->type_name("R,...")
      ->delimiter(',')
      ->check(CLI::Range(int64_t{0}, INT64_MAX).description(""))
      ->allow_extra_args(false);
  AddGroupFlags(
      app, &flags.filter,
      app.add_flag("--rises", flags.rises,
                   "Print instead each group that rises in density rank"));
}

const CommandGroup kWatchCommand(50, "Streams", DeclareWatch);

}  // namespace
}  // namespace vane
