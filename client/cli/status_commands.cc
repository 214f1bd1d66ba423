// Commands that describe the server.

#include <unistd.h>

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/json.h"
#include "client/cli/output.h"
#include "core/base/clock.h"
#include "core/base/status_macros.h"
#include "proto/convert.h"

namespace vane {
namespace {

using Shards = std::vector<v1::StatsResponse>;

constexpr size_t kHistogramRows = 20;
constexpr uint64_t kBarWidth = 40;
constexpr char kDirectedNote[] =
    "\nOut-degree (Delta) is the length of a stored list, not the number of "
    "edges that\nleave a vertex. A vertex has one list as a source and one as "
    "a target, and each\nedge is kept in one list.\n";

struct StatsFlags {
  bool settle = false;
  bool watch = false;
  double interval_seconds = 1;
};

std::string Histogram(const google::protobuf::RepeatedField<uint64_t>& counts) {
  const size_t size = counts.size();
  const size_t step = (size + kHistogramRows - 1) / kHistogramRows;
  std::vector<uint64_t> rows;
  for (size_t d = 0; d < size; d += step)
    rows.push_back(std::accumulate(counts.begin() + d,
                                   counts.begin() + std::min(d + step, size),
                                   uint64_t{0}));
  const uint64_t most =
      rows.empty() ? 0 : *std::max_element(rows.begin(), rows.end());
  if (most == 0) return "";
  std::string text = "\nout-degree    vertices\n";
  for (size_t row = 0; row < rows.size(); ++row) {
    const size_t last = std::min(row * step + step, size) - 1;
    const std::string label = last == row * step
                                  ? absl::StrCat(last)
                                  : absl::StrCat(row * step, "-", last);
    absl::StrAppendFormat(
        &text, "%10s %11d %s\n", label, rows[row],
        std::string((rows[row] * kBarWidth + most - 1) / most, '#'));
  }
  return text;
}

template <typename Value>
std::string Row(absl::string_view name, const Value& value) {
  return absl::StrFormat("%-16s%s\n", name, absl::StrCat(value));
}

std::string Describe(const v1::StatsResponse& stats) {
  std::string journal = stats.journal();
  if (journal == "jetstream")
    absl::StrAppend(&journal, ", ", stats.lag(), " behind",
                    stats.cut_off() ? ", CUT OFF" : "");
  return absl::StrCat(
      stats.shard_count() > 1
          ? Row("shard",
                absl::StrCat(stats.shard_index(), "/", stats.shard_count()))
          : "",
      Row("vertices", stats.vertices()), Row("edges", stats.edges()),
      Row("max out-degree", stats.max_out_degree()),
      Row("lower bound", stats.lower_bound()),
      Row("algorithm", stats.algorithm()),
      Row("memory", Size(stats.memory_bytes()) +
                        (stats.max_memory_bytes() > 0
                             ? " of " + Size(stats.max_memory_bytes())
                             : "")),
      Row("revision", stats.revision()), Row("journal", journal),
      Histogram(stats.out_degree_histogram()));
}

std::string Describe(const Shards& shards) {
  if (shards.size() == 1) return Describe(shards.front());
  const v1::StatsResponse sum = SumStats(shards);
  std::string text =
      absl::StrCat(Row("shards", shards.size()), Row("edges", sum.edges()),
                   Row("memory", Size(sum.memory_bytes())),
                   "\nThe rest is by shard. A vertex counts on each shard that "
                   "has an edge of it.\n");
  for (const v1::StatsResponse& shard : shards)
    absl::StrAppend(&text, "\n", Describe(shard));
  return text;
}

std::string Rates(const v1::StatsResponse& before, const v1::StatsResponse& now,
                  absl::Duration elapsed) {
  // Counters start again with the server.
  const auto rate = [&](uint64_t was, uint64_t is) {
    return Rate(static_cast<double>(is - std::min(was, is)) /
                absl::ToDoubleSeconds(elapsed));
  };
  return absl::StrCat("\ninserts ", rate(before.inserts(), now.inserts()),
                      "  deletes ", rate(before.deletes(), now.deletes()),
                      "  flips ", rate(before.flips(), now.flips()),
                      "  queries ", rate(before.queries(), now.queries()),
                      "\n");
}

// The rows before those of a named graph's figures.
std::string Heading(const GraphClient& graph, const v1::StatsResponse& stats) {
  if (graph.is_default()) return "";
  return Row("graph", graph.name()) +
         Row("kind", DescribeKind(FromProto(stats.options())));
}

absl::Status RunStats(Session& session, const StatsFlags& flags) {
  std::optional<v1::StatsResponse> before;
  for (absl::Time then;;
       absl::SleepFor(absl::Seconds(flags.interval_seconds))) {
    VANE_ASSIGN_OR_RETURN(const Shards shards,
                          session.graph().ShardStats(flags.settle));
    std::string text =
        session.json()
            ? Dump(StatsJson(shards))
            : Heading(session.graph(), shards.front()) + Describe(shards) +
                  (shards.front().options().directed() ? kDirectedNote : "");
    if (!flags.watch) return Print(text);
    if (!session.json()) {
      text = absl::StrCat(
          isatty(STDOUT_FILENO) != 0 ? "\x1b[H\x1b[J" : "\n", text,
          before ? Rates(*before, SumStats(shards), SteadyNow() - then) : "");
    }
    before = SumStats(shards);
    then = SteadyNow();
    VANE_RETURN_IF_ERROR(Print(text));
  }
}

absl::Status RunHealth(Session& session, const NoFlags& /*flags*/) {
  const std::vector<ServerHealth> servers = session.client().Health();
  if (servers.size() == 1)
    VANE_RETURN_IF_ERROR(servers.front().serving.status());
  absl::Status outcome;
  for (const auto& [address, serving] : servers) {
    const char* word = !serving.ok() ? "UNREACHABLE"
                       : *serving    ? "SERVING"
                                     : "NOT_SERVING";
    if (!serving.value_or(false))
      outcome.Update(
          serving.ok()
              ? absl::FailedPreconditionError(
                    address + " is loading, stopping, cut off or behind")
              : serving.status());
    VANE_RETURN_IF_ERROR(Print(
        session.json() ? Dump({{"server", address}, {"status", word}})
                       : absl::StrCat(servers.size() > 1 ? address + " " : "",
                                      word, "\n")));
  }
  return outcome;
}

void DeclareStatusCommands(Commands& commands) {
  const auto [app, flags] =
      commands.Add({"stats", "Describe the graph and draw its out-degrees",
                    "vane stats --watch"},
                   RunStats);
  app.add_flag("--settle", flags.settle,
               "Finish deferred work first, so that the lower bound is tight");
  app.add_flag("--watch", flags.watch, "Keep refreshing, with rates");
  app.add_option("--interval", flags.interval_seconds, "Between refreshes")
      ->type_name("SECONDS")
      ->check(CLI::Range(0.05, 3600.0))
      ->capture_default_str();
  commands.Add({"health", "Print SERVING or NOT_SERVING for each server",
                "vane health --timeout=2"},
               RunHealth);
}

const CommandGroup kStatusCommands(70, "Graphs and servers",
                                   DeclareStatusCommands);

}  // namespace
}  // namespace vane
