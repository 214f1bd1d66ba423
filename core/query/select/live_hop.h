#ifndef VANE_CORE_QUERY_SELECT_LIVE_HOP_H_
#define VANE_CORE_QUERY_SELECT_LIVE_HOP_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/edges/edge_logs.h"
#include "core/edges/live_graph.h"
#include "core/query/select/hop_reader.h"

namespace vane::selection {

// A hop over a graph in memory, which must not change while this exists.
class LiveHop final : public HopReader {
 public:
  LiveHop(const LiveGraph& graph, const Hop& hop, Context& context);

  // live_hop.cc
  Steps Start(MemberSet& sources) override;
  Steps Measure(uint64_t* size) override;
  Steps Read(Wanted wanted, Set* reached, bool* probed) override;
  Steps Total(std::optional<SelectTotals>* totals) override;

  // live_merge.cc
  bool Merges(size_t count) const override;
  Steps First(const std::optional<Position>& after,
              Least<Position>& first) override;

 private:
  struct Source {
    Index v;
    uint32_t via;
  };

  // The engine's indices of these vertices, on one side.
  void FindAll(absl::Span<const Vertex> ids, bool targets,
               std::vector<VertexId>* indices) const;
  Vertex IdOf(Index v) const { return live_.VertexOf(graph_.Id(v)); }
  bool MayReach(Index v) const;
  // Whether all of the edges of `v` can be read in one step, with no regard to
  // one another.
  bool IsSimple(Index v) const;

  // Each calls `visit(entry)` for the edges of `v` that the filter picks. The
  // first needs IsSimple(), and returns the number of edges that it has read.
  template <typename Visit>
  size_t VisitSimple(Index v, const Visit& visit);
  // Newest first, without regard to min_count, until `visit` returns false.
  template <typename Visit>
  Steps Scan(Index v, const Visit& visit);
  // With regard to min_count and newest.
  template <typename Visit>
  Steps VisitAny(Index v, const Visit& visit);

  void Reach(MemberSet& set, Index v, const LogEntry& edge, uint32_t via) const;
  Steps List(MemberSet& reached);
  Steps Probe(const std::vector<Index>& targets, bool figures,
              MemberSet& reached);
  // Returns the number of edges that it has read.
  size_t ProbePair(Source source, Index target, bool figures,
                   MemberSet& reached);
  // Sets each source's newest time up to `through`. Raises `oldest` to a time
  // since which there are `count` edges before `through`, if there is one.
  Steps FindHeads(Micros through, size_t count, std::vector<Micros>* heads,
                  Micros* oldest);
  // Offers `first` the first edges of one source.
  Steps OfferFirst(Index v, const Listing& listing, const Cursor& start,
                   Least<Position>& first);

  const LiveGraph& live_;
  Graph& graph_;
  const EdgeLogs* const logs_;  // Null if the graph has a neighbour index.
  const Hop& hop_;
  Context& context_;
  Meter& meter_;
  const bool times_;
  const bool weights_;

  std::vector<Source> sources_;
  // The sum of the sources' degrees, as far as the filter is cheap to count.
  uint64_t size_ = 0;
  std::optional<IndexTable> via_of_source_;  // Once a probe has needed it.
  std::vector<LogEntry> events_;
};

// `graphs` are those that the expression names, in its order.
MakeReader ReadLive(std::vector<const LiveGraph*> graphs);

}  // namespace vane::selection

#endif  // VANE_CORE_QUERY_SELECT_LIVE_HOP_H_
