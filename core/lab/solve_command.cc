// The `solve` subcommand: a static solver on the graph that a file ends in.

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/stopwatch.h"
#include "core/lab/commands.h"
#include "core/lab/files.h"
#include "core/lab/report.h"
#include "core/lab/save.h"
#include "core/lab/stream.h"
#include "core/solve/solve.h"
#include "core/solve/verify.h"

namespace vane {
namespace {

absl::StatusOr<StaticGraph> LoadGraph(const SolveCommand& command) {
  VANE_ASSIGN_OR_RETURN(Batch updates, LoadUpdates(command.file, command.read));
  return StaticGraph::Create(FinalEdges(std::move(updates)).view());
}

absl::StatusOr<Solution> Solve(const SolveCommand& command,
                               const StaticGraph& graph) {
  if (command.method == "flow") return SolveFlow(graph);
  const absl::Duration limit = absl::Seconds(command.time_limit);
  if (command.method == "ilp") return SolveIlp(graph, limit);
  absl::StatusOr<Solution> solution = SolveLp(graph, limit, command.seed);
  if (!absl::IsDeadlineExceeded(solution.status())) return solution;
  return absl::DeadlineExceededError(absl::StrCat(
      command.file, ": the relaxation was not solved in ", command.time_limit,
      " s; raise --time-limit, or use --method=flow"));
}

// "optimal" rests on the bound alone, never on the method.
std::string Outcome(const Solution& solution) {
  if (solution.max_out_degree == solution.lower_bound) return "optimal";
  return solution.timed_out ? "time_limit" : "approximate";
}

}  // namespace

absl::Status SolveCommand::Run() const {
  VANE_RETURN_IF_ERROR(
      CheckFormat(output, output_format, Content::kOrientation));
  VANE_RETURN_IF_ERROR(CheckOutputs({output}, {file}));
  VANE_ASSIGN_OR_RETURN(const StaticGraph graph, LoadGraph(*this));
  const Stopwatch stopwatch;
  VANE_ASSIGN_OR_RETURN(const Solution solution, Solve(*this, graph));
  const double seconds = stopwatch.seconds();
  VANE_RETURN_IF_ERROR(Verify(graph, solution));
  if (solution.timed_out) {
    Note(
        "CBC ran out of time, so this is the better of its best orientation "
        "and a greedy one; raise --time-limit, or use --method=flow");
  }

  std::vector<Field> fields = {
      {"method", method},
      {"status", Outcome(solution)},
      {"vertices", uint64_t{graph.vertices()}},
      {"edges", uint64_t{graph.edges.size()}},
      {"max_out_degree", uint64_t{solution.max_out_degree}},
      {"lower_bound", uint64_t{solution.lower_bound}}};
  if (method == "ilp") fields.push_back({"timed_out", solution.timed_out});
  if (solution.relaxation) {
    fields.push_back({"relaxation", *solution.relaxation});
  }
  fields.push_back({"seconds", seconds});
  absl::Status status = Print(FormatFields(fields, json));
  if (!output.empty()) {
    status.Update(SaveUpdates(output, output_format,
                              graph.WithIds(solution.arcs).view()));
  }
  return status;
}

}  // namespace vane
