#ifndef VANE_CORE_QUERY_TOP_H_
#define VANE_CORE_QUERY_TOP_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/edges/picked_edges.h"
#include "core/query/answers.h"
#include "core/query/labels.h"
#include "core/query/questions.h"

// The vertices with the most edges, or the most weight.

namespace vane::query {

// Fails if a graph of this kind cannot be ranked like that.
absl::Status CheckTopOptions(const GraphOptions& graph,
                             const TopOptions& options);

// Keeps the best of the vertices that it is offered. It borrows their names.
class TopRanking {
 public:
  struct Row {
    Vertex vertex;
    uint64_t degree = 0;
    double weight = 0;
  };

  explicit TopRanking(const TopOptions& options) : options_(options) {}

  bool Admits(const Row& row) const;
  void Offer(const Row& row);
  absl::StatusOr<TopList> Finish(bool weights);

 private:
  bool Better(const Row& a, const Row& b) const;

  const TopOptions options_;
  std::vector<Row> best_;  // A heap, with the worst of them on top.
};

// Ranks a live graph in steps. The graph must not change meanwhile.
class TopSearch {
 public:
  // The filter and the options must have passed their checks.
  TopSearch(const LiveGraph* graph, const EdgeFilter& filter,
            const TopOptions& options)
      : graph_(*graph),
        options_(options),
        tally_(graph, filter, /*weighs=*/true),
        ranking_(options) {}

  // Returns whether it has read all vertices.
  bool Step();
  absl::StatusOr<TopList> Finish() {
    return ranking_.Finish(graph_.options().weights);
  }

 private:
  bool MayRank(Index v) const;

  const LiveGraph& graph_;
  const TopOptions options_;
  PickedTally tally_;
  TopRanking ranking_;
  Index next_ = 1;
  bool tallying_ = false;  // Whether the tally of `next_` has begun.
};

// Ranks exported edges, among which a pair's events follow one another.
class TopCollector {
 public:
  TopCollector(const GraphOptions& graph, const TopOptions& options)
      : directed_(graph.directed), weights_(graph.weights), options_(options) {}

  void Add(const Edges& edges);
  absl::StatusOr<TopList> Finish() const;

 private:
  const bool directed_;
  const bool weights_;
  const TopOptions options_;
  Numbering numbering_;
  std::pair<Index, Index> last_pair_;
  // By index.
  std::vector<uint64_t> degrees_;
  std::vector<long double> totals_;
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_TOP_H_
