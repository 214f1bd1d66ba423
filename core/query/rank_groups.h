#ifndef VANE_CORE_QUERY_RANK_GROUPS_H_
#define VANE_CORE_QUERY_RANK_GROUPS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/base/steps.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/graph/index.h"
#include "core/orient/ranks.h"
#include "core/query/rank_answers.h"

namespace vane::query {

absl::Status CheckGroupFilter(const GroupFilter& filter);

// An orientation with its ranks: the live graph, or a copy. In a directed
// graph, a source and a target are separate indices.
class RankedGraph {
 public:
  virtual const GraphOptions& options() const = 0;
  virtual absl::Span<const Index> Out(Index v) const = 0;
  virtual const Rank* ranks() const = 0;
  virtual Vertex Label(Index v) const = 0;
  virtual bool IsTarget(Index v) const = 0;

 protected:
  ~RankedGraph() = default;
};

// Groups laid end to end: by falling density, and then by their lowest members.
struct GroupList {
  struct Head {
    double density() const {
      return static_cast<double>(edges) / static_cast<double>(end - begin);
    }

    Rank rank;
    uint64_t edges;
    size_t begin;  // Its members, by id and then with the source first.
    size_t end;
    size_t ids;  // Fewer, if some vertex is a source and a target.
  };
  // A piece of a group, which may be all of it.
  struct Piece {
    RankGroup group;
    bool continued = false;  // Whether an earlier piece has begun the group.
  };
  // How far a reader has come.
  struct Position {
    size_t group = 0;
    size_t members = 0;  // Those of that group that it has had.
  };

  // Adds the next pieces of the groups that pass `filter`, until they have used
  // up `*bytes`. Returns whether any may be left.
  bool Read(const GroupFilter& filter, Position* at, int64_t* bytes,
            std::vector<Piece>* pieces) const;
  // Whether member `i` is the target whose source is the member before it.
  bool RepeatsId(const Head& head, size_t i) const;
  size_t memory_bytes() const;

  std::vector<Head> heads;
  Vertices members;
  std::vector<uint8_t> targets;  // For each member, in a directed graph.
  bool bipartite = false;
};

// Lists the groups of a set of vertices. Only edges between members of one rank
// count. They divide the set into connected parts, and a part's groups are the
// connected parts of its innermost core.
//
// `scratch` has a 0 for every index, before and after.
Steps FindGroups(const RankedGraph& graph, absl::Span<const Index> set,
                 GroupFilter filter, uint32_t* scratch, GroupList* list);

// The most that FindGroups() holds, besides the names in its answer.
inline constexpr uint64_t kGroupBytesPerMember = 112;
inline constexpr uint64_t kGroupBytesPerEdge = 8;

}  // namespace vane::query

#endif  // VANE_CORE_QUERY_RANK_GROUPS_H_
