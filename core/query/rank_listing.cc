#include "core/query/rank_listing.h"

#include <utility>

namespace vane::query {
namespace {

// Small enough that making a message does not hold up the server's readers.
constexpr int64_t kListingBytes = 64 << 10;

void RunUnlessStopped(const char* stage, Steps steps, Progress& progress) {
  constexpr int64_t kWorkPerCheck = 256;
  progress.Begin(stage, 1);
  while (progress.At(0) && !steps.Run(kWorkPerCheck)) continue;
}

}  // namespace

RankListing::RankListing(RankQuestion question, FrozenGraph graph,
                         Progress& progress)
    : question_(std::move(question)),
      graph_(std::move(graph)),
      ranks_(graph_.lists.slots()) {
  const auto out = [this](Index v) { return graph_.lists[v]; };
  RunUnlessStopped("ranking", ReadRanks(ranks_.size(), out, ranks_.data()),
                   progress);
}

void RankListing::FindAllGroups(Progress& progress) {
  Array<Index> set;
  for (Index v = 1; v < ranks_.size(); ++v) {
    if (ranks_[v] > 0 && ranks_[v] >= question_.filter.min_density) set.Add(v);
  }
  Array<uint32_t> scratch(ranks_.size());
  RunUnlessStopped(
      "grouping",
      FindGroups(*this, set.span(), question_.filter, scratch.data(), &groups_),
      progress);
}

bool RankListing::NextRanks(RankList* part) {
  *part = {};
  const bool targets = question_.incoming && options().directed;
  for (int64_t bytes = 0; next_ < ranks_.size() && bytes < kListingBytes;
       ++next_, ++bytes) {
    const Rank rank = ranks_[next_];
    if (rank == 0 || rank < question_.min_rank || IsTarget(next_) != targets)
      continue;
    part->ids.push_back(Label(next_).Text());
    part->ranks.push_back(rank);
    bytes += 4 + std::ssize(part->ids.back());
  }
  return next_ < ranks_.size();
}

bool RankListing::NextGroups(std::vector<GroupList::Piece>* pieces) {
  pieces->clear();
  int64_t bytes = kListingBytes;
  return groups_.Read(question_.filter, &position_, &bytes, pieces);
}

}  // namespace vane::query
