#ifndef VANE_TESTS_CORE_QUERY_SELECT_MODEL_H_
#define VANE_TESTS_CORE_QUERY_SELECT_MODEL_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/edges/edge_filter.h"
#include "core/edges/graph_options.h"
#include "core/query/select/select.h"

namespace vane {

// Random graphs of every kind over the same ids, random expressions over them,
// and a plain evaluator that lists every edge into a map.
class SelectModel {
 public:
  using Ask = std::function<absl::StatusOr<SelectAnswer>(const SelectQuery&)>;

  struct Graph {
    std::string name;
    GraphOptions options;
    Edges updates;  // Applying these gives the graph.
    // By a vertex and a neighbour, the times and weights of their events. The
    // first map has the edges out of each vertex, and the second those into it.
    std::map<int, std::map<int, std::vector<std::pair<Micros, double>>>> at[2];
  };

  // The first few vertices have an edge to or from most of the others.
  SelectModel(uint64_t seed, int vertices);

  const std::vector<Graph>& graphs() const { return graphs_; }
  // Makes an expression, and expects `ask` to give the model's pages and
  // totals.
  void CheckOneExpression(const Ask& ask);

 private:
  struct Figures {
    void Add(const Figures& more);

    uint64_t count = 0;
    double weight = 0;
    std::optional<Micros> time;
    int via = -1;
  };
  struct Value {
    std::string text;
    std::map<int, Figures> rows;
    std::vector<const Graph*> last_graphs;  // Those that give the figures.
  };
  struct Limits {
    EdgeFilter filter;
    size_t newest = SIZE_MAX;
    size_t max_degree = SIZE_MAX;
  };

  int Below(int end) { return static_cast<int>(random_() % end); }
  bool OneIn(int count) { return Below(count) == 0; }
  int AnyVertex() { return OneIn(3) ? Below(3) : Below(vertices_); }
  Micros AnyTime() { return Micros{250'000} * (Below(times_) - 2); }
  double AnyWeight() { return 0.25 * (Below(12) - 3); }
  // Ids sort as the vertices do.
  std::string IdText(int vertex) const;

  void Fill(Graph& graph);
  void Write(Graph& graph, int u, int v, bool remove);
  std::string AsParam(std::vector<std::string> values);
  Value AnyIds();
  Limits AnyLimits(const GraphOptions& options, std::string* text);
  Value AnyHop(int depth);
  Value AnySet(int depth);
  std::vector<SelectRow> Rows(const Value& value, bool weighted) const;

  std::mt19937_64 random_;
  const int vertices_;
  const bool text_ids_;
  const int times_;  // How many different times there are.
  std::vector<Graph> graphs_;
  // Of the expression that is being made.
  SelectQuery query_;
  int bipartite_hops_ = 0;
};

}  // namespace vane

#endif  // VANE_TESTS_CORE_QUERY_SELECT_MODEL_H_
