// Lists a hop's edges, or finds those that lead to some candidates. For each
// candidate it reads the candidate's own edges or probes each source with
// Adjacent, whichever is less.

#include "core/query/select/live_hop.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/edges/id_order.h"

namespace vane::selection {
namespace {

// A probe takes about as long as listing this many edges.
constexpr uint64_t kEdgesPerProbe = 4;
// A vertex with more neighbours than this is never read in one step.
constexpr uint32_t kLongList = 8192;
// Sources are sorted if one step can do it, and if each has this many edges.
constexpr size_t kMostSorted = 4096;
constexpr uint64_t kEdgesPerSortedSource = 8;
// How far ahead a loop over vertices starts to load their lists.
constexpr size_t kListsAhead = 8;

// Edges in the order in which newest=N takes them.
struct NewestFirst {
  bool operator<(const NewestFirst& other) const {
    if (position < other.position) return true;
    return !(other.position < position) && EventLess(entry, other.entry);
  }

  Position position;
  LogEntry entry;
};

}  // namespace

LiveHop::LiveHop(const LiveGraph& graph, const Hop& hop, Context& context)
    : live_(graph),
      graph_(graph.engine().graph()),
      logs_(graph.logs()),
      hop_(hop),
      context_(context),
      meter_(context.meter),
      times_(graph.options().times),
      weights_(graph.options().weights) {}

void LiveHop::FindAll(absl::Span<const Vertex> ids, bool targets,
                      std::vector<VertexId>* indices) const {
  indices->resize(ids.size());
  if (const Dictionary* dictionary = live_.dictionary()) {
    Vertices vertices;
    for (const Vertex id : ids) vertices.Add(id);
    dictionary->FindAll(vertices, 0, ids.size(),
                        targets && live_.options().directed, indices->data());
  } else {
    for (size_t i = 0; i < ids.size(); ++i)
      (*indices)[i] = graph_.Find(ids[i].number);
  }
  for (const VertexId v : *indices) {
    graph_.PrefetchCounts(v);
    graph_.PrefetchRow(v);
  }
}

Steps LiveHop::Start(MemberSet& sources) {
  sources_.reserve(sources.size());
  std::vector<VertexId> indices;
  for (MemberSet::Slice slice; sources.Next(&slice);) {
    FindAll(slice.ids, hop_.incoming, &indices);
    uint64_t work = slice.read;
    for (size_t i = 0; i < slice.size(); ++i) {
      const auto v = static_cast<Index>(indices[i]);
      uint64_t size = graph_.Degree(v);
      if (size == 0 || size > hop_.max_degree) continue;
      if (size > kLongList && hop_.filter.bounds_time()) {
        work += size / PackedRuns::kMaxSize;
        size = std::min<uint64_t>(
            size,
            logs_->logs().Count(v, {hop_.filter.since}, {hop_.filter.until}));
      }
      size_ += hop_.newest > 0 ? std::min(size, hop_.newest) : size;
      sources_.push_back({v, static_cast<uint32_t>(context_.vias.size())});
      context_.vias.push_back(slice.ids[i]);
    }
    co_yield meter_.Handle(work);
  }
}

Steps LiveHop::Measure(uint64_t* size) {
  *size = size_;
  co_return;
}

inline bool LiveHop::MayReach(Index v) const {
  return hop_.min_rank == 0 || live_.RankOf(graph_.Id(v)) >= hop_.min_rank;
}

bool LiveHop::IsSimple(Index v) const {
  if (logs_ == nullptr) return graph_.Degree(v) <= kLongList;
  return hop_.newest == 0 && !hop_.filter.bounds_count() &&
         !logs_->logs().IsHub(v);
}

template <typename Visit>
[[gnu::flatten]] size_t LiveHop::VisitSimple(Index v, const Visit& visit) {
  if (logs_ == nullptr) {
    graph_.neighbors()->ForEach(v, [&](Index w) { visit(LogEntry{0, w}); });
    return graph_.Degree(v);
  }
  const RunView run = logs_->logs().newest().View(v);
  if (!times_ && !weights_) {
    for (size_t i = 0; i < run.size(); ++i) visit(LogEntry{0, run.neighbor(i)});
    return run.size();
  }
  const EdgeFilter filter = hop_.filter;
  const size_t begin = run.LowerBound({filter.since});
  const size_t end = std::max<size_t>(begin, run.LowerBound({filter.until}));
  for (size_t i = begin; i < end; ++i) {
    const LogEntry entry = run[i];
    if (filter.Picks(entry.time, entry.weight)) visit(entry);
  }
  return end - begin;
}

template <typename Visit>
Steps LiveHop::Scan(Index v, const Visit& visit) {
  for (VertexId from = 0; logs_ == nullptr;) {
    const std::vector<VertexId> ids = graph_.neighbors()->Page(v, from, kSlice);
    for (const VertexId id : ids) visit(LogEntry{0, graph_.Find(id)});
    co_yield meter_.Read(ids.size());
    if (ids.size() < kSlice || ids.back() == UINT64_MAX) co_return;
    from = ids.back() + 1;
  }
  const EdgeFilter& filter = hop_.filter;
  LogEntry end = {filter.until};
  for (bool more = true; more;) {
    size_t read = 0;
    more = false;
    logs_->logs().Backward(v, end, [&](LogEntry entry) {
      // A slice must not end among equal entries, since `end` would skip them.
      more = read >= kSlice && entry < end;
      if (more || entry.time < filter.since) return false;
      ++read;
      end = entry;
      return !filter.Picks(entry.time, entry.weight) || visit(entry);
    });
    co_yield meter_.Read(read);
  }
}

template <typename Visit>
Steps LiveHop::VisitAny(Index v, const Visit& visit) {
  const EdgeFilter& filter = hop_.filter;
  MemberSet counts(&meter_, &live_);
  const auto count = [&](const LogEntry& entry) {
    ++counts.AddIndex(entry.neighbor).count;
    return true;
  };
  if (filter.bounds_count()) {
    counts.Reserve(graph_.Degree(v));
    co_yield Scan(v, count);
  }
  Least<NewestFirst> newest(hop_.newest);
  const auto take = [&](const LogEntry& entry) {
    if (hop_.newest > 0 && newest.full() &&
        entry.time < newest.greatest().entry.time)
      return false;
    if (filter.bounds_count() &&
        counts.AddIndex(entry.neighbor).count < filter.min_count)
      return true;
    if (hop_.newest == 0) {
      visit(entry);
    } else {
      newest.Offer({{entry.time, IdOf(entry.neighbor)}, entry});
    }
    return true;
  };
  co_yield Scan(v, take);
  for (const NewestFirst& edge : newest.items()) visit(edge.entry);
}

inline void LiveHop::Reach(MemberSet& set, Index v, const LogEntry& edge,
                           uint32_t via) const {
  Member& member = set.AddIndex(v);
  member.Count(1, times_ ? edge.time : kNoTime, via, context_.vias);
  if (weights_) member.weight.Add(edge.weight);
}

Steps LiveHop::List(MemberSet& reached) {
  // With a window of time, the size is only a bound on the work.
  co_yield meter_.Expect(hop_.filter.bounds_time() ? 0 : size_);
  reached.Reserve(std::min<uint64_t>(size_, graph_.slots()));
  // Sorting the sources by id saves comparing two of them for each edge.
  const bool in_order = sources_.size() <= kMostSorted &&
                        size_ >= kEdgesPerSortedSource * sources_.size();
  if (in_order)
    std::ranges::sort(sources_, [&vias = context_.vias](Source a, Source b) {
      return vias[a.via] < vias[b.via];
    });
  uint32_t via = 0;
  const auto reach = [&](const LogEntry& edge) {
    if (!MayReach(edge.neighbor)) return;
    if (!in_order) return Reach(reached, edge.neighbor, edge, via);
    Member& member = reached.AddIndex(edge.neighbor);
    member.CountInOrder(times_ ? edge.time : kNoTime, via);
    if (weights_) member.weight.Add(edge.weight);
  };
  for (size_t i = 0; i < sources_.size(); ++i) {
    if (const size_t next = i + kListsAhead; next < sources_.size()) {
      if (logs_ != nullptr) {
        logs_->logs().newest().Prefetch(sources_[next].v);
      } else {
        graph_.PrefetchList(sources_[next].v);
      }
    }
    via = sources_[i].via;
    if (!IsSimple(sources_[i].v)) {
      co_yield VisitAny(sources_[i].v, reach);
    } else {
      co_yield meter_.Read(VisitSimple(sources_[i].v, reach));
    }
    co_yield meter_.Handle(1);
  }
}

size_t LiveHop::ProbePair(Source source, Index target, bool figures,
                          MemberSet& reached) {
  const EdgeFilter& filter = hop_.filter;
  if (!graph_.Adjacent(source.v, target)) return 1;
  if (!(times_ || weights_) || (!figures && filter.picks_all())) {
    Reach(reached, target, {}, source.via);
    return 1;
  }
  logs_->Events(source.v, target, &events_);
  const size_t read = events_.size();
  std::erase_if(events_, [&](const LogEntry& event) {
    return !filter.Picks(event.time, event.weight);
  });
  if (events_.size() < filter.min_count) return read;
  for (const LogEntry& event : events_)
    Reach(reached, target, event, source.via);
  return read;
}

Steps LiveHop::Probe(const std::vector<Index>& targets, bool figures,
                     MemberSet& reached) {
  reached.Reserve(targets.size());
  for (size_t i = 0; i < targets.size(); ++i) {
    if (i + kListsAhead < targets.size())
      graph_.PrefetchList(targets[i + kListsAhead]);
    const Index target = targets[i];
    if (graph_.Degree(target) >= kEdgesPerProbe * sources_.size()) {
      for (const Source source : sources_) {
        co_yield meter_.Read(ProbePair(source, target, figures, reached));
      }
      continue;
    }
    if (!via_of_source_) {
      if (!meter_.Hold(IndexTable::BytesFor(sources_.size())))
        co_yield Meter::kStep;
      via_of_source_.emplace(sources_.size(), graph_.slots());
      for (size_t first = 0; first < sources_.size(); first += kSlice) {
        const auto slice = absl::MakeSpan(sources_).subspan(first, kSlice);
        for (const Source source : slice)
          (*via_of_source_)[source.v] = source.via;
        co_yield meter_.Handle(slice.size());
      }
    }
    const auto reach = [&](const LogEntry& edge) {
      if (const uint32_t via = via_of_source_->Get(edge.neighbor); via != 0)
        Reach(reached, target, edge, via);
    };
    if (!IsSimple(target)) {
      co_yield VisitAny(target, reach);
    } else {
      co_yield meter_.Read(VisitSimple(target, reach));
    }
  }
}

Steps LiveHop::Read(Wanted wanted, Set* reached, bool* probed) {
  *reached = std::make_unique<MemberSet>(&meter_, &live_, !hop_.incoming);
  // A probe cannot tell whether an edge is among its source's newest.
  *probed = wanted.among != nullptr && hop_.newest == 0 &&
            wanted.among->size() < size_;
  std::vector<Index> targets;
  std::vector<VertexId> indices;
  uint64_t cost = 0;
  for (MemberSet::Slice slice; *probed && wanted.among->Next(&slice);) {
    FindAll(slice.ids, !hop_.incoming, &indices);
    for (const VertexId v : indices) {
      if (graph_.Degree(v) == 0 || !MayReach(v)) continue;
      targets.push_back(v);
      cost += std::min<uint64_t>(graph_.Degree(v),
                                 kEdgesPerProbe * sources_.size());
    }
    *probed = cost < size_;
    co_yield meter_.Handle(slice.read);
  }
  if (*probed) {
    co_yield Probe(targets, wanted.figures, **reached);
  } else {
    co_yield List(**reached);
  }
}

Steps LiveHop::Total(std::optional<SelectTotals>* totals) {
  const EdgeFilter& filter = hop_.filter;
  const bool keeps = live_.options().repeats == Repeats::kKeep;
  // Several sources, or several events, may reach the same vertex.
  if (sources_.size() != 1 || (keeps && filter.bounds_time()) ||
      filter.bounds_weight() || filter.bounds_count() || hop_.newest > 0 ||
      hop_.min_rank > 0)
    co_return;
  const Index v = sources_[0].v;
  const LogEntry begin = {filter.since};
  const LogEntry end = {filter.until};
  SelectTotals& counted = totals->emplace();
  counted.edges =
      times_ ? logs_->logs().Count(v, begin, end) : graph_.Degree(v);
  counted.vertices = keeps ? graph_.Degree(v) : counted.edges;
  while (weights_ && !counted.weight) {
    counted.weight = logs_->logs().TryWeight(v, begin, end);
    if (!counted.weight) co_yield Meter::kStep;
  }
}

MakeReader ReadLive(std::vector<const LiveGraph*> graphs) {
  return [graphs = std::move(graphs)](const Hop& hop, Context& context) {
    return std::make_unique<LiveHop>(*graphs[hop.graph], hop, context);
  };
}

}  // namespace vane::selection
