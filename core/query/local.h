#ifndef VANE_CORE_QUERY_LOCAL_H_
#define VANE_CORE_QUERY_LOCAL_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "core/query/answers.h"
#include "core/query/array.h"
#include "core/query/neighborhoods.h"

// Questions about the surroundings of one or two vertices, a file each. They
// run in short steps, so that a server can answer other reads in between.

namespace vane::query {

// A number for each index, 0 until it is set. It takes as long to clear as it
// took to fill, so one can serve question after question.
class VertexValues {
 public:
  // Every other call needs an index below the reserved count.
  void Reserve(size_t slots) { values_.Reserve(slots); }

  uint32_t operator[](Index v) const { return values_[v]; }
  // The new value must not be 0.
  void Set(Index v, uint32_t value) {
    if (values_[v] == 0) set_.Add(v);
    values_[v] = value;
  }
  void IncrementAll(absl::Span<const Index> vertices) {
    size_t count = set_.size();
    set_.Resize(count + vertices.size());
    for (const Index v : vertices) {
      set_[count] = v;
      count += values_[v]++ == 0;
    }
    set_.Resize(count);
  }
  // The indices that have a value, in the order in which they got one.
  absl::Span<const Index> indices() const { return set_.span(); }

  void Clear() {
    for (const Index v : set_) values_[v] = 0;
    set_.Resize(0);
  }

 private:
  BigArray<uint32_t> values_;
  Array<Index> set_;
};

// What a search works with. `values` starts clear. Both must outlive it.
struct SearchSpace {
  Neighborhoods& graph;
  VertexValues& values;
};

class Search {
 public:
  virtual ~Search() = default;
  // Returns whether the answer is complete. After an error there is none.
  virtual absl::StatusOr<bool> Step() = 0;
};

// Each search fills in `answer`, which must outlive it and start out empty.

// path.cc. With a `budget`, each level's edges are taken from that before the
// level is read. So whether it suffices depends on no list's order.
std::unique_ptr<Search> SearchPath(SearchSpace space, Vertex from, Vertex to,
                                   uint32_t max_hops, Path* answer,
                                   uint64_t* budget = nullptr);

// suggest.cc. `limit` must have passed the check.
absl::Status CheckSuggestionLimit(uint32_t limit);
std::unique_ptr<Search> SearchSuggestions(SearchSpace space, Vertex vertex,
                                          uint32_t limit, Suggestions* answer);

// common_neighbors.cc
std::unique_ptr<Search> SearchCommonNeighbors(SearchSpace space, Vertex u,
                                              Vertex v, Side side,
                                              uint64_t* answer);

// vertex_triangles.cc
std::unique_ptr<Search> SearchTriangles(SearchSpace space, Vertex vertex,
                                        VertexTriangles* answer);

// Takes all the steps.
inline absl::Status Complete(Search& search) {
  absl::StatusOr<bool> done = false;
  while (done.ok() && !*done) done = search.Step();
  return done.status();
}

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_LOCAL_H_
