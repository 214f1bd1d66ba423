#include "core/query/analysis.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/dictionary.h"
#include "core/query/picked_copy.h"

namespace vane::query {
namespace {

// Small enough that making a part does not hold up the server's readers.
constexpr size_t kVerticesPerPart = 16384;
constexpr size_t kNameBytesPerPart = 128 << 10;

bool HasRoom(const AnswerPart& part) {
  return part.vertices.size() < kVerticesPerPart &&
         part.vertices.names.text.size() + part.lowest.names.text.size() <
             kNameBytesPerPart;
}

}  // namespace

absl::Status Analysis::Validate() const {
  if (of_ranks()) return CheckGroupFilter(ranks.filter);
  if (groups >= 1 && groups <= kMaxDenseGroups) return absl::OkStatus();
  return Error(Reason::kBadValue,
               absl::StrCat("ask for 1 to ", kMaxDenseGroups, " groups"));
}

std::unique_ptr<Freezer> Analysis::Freeze(
    const std::shared_ptr<LiveGraph>& graph) const {
  if (filter.picks_all()) return std::make_unique<LiveCopy>(graph, parts());
  return std::make_unique<PickedCopy>(graph, filter);
}

uint64_t Analysis::MemoryNeeded(const LiveGraph& graph) const {
  struct Bytes {
    uint64_t per_edge;
    uint64_t per_index;
  };
  // By kind: the copy, and the arrays that the algorithm holds at one time.
  constexpr Bytes kPeaks[] = {
      {8, 21},
      {12, 36},
      {4, 24},
      {40, 88},
      {40, 96},
      {4, 32},
      {4 + kGroupBytesPerEdge, 40 + kGroupBytesPerMember}};
  Bytes bytes = kPeaks[kind];
  const bool filtered = !filter.picks_all();
  if (graph.options().directed || filtered) {
    bytes.per_edge = std::max<uint64_t>(bytes.per_edge, filtered ? 12 : 8);
    bytes.per_index += 16;
  }
  uint64_t names = 0;
  // A directed graph's copy has a name for each of a vertex's two indices.
  if (graph.options().text_ids && (parts().labels || filtered))
    names =
        graph.dictionary()->memory_bytes() * (graph.options().directed ? 2 : 1);
  if (kind == kRankGroups) names *= 2;
  return bytes.per_edge * graph.edges() +
         bytes.per_index * graph.engine().graph().slots() + names;
}

Answer::Answer(const Analysis& analysis, FrozenGraph graph, Progress& progress)
    : kind_(analysis.kind) {
  if (progress.stopped()) return;
  switch (kind_) {
    case Analysis::kTriangles:
      triangles_ = CountTriangles(graph.lists, progress);
      break;
    case Analysis::kCores:
      values_ = FindCores(graph.lists, progress).numbers;
      break;
    case Analysis::kComponents:
      values_ = FindLowest(graph, progress);
      break;
    case Analysis::kDensest:
      groups_.push_back(
          FindDensest(graph.lists, graph.witness.span(), progress));
      break;
    case Analysis::kDenseGroups:
      groups_ = FindDenseGroups(graph, analysis.groups, progress);
      break;
    case Analysis::kRanks:
    case Analysis::kRankGroups:
      rank_listing_.emplace(analysis.ranks, std::move(graph), progress);
      if (kind_ == Analysis::kRankGroups)
        rank_listing_->FindAllGroups(progress);
      return;
  }
  labels_ = std::move(graph.labels);
}

void Answer::AddVertex(Index v, AnswerPart* part) const {
  part->vertices.Add(labels_[v]);
  if (labels_.bipartite()) part->targets.push_back(labels_.IsTarget(v));
}

bool Answer::Next(AnswerPart* part) {
  part->vertices.Clear();
  part->targets.clear();
  part->cores.clear();
  part->lowest.Clear();
  part->triangles = triangles_;
  if (groups_.empty()) {
    for (; position_ < values_.size() && HasRoom(*part); ++position_) {
      const uint32_t value = values_[position_];
      if (value == 0) continue;
      AddVertex(position_, part);
      kind_ == Analysis::kCores ? part->cores.push_back(value)
                                : part->lowest.Add(labels_[value]);
    }
    return position_ < values_.size();
  }
  const Group& group = groups_[group_];
  part->group = group_;
  part->edges = group.edges;
  while (position_ < group.members.size() && HasRoom(*part))
    AddVertex(group.members[position_++], part);
  if (position_ < group.members.size()) return true;
  position_ = 0;
  return ++group_ < groups_.size();
}

}  // namespace vane::query
