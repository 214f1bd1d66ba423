// Commands about one edge.

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/formats/values.h"

namespace vane {
namespace {

struct EdgeFlags {
  std::string u;
  std::string v;
  EdgeData data;
};

absl::Status PrintFlag(const Session& session, const absl::StatusOr<bool>& flag,
                       const char* field, const char* yes, const char* no) {
  VANE_RETURN_IF_ERROR(flag.status());
  if (!session.json()) return Print(absl::StrCat(*flag ? yes : no, "\n"));
  return Print(absl::StrCat("{\"", field, "\":", TrueOrFalse(*flag), "}\n"));
}

absl::Status RunInsert(Session& session, const EdgeFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Vertex v, session.ParseVertex(flags.v));
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, session.Kind());
  VANE_ASSIGN_OR_RETURN(const Outcome outcome,
                        session.graph().InsertEdge(u, v, flags.data));
  if (outcome == Outcome::kTooOld)
    Warn(absl::StrCat("nothing was stored: the time plus the graph's TTL of ",
                      FormatDuration(kind.ttl.value_or(0)), " has passed"));
  if (!session.json())
    return Print(absl::StrCat(
        outcome == Outcome::kTooOld ? "too old" : OutcomeName(outcome), "\n"));
  return Print(absl::StrCat(
      "{\"inserted\":", TrueOrFalse(outcome == Outcome::kInserted),
      kind.times || kind.weights
          ? absl::StrCat(",\"outcome\":\"", OutcomeName(outcome), "\"")
          : "",
      "}\n"));
}

absl::Status RunDelete(Session& session, const EdgeFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Vertex v, session.ParseVertex(flags.v));
  return PrintFlag(session, session.graph().DeleteEdge(u, v, flags.data.time),
                   "deleted", "deleted", "unchanged");
}

absl::Status RunAdjacent(Session& session, const EdgeFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Vertex v, session.ParseVertex(flags.v));
  return PrintFlag(session, session.graph().Adjacent(u, v), "adjacent", "true",
                   "false");
}

absl::Status RunGet(Session& session, const EdgeFlags& flags) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, session.ParseVertex(flags.u));
  VANE_ASSIGN_OR_RETURN(const Vertex v, session.ParseVertex(flags.v));
  Edges pair;
  pair.Add(u, v);
  VANE_ASSIGN_OR_RETURN(const EdgeValues edge, session.graph().GetEdges(pair));
  const bool adjacent = edge.adjacent.front() != 0;
  std::string line = absl::StrCat(session.json() ? "{\"adjacent\":" : "",
                                  TrueOrFalse(adjacent));
  if (adjacent) AppendData(DataAt(edge, 0), session.json(), &line);
  if (!edge.counts.empty() && (adjacent || session.json()))
    absl::StrAppend(&line, session.json() ? ",\"count\":" : " ",
                    edge.counts.front());
  return Print(line + (session.json() ? "}\n" : "\n"));
}

void DeclareEdgeCommands(Commands& commands) {
  const auto add = [&](const CommandHelp& help, auto run) {
    const Command<EdgeFlags> command = commands.Add(help, run);
    AddVertexArguments(command.app, &command.flags.u, &command.flags.v);
    return command;
  };
  const auto [insert, flags] =
      add({"insert", "Add an edge, or change its time or weight",
           "vane insert 1 2"},
          RunInsert);
  AddParsedFlag(insert, "--time", ParseTime, &flags.data.time,
                "RFC 3339, or seconds since 1970 (a new edge's default: now)")
      ->type_name("T");
  AddParsedFlag(insert, "--weight", ParseWeight, &flags.data.weight,
                "A finite number (a new edge's default: 1)")
      ->type_name("W");
  const auto removal =
      add({"delete", "Remove an edge", "vane delete 1 2"}, RunDelete);
  AddParsedFlag(removal.app, "--time", ParseTime, &removal.flags.data.time,
                "Under --repeats=latest, when it happened (default: now)")
      ->type_name("T");
  add({"adjacent", "Print whether an edge is present", "vane adjacent 1 2"},
      RunAdjacent);
  add({"get", "Print whether an edge is present, and its time and weight",
       "vane --graph=likes get ann post-7 --json"},
      RunGet);
}

const CommandGroup kEdgeCommands(10, "Edges", DeclareEdgeCommands);

}  // namespace
}  // namespace vane
