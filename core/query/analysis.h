#ifndef VANE_CORE_QUERY_ANALYSIS_H_
#define VANE_CORE_QUERY_ANALYSIS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/edges/live_graph.h"
#include "core/query/live_copy.h"
#include "core/query/rank_listing.h"
#include "core/query/whole_graph.h"

// Runs any question about a whole graph, for the server and for the client of a
// cluster alike.

namespace vane::query {

struct Analysis {
  enum Kind {
    kTriangles,
    kCores,
    kComponents,
    kDensest,
    kDenseGroups,
    kRanks,
    kRankGroups
  };

  bool of_ranks() const { return kind == kRanks || kind == kRankGroups; }
  absl::Status Validate() const;
  LiveCopy::Parts parts() const {
    return {kind != kTriangles, kind == kDensest || kind == kDenseGroups,
            of_ranks()};
  }
  // Starts the copy that it needs. The filter must have passed Check().
  std::unique_ptr<Freezer> Freeze(
      const std::shared_ptr<LiveGraph>& graph) const;
  // A bound on the memory that copying `graph` and answering will take.
  uint64_t MemoryNeeded(const LiveGraph& graph) const;

  Kind kind = kTriangles;
  uint32_t groups = 1;  // For kDenseGroups.
  EdgeFilter filter;
  RankQuestion ranks;  // For the last two kinds.
};

// As much of an answer as one message holds. Each kind uses some of the fields.
struct AnswerPart {
  uint64_t triangles = 0;
  Vertices vertices;
  std::vector<uint8_t> targets;  // For each of `vertices`, if bipartite.
  std::vector<uint32_t> cores;   // For each of `vertices`.
  Vertices lowest;               // For each of `vertices`.
  uint32_t group = 0;            // That `vertices` are of, counted from 0.
  uint64_t edges = 0;            // Within that whole group.
};

class Answer {
 public:
  // Computes it. If `progress` is stopped, the answer must not be read.
  Answer(const Analysis& analysis, FrozenGraph graph, Progress& progress);

  // Replaces `part` with the next, and returns whether another follows. Even an
  // empty answer has one.
  bool Next(AnswerPart* part);
  // Read this instead if the question was about ranks.
  RankListing& rank_listing() { return *rank_listing_; }

 private:
  void AddVertex(Index v, AnswerPart* part) const;

  const Analysis::Kind kind_;
  Labels labels_;
  uint64_t triangles_ = 0;
  // By index: a core number or a component's lowest vertex; 0 for no vertex.
  Array<uint32_t> values_;
  std::vector<Group> groups_;
  std::optional<RankListing> rank_listing_;
  size_t group_ = 0;
  size_t position_ = 0;  // In `values_`, or in the group.
};

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_ANALYSIS_H_
