#include "server/db/history.h"

#include <algorithm>
#include <utility>

#include "server/journal/codec.h"
#include "server/limits.h"

namespace vane {

void History::ForgetThrough(uint64_t revision) {
  floor_ = std::max(floor_, revision);
  for (; !records_.empty() && records_.front().revision <= floor_;
       ++first_record_)
    records_.pop_front();
}

uint64_t History::FirstRecordAfter(uint64_t revision) const {
  return first_record_ + (std::partition_point(records_.begin(), records_.end(),
                                               [&](const Record& record) {
                                                 return record.revision <=
                                                        revision;
                                               }) -
                          records_.begin());
}

uint64_t History::RevisionOf(uint64_t record) const {
  return record - first_record_ < records_.size()
             ? records_[record - first_record_].revision
             : UINT64_MAX;
}

Changes History::Read(uint64_t record) const {
  const Record& stored = records_[record - first_record_];
  Changes changes = {stored.revision,
                     RevisionOf(record + 1) == stored.revision};
  Edges pairs = DecodeEdges(stored.edges).value_or(Edges());
  if (stored.outcomes.size() == 1) {
    changes.outcomes.assign(pairs.size(), stored.outcomes.front());
    changes.edges = std::move(pairs);
    return changes;
  }
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (!Changed(stored.outcomes[i])) continue;
    changes.edges.AddFrom(pairs, i);
    changes.outcomes.push_back(stored.outcomes[i]);
  }
  return changes;
}

HistoryBudget::HistoryBudget(size_t bytes, bool all_followed)
    : all_followed_(all_followed),
      followed_{bytes},
      unfollowed_{bytes / kUnfollowedHistoryDivisor} {}

void HistoryBudget::Record(const std::shared_ptr<History>& history,
                           uint64_t revision, const Edges& pairs,
                           const Effects& effects) {
  if (revision <= history->floor_) return;
  const std::vector<Outcome>& outcomes = effects.outcomes;
  History::Record record = {revision, EncodeEdges(pairs, effects)};
  if (std::equal(outcomes.begin() + 1, outcomes.end(), outcomes.begin())) {
    record.outcomes = {outcomes.front()};
  } else {
    record.outcomes = outcomes;
  }

  Pool& pool = all_followed_ || history->followed ? followed_ : unfollowed_;
  const size_t bytes = sizeof(record) + sizeof(Charge) + record.edges.size() +
                       record.outcomes.size() + 2 * alignof(std::max_align_t);
  history->records_.push_back(std::move(record));
  pool.charges.push_back({history, revision, bytes});
  for (pool.used += bytes; pool.used > pool.limit; pool.charges.pop_front()) {
    const Charge& oldest = pool.charges.front();
    if (const auto owner = oldest.history.lock())
      owner->ForgetThrough(oldest.revision);
    pool.used -= oldest.bytes;
  }
}

}  // namespace vane
