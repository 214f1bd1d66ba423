// The integer program of Borowitz, Großmann and Schulz (section 3.1) and its
// linear relaxation:
//
//   minimise φ  subject to  Σ_v e(u,v) ≤ φ        for each vertex u
//                           e(u,v) + e(v,u) = 1   for each edge {u,v}
//
// The equations are substituted away, which halves the columns and leaves one
// row per vertex: edge i = {u,v} has the column x_i = e(u,v), and e(v,u) is
// 1 − x_i. The last column is φ. It starts at the density that peeling finds,
// which no solution is under and which spares the simplex method a long climb.

#include <Cbc_C_Interface.h>
#include <Clp_C_Interface.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "core/solve/child.h"
#include "core/solve/peel.h"
#include "core/solve/solve.h"

namespace vane {
namespace {

// Well above the solvers' own tolerance of 1e-7.
constexpr double kTolerance = 1e-5;
// CBC is asked to stop early, so that it can report before it is killed.
constexpr double kSearchShare = 0.9;

// Passes the program to Cbc_loadProblem or Clp_loadProblem.
template <typename Model, typename Load>
void LoadProgram(const StaticGraph& graph, double least, Model* model,
                 Load load) {
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> rows;
  std::vector<double> entries;
  std::vector<double> row_upper(graph.vertices());
  for (const auto [u, v] : graph.edges) {
    rows.insert(rows.end(), {static_cast<int>(u), static_cast<int>(v)});
    entries.insert(entries.end(), {1, -1});
    starts.push_back(rows.size());
    --row_upper[v];
  }
  for (uint32_t u = 0; u < graph.vertices(); ++u) {
    rows.push_back(u);
    entries.push_back(-1);
  }
  starts.push_back(rows.size());

  const int columns = graph.edges.size() + 1;
  std::vector<double> lower(columns, 0);
  std::vector<double> upper(columns, 1);
  std::vector<double> cost(columns, 0);
  lower.back() = least;
  upper.back() = graph.vertices();
  cost.back() = 1;
  load(model, columns, graph.vertices(), starts.data(), rows.data(),
       entries.data(), lower.data(), upper.data(), cost.data(),
       /*rowlb=*/nullptr, row_upper.data());
}

// The value of every column at the optimum, or nothing if CLP gave up.
std::vector<double> RunClp(const StaticGraph& graph) {
  const std::unique_ptr<Clp_Simplex, decltype(&Clp_deleteModel)> model(
      Clp_newModel(), Clp_deleteModel);
  const double density = Peel(Incidence(graph.vertices(), graph.edges)).density;
  LoadProgram(graph, density, model.get(), Clp_loadProblem);
  Clp_setLogLevel(model.get(), 0);
  Clp_initialSolve(model.get());
  if (!Clp_isProvenOptimal(model.get())) return {};
  const double* columns = Clp_getColSolution(model.get());
  return {columns, columns + graph.edges.size() + 1};
}

// The x_i of the best orientation found, if any, and then a lower bound on φ.
// Nothing if CBC stopped for a reason other than the optimum or the time.
std::vector<double> RunCbc(const StaticGraph& graph, uint32_t least,
                           absl::Time deadline) {
  const std::unique_ptr<Cbc_Model, decltype(&Cbc_deleteModel)> model(
      Cbc_newModel(), Cbc_deleteModel);
  LoadProgram(graph, least, model.get(), Cbc_loadProblem);
  // φ too: the search can then round its bound up.
  for (size_t column = 0; column <= graph.edges.size(); ++column) {
    Cbc_setInteger(model.get(), column);
  }
  const double seconds =
      kSearchShare * absl::ToDoubleSeconds(deadline - absl::Now());
  const absl::Time stop = absl::Now() + absl::Seconds(seconds);
  Cbc_setLogLevel(model.get(), 0);
  Cbc_setParameter(model.get(), "timeMode", "elapsed");
  Cbc_setParameter(model.get(), "seconds", absl::StrCat(seconds).c_str());
  Cbc_solve(model.get());

  std::vector<double> answer;
  if (const double* best = Cbc_bestSolution(model.get())) {
    answer.assign(best, best + graph.edges.size());
  }
  // A step that the clock cut short can leave any status and any bound.
  if (Cbc_isSecondsLimitReached(model.get()) || absl::Now() >= stop) {
    answer.push_back(0);
  } else if (Cbc_isProvenOptimal(model.get()) && !answer.empty()) {
    answer.push_back(Cbc_getObjValue(model.get()));
  } else {
    answer.clear();
  }
  return answer;
}

// Gives each edge to the end with the larger share. That share is at least a
// half, so an out-degree at most doubles. (The paper rounds up, which would
// choose both directions of a split edge.)
Solution Round(const StaticGraph& graph, const std::vector<double>& shares,
               uint64_t seed) {
  constexpr double kTie = 1e-9;
  std::mt19937_64 random(seed);
  Solution solution;
  solution.arcs = graph.edges;
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    const bool tied = std::abs(shares[i] - 0.5) < kTie;
    if (tied ? random() % 2 == 0 : shares[i] < 0.5) {
      std::swap(solution.arcs[i].u, solution.arcs[i].v);
    }
  }
  solution.max_out_degree = MaxOutDegree(graph.vertices(), solution.arcs);
  return solution;
}

Solution Greedy(const StaticGraph& graph) {
  const Peeling peeling = Peel(Incidence(graph.vertices(), graph.edges));
  Solution solution;
  for (const Edge edge : graph.edges) {
    solution.arcs.push_back(peeling.Orient(edge));
  }
  solution.max_out_degree = MaxOutDegree(graph.vertices(), solution.arcs);
  solution.lower_bound = peeling.lower_bound;
  return solution;
}

uint32_t RoundUp(double bound) { return std::ceil(bound - kTolerance); }

absl::Status CheckSize(const StaticGraph& graph) {
  if (graph.edges.size() <= kMaxProgramEdges) return absl::OkStatus();
  return absl::OutOfRangeError(absl::StrCat(
      "the graph has ", graph.edges.size(), " edges; ilp and lp take at most ",
      kMaxProgramEdges, ", so use flow"));
}

}  // namespace

absl::StatusOr<Solution> SolveIlp(const StaticGraph& graph,
                                  absl::Duration time_limit) {
  VANE_RETURN_IF_ERROR(CheckSize(graph));
  if (graph.edges.empty()) return Solution();
  const absl::Time deadline = absl::Now() + time_limit;
  Solution fallback = Greedy(graph);
  fallback.timed_out = true;

  const auto answer = RunInChild(
      deadline, [&] { return RunCbc(graph, fallback.lower_bound, deadline); });
  if (absl::IsDeadlineExceeded(answer.status())) return fallback;
  VANE_RETURN_IF_ERROR(answer.status());
  if (answer->empty()) return absl::InternalError("CBC gave up; use flow");
  if (answer->size() == 1) return fallback;

  Solution found = Round(graph, *answer, /*seed=*/0);
  found.timed_out = answer->back() == 0;
  found.lower_bound =
      found.timed_out ? fallback.lower_bound : RoundUp(answer->back());
  if (found.max_out_degree > fallback.max_out_degree) return fallback;
  return found;
}

absl::StatusOr<Solution> SolveLp(const StaticGraph& graph,
                                 absl::Duration time_limit, uint64_t seed) {
  VANE_RETURN_IF_ERROR(CheckSize(graph));
  if (graph.edges.empty()) return Solution{.relaxation = 0.0};
  VANE_ASSIGN_OR_RETURN(
      const std::vector<double> columns,
      RunInChild(absl::Now() + time_limit, [&] { return RunClp(graph); }));
  if (columns.empty()) return absl::InternalError("CLP gave up; use flow");
  Solution solution = Round(graph, columns, seed);
  solution.relaxation = columns.back();
  solution.lower_bound = RoundUp(columns.back());
  return solution;
}

}  // namespace vane
