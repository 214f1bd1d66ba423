#include "server/db/rise_log.h"

#include <algorithm>
#include <utility>

namespace vane {

RiseLog::RiseLog(State* state, std::shared_ptr<LiveGraph> graph)
    : state_(*state) {
  Follow(std::move(graph));
}

void RiseLog::Follow(std::shared_ptr<LiveGraph> graph) {
  finder_ = std::make_unique<query::RiseFinder>(std::move(graph));
}

GroupFilter RiseLog::LoosestFilter() const {
  GroupFilter loosest = readers_.front().filter;
  for (const auto& [filter, next] : readers_) {
    loosest.min_density = std::min(loosest.min_density, filter.min_density);
    loosest.max_size = std::min(loosest.max_size, filter.max_size) == 0
                           ? 0
                           : std::max(loosest.max_size, filter.max_size);
  }
  return loosest;
}

void RiseLog::Work(uint64_t revision, int64_t budget) {
  if (finding_.done()) finding_ = finder_->Find(LoosestFilter(), &found_);
  const bool over = finding_.Run(budget);
  finder_booking_ =
      state_.memory.Book(MemoryLedger::kAnalyses, finder_->memory_bytes());
  if (!over || found_.heads.empty()) return;
  records_.push_back(
      {MakeRiseRecord(state_.memory, revision, std::exchange(found_, {})),
       readers_.size()});
  bytes_ += records_.back().record->booking.bytes();
  Trim();
}

void RiseLog::Trim() {
  // The newest record stays in any case, for the watchers that keep up.
  const auto in_the_way = [this] {
    return records_.size() > 1 &&
           bytes_ > state_.options.limits.feed_message_bytes &&
           !state_.memory.HasRoom(MemoryLedger::kFeeds);
  };
  while (!records_.empty() && (records_.front().readers == 0 || in_the_way())) {
    bytes_ -= records_.front().record->booking.bytes();
    records_.pop_front();
    ++first_;
  }
}

RiseLog::Place RiseLog::Join(GroupFilter filter) {
  return readers_.insert(readers_.end(), {filter, first_ + records_.size()});
}

void RiseLog::Leave(Place reader) {
  for (size_t i = std::max(reader->next, first_) - first_; i < records_.size();
       ++i)
    --records_[i].readers;
  readers_.erase(reader);
  Trim();
}

std::shared_ptr<const RiseRecord> RiseLog::Take(Place reader,
                                                uint64_t through) {
  const size_t i = reader->next - first_;
  if (i == records_.size() || records_[i].record->revision > through)
    return nullptr;
  std::shared_ptr<const RiseRecord> record = records_[i].record;
  ++reader->next;
  if (--records_[i].readers == 0) Trim();
  return record;
}

std::shared_ptr<const RiseRecord> MakeRiseRecord(MemoryLedger& memory,
                                                 uint64_t revision,
                                                 query::GroupList groups) {
  Booking booking = memory.Book(MemoryLedger::kFeeds,
                                2 * sizeof(RiseRecord) + groups.memory_bytes());
  return std::make_shared<RiseRecord>(
      RiseRecord{revision, std::move(groups), std::move(booking)});
}

bool AwaitsRanking(const StoredGraph& graph) {
  if (graph.live->engine().ranks_pending()) return true;
  const std::shared_ptr<RiseLog> log = graph.rises.lock();
  return log != nullptr && log->behind();
}

void RankSlice(State& state, StoredGraph& graph, uint64_t revision) {
  if (graph.live->engine().ranks_pending()) {
    graph.live->Work(state.options.limits.ranking_slice);
    state.catalog.Recount(graph);
  } else {
    graph.rises.lock()->Work(revision, state.options.limits.ranking_slice);
  }
}

}  // namespace vane
