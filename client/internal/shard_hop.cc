#include "client/internal/shard_hop.h"

#include <algorithm>
#include <atomic>
#include <iterator>
#include <memory>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/graph_view.h"
#include "client/internal/call.h"
#include "core/formats/values.h"
#include "proto/select.h"

namespace vane {
namespace {

using selection::Member;
using selection::MemberSet;

std::string FilterText(const EdgeFilter& filter) {
  const EdgeFilter all;
  std::string text;
  if (filter.since != all.since) text += ",since=" + FormatTime(filter.since);
  if (filter.until != all.until) text += ",until=" + FormatTime(filter.until);
  if (filter.min_weight != all.min_weight)
    text += ",min_weight=" + FormatWeight(filter.min_weight);
  if (filter.max_weight != all.max_weight)
    text += ",max_weight=" + FormatWeight(filter.max_weight);
  if (filter.bounds_count())
    absl::StrAppend(&text, ",min_count=", filter.min_count);
  return text;
}

std::vector<Vertex> IdsOf(MemberSet& set) {
  std::vector<Vertex> ids;
  for (MemberSet::Slice slice; set.Next(&slice);)
    ids.insert(ids.end(), slice.ids.begin(), slice.ids.end());
  return ids;
}

Vertices AsVertices(const std::vector<Vertex>& ids) {
  Vertices vertices;
  for (const Vertex id : ids) vertices.Add(id);
  return vertices;
}

}  // namespace

ShardHop::ShardHop(Cluster* cluster, GraphClient graph,
                   const selection::Hop& hop, selection::Context& context)
    : cluster_(*cluster),
      graph_(std::move(graph)),
      hop_(hop),
      context_(context),
      meter_(context.meter) {}

// A request may have two groups: sources, and the vertices to probe.
std::vector<ShardHop::Group> ShardHop::Split(const std::vector<Vertex>& ids,
                                             size_t most) {
  most = std::min(most, kMaxSelectIds / 2);
  std::vector<Group> groups;
  size_t bytes = 0;
  for (const Vertex id : ids) {
    if (groups.empty() || groups.back().size() == most ||
        bytes + id.name.size() > kMaxBatchNameBytes / 2) {
      groups.emplace_back();
      bytes = 0;
    }
    groups.back().push_back(id);
    bytes += id.name.size();
  }
  return groups;
}

absl::StatusOr<std::vector<uint64_t>> ShardHop::Degrees() const {
  std::vector<uint64_t> all;
  for (const Group& group : Split(sources_)) {
    VANE_ASSIGN_OR_RETURN(const std::vector<uint64_t> degrees,
                          graph_.BatchDegree(AsVertices(group), hop_.incoming));
    all.insert(all.end(), degrees.begin(), degrees.end());
  }
  return all;
}

SelectQuery ShardHop::QueryFor(const Group& sources, const Group* among) const {
  SelectQuery query = {
      .expression = absl::StrCat(hop_.incoming ? "in(" : "out(", graph_.name(),
                                 ",$from", FilterText(hop_.filter), ")"),
      .limit = kMaxPageSize};
  const auto give = [&](const char* name, const Group& ids) {
    std::vector<std::string>& values = query.params[name];
    for (const Vertex id : ids) values.push_back(id.Text());
  };
  give("from", sources);
  if (among != nullptr) {
    query.expression += "&$to";
    give("to", *among);
  }
  return query;
}

absl::Status ShardHop::Ask(const SelectQuery& query, bool all_pages,
                           Answers* answers) {
  v1::SelectRequest first;
  ToProto(query, &first);
  first.set_one_shard(true);
  std::atomic<size_t> rows = 0;
  const auto ask = [&](uint32_t shard) -> absl::StatusOr<Answers> {
    Answers pages;
    v1::SelectRequest request = first;
    do {
      VANE_ASSIGN_OR_RETURN(
          const v1::SelectResponse response,
          Call(cluster_, shard, &v1::Selector::Stub::Select, request));
      if ((rows += response.rows_size()) > kMaxSelectSet)
        return selection::SetTooLarge();
      pages.push_back(FromProto(response));
      request.set_page_token(response.next_page_token());
    } while (all_pages && !request.page_token().empty());
    return pages;
  };
  VANE_ASSIGN_OR_RETURN(std::vector<Answers> by_shard,
                        AskAll<Answers>(cluster_, ask));
  for (Answers& pages : by_shard) {
    // Later pages read the same edges again.
    meter_.Read(pages.front().edges_read);
    std::ranges::move(pages, std::back_inserter(*answers));
  }
  return meter_.status();
}

Vertex ShardHop::Keep(Vertex id) {
  if (!id.named()) return id;
  meter_.Hold(sizeof(std::string) + id.name.size());
  return names_.emplace_back(id.name);
}

void ShardHop::Reach(const Answers& answers, MemberSet& reached) {
  for (const SelectAnswer& answer : answers) {
    for (const SelectRow& row : answer.rows) {
      const auto via = via_of_source_.find(row.via);
      if (row.id.empty() || via == via_of_source_.end()) {
        meter_.Fail(MismatchedAnswer());
        return;
      }
      const Vertex id = context_.plan.IdOf(row.id);
      Member* member = reached.Find(id);
      if (member == nullptr) member = &reached.Add(Keep(id));
      member->Count(row.count, row.time.value_or(selection::kNoTime),
                    via->second, context_.vias);
      member->weight.Add(row.weight.value_or(0));
    }
  }
}

Steps ShardHop::Start(MemberSet& sources) {
  sources_ = IdsOf(sources);
  if (hop_.max_degree != UINT64_MAX) {
    const absl::StatusOr<std::vector<uint64_t>> degrees = Degrees();
    if (!degrees.ok()) co_yield meter_.Fail(degrees.status());
    size_t kept = 0;
    size_ = 0;
    for (size_t i = 0; i < sources_.size(); ++i) {
      if ((*degrees)[i] > hop_.max_degree) continue;
      sources_[kept++] = sources_[i];
      *size_ += (*degrees)[i];
    }
    sources_.resize(kept);
  }
  for (const Vertex id : sources_) {
    via_of_source_[id.Text()] = context_.vias.size();
    context_.vias.push_back(id);
  }
  co_yield meter_.Handle(sources_.size());
}

Steps ShardHop::Measure(uint64_t* size) {
  if (!size_) {
    const absl::StatusOr<std::vector<uint64_t>> degrees = Degrees();
    if (!degrees.ok()) co_yield meter_.Fail(degrees.status());
    size_ = std::accumulate(degrees->begin(), degrees->end(), uint64_t{0});
  }
  *size = hop_.newest > 0
              ? std::min<uint64_t>(*size_, hop_.newest * sources_.size())
              : *size_;
}

absl::Status ShardHop::ReadAll(MemberSet* among, MemberSet& reached) {
  const std::vector<Group> targets =
      among == nullptr ? std::vector<Group>(1) : Split(IdsOf(*among));
  for (const Group& sources : Split(sources_)) {
    for (const Group& group : targets) {
      Answers answers;
      VANE_RETURN_IF_ERROR(
          Ask(QueryFor(sources, among == nullptr ? nullptr : &group),
              /*all_pages=*/true, &answers));
      Reach(answers, reached);
    }
  }
  return absl::OkStatus();
}

// A vertex's newest edges may lie on any shard, so this merges their listings.
absl::Status ShardHop::ReadNewest(MemberSet& reached) {
  const Listing listing = {.incoming = hop_.incoming, .newest = true};
  const GraphView picked = graph_.Where(hop_.filter);
  // One round brings at most 262,144 edges from each shard.
  for (const Group& group : Split(sources_, 4 * kMaxPageSize / hop_.newest)) {
    VANE_ASSIGN_OR_RETURN(
        std::vector<NeighborList> pages,
        picked.BatchNeighbors(AsVertices(group), listing, hop_.newest));
    for (size_t i = 0; i < group.size(); ++i) {
      const uint32_t via = via_of_source_[group[i].Text()];
      NeighborList& page = pages[i];
      for (uint64_t left = hop_.newest;;) {
        for (size_t j = 0; j < page.neighbors.size(); ++j) {
          Member& member = reached.Add(Keep(page.neighbors[j]));
          member.Count(1, page.times[j], via, context_.vias);
          if (!page.weights.empty()) member.weight.Add(page.weights[j]);
        }
        meter_.Read(page.neighbors.size());
        VANE_RETURN_IF_ERROR(meter_.status());
        left -= std::min<uint64_t>(left, page.neighbors.size());
        if (left == 0 || page.next_page_token.empty()) break;
        VANE_ASSIGN_OR_RETURN(page, picked.Neighbors(group[i], listing, left,
                                                     page.next_page_token));
      }
    }
  }
  return absl::OkStatus();
}

Steps ShardHop::Read(selection::Wanted wanted, selection::Set* reached,
                     bool* probed) {
  *reached = std::make_unique<MemberSet>(&meter_);
  absl::Status status;
  if (whole_) {
    Reach(*whole_, **reached);
  } else if (hop_.newest > 0) {
    status = ReadNewest(**reached);
  } else {
    // Many candidates take many requests, so a round for the size pays.
    uint64_t size = size_.value_or(UINT64_MAX);
    if (wanted.among != nullptr && wanted.among->size() > kDefaultPageSize + 1)
      co_yield Measure(&size);
    *probed = wanted.among != nullptr && wanted.among->size() < size;
    status = ReadAll(*probed ? wanted.among : nullptr, **reached);
  }
  co_yield meter_.Fail(status);
}

Steps ShardHop::Total(std::optional<SelectTotals>* totals) {
  // Several sources may reach one vertex on several shards.
  if (sources_.size() != 1 || hop_.newest > 0) co_return;
  SelectQuery query = QueryFor(sources_, nullptr);
  query.totals = true;
  Answers answers;
  co_yield meter_.Fail(Ask(query, /*all_pages=*/false, &answers));
  SelectTotals& all = totals->emplace();
  Sum weight;
  for (const SelectAnswer& answer : answers) {
    if (!answer.totals) co_yield meter_.Fail(MismatchedAnswer());
    all.vertices += answer.totals->vertices;
    all.edges += answer.totals->edges;
    weight.Add(answer.totals->weight.value_or(0));
  }
  if (context_.plan.weighted) all.weight = weight.value();
}

absl::Status ShardHop::OfferFirst(
    const std::optional<selection::Position>& after,
    selection::Least<selection::Position>& first) {
  const selection::Plan& plan = context_.plan;
  Answers all;
  bool is_whole = !after;
  for (const Group& sources : Split(sources_)) {
    SelectQuery query = QueryFor(sources, nullptr);
    query.order = plan.order;
    query.limit = std::min(first.limit(), kMaxPageSize);
    if (after) {
      VANE_ASSIGN_OR_RETURN(query.page_token,
                            selection::TokenAfter(query, *after));
    }
    VANE_RETURN_IF_ERROR(Ask(query, /*all_pages=*/false, &all));
  }
  for (const SelectAnswer& answer : all) {
    selection::Position position;
    for (const SelectRow& row : answer.rows) {
      position = {plan.order == SelectOrder::kNewest ? row.time.value_or(0) : 0,
                  Keep(plan.IdOf(row.id))};
      first.Offer(position);
    }
    if (answer.next_page_token.empty()) continue;
    is_whole = false;
    // A page may end before its limit, and what follows it is not known.
    while (!first.full() || position < first.greatest()) first.Offer(position);
  }
  if (is_whole) whole_ = std::move(all);
  return absl::OkStatus();
}

Steps ShardHop::First(const std::optional<selection::Position>& after,
                      selection::Least<selection::Position>& first) {
  co_yield meter_.Fail(OfferFirst(after, first));
}

}  // namespace vane
