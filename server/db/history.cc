#include "server/db/history.h"

#include <algorithm>
#include <utility>

#include "server/db/catalog.h"
#include "server/journal/codec.h"
#include "server/limits.h"

namespace vane {
namespace {

// The most that a change takes in a message, besides its names.
constexpr size_t kBytesPerChange = 32;
// Histories are trimmed this far below their limit, so that it is seldom done.
constexpr size_t kTrimMarginDivisor = 32;

template <typename T>
std::vector<T> SliceOf(const std::vector<T>& all, size_t first, size_t count) {
  if (all.empty()) return {};
  return {all.begin() + first, all.begin() + first + count};
}

size_t BytesOf(const ChangeRecord& record) {
  return sizeof(record) + record.edges.size() + record.outcomes.size() +
         2 * alignof(std::max_align_t);
}

// The most that each may keep, so that together they keep `limit`.
size_t FairShare(std::vector<size_t> sizes, size_t limit) {
  std::sort(sizes.begin(), sizes.end());
  for (size_t i = 0; i < sizes.size(); limit -= sizes[i++]) {
    const size_t share = limit / (sizes.size() - i);
    if (sizes[i] > share) return share;
  }
  return SIZE_MAX;
}

}  // namespace

size_t PairsWithin(const Edges& edges, size_t first, size_t bytes) {
  const auto bytes_before = [&](size_t i) {
    return kBytesPerChange * i +
           (edges.u.named()
                ? edges.u.names.begin_of(i) + edges.v.names.begin_of(i)
                : 0);
  };
  size_t count = edges.size() - first;
  while (count > 1 && bytes_before(first + count) - bytes_before(first) > bytes)
    count = (count + 1) / 2;
  return count;
}

void History::ForgetThrough(uint64_t revision) {
  floor_ = std::max(floor_, revision);
  while (!records_.empty() && records_.front().revision <= floor_)
    ForgetOldest();
}

void History::ForgetOldest() {
  floor_ = std::max(floor_, records_.front().revision);
  bytes_ -= BytesOf(records_.front());
  records_.pop_front();
  ++first_record_;
}

uint64_t History::FirstRecordAfter(uint64_t revision) const {
  return first_record_ + (std::partition_point(records_.begin(), records_.end(),
                                               [&](const ChangeRecord& record) {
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
  const ChangeRecord& stored = records_[record - first_record_];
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

HistorySection History::Save(GraphId graph, uint64_t revision, size_t bytes,
                             uint64_t* next) const {
  HistorySection section = {graph, std::min(floor_, revision)};
  *next = std::max(*next, first_record_);
  for (size_t taken = 0; taken < bytes && RevisionOf(*next) <= revision;
       ++*next) {
    section.records.push_back(records_[*next - first_record_]);
    taken += BytesOf(section.records.back());
  }
  return section;
}

void HistoryBudget::Restore(History& history, HistorySection section) {
  // Until its first part has come, the history starts at the last change.
  if (history.first_record_ == 0 && history.records_.empty())
    history.floor_ = section.floor;
  for (ChangeRecord& record : section.records) Add(history, std::move(record));
  history.ForgetThrough(section.floor);
}

bool HistoryBudget::Watched(const History& history) const {
  return !history.listeners.empty() ||
         reviewed_ < history.last_watched + kWatchersReturnWithin;
}

void HistoryBudget::Record(const std::shared_ptr<History>& history,
                           uint64_t revision, const Edges& pairs,
                           const Effects& effects) {
  // A record becomes one message, so a large write makes several.
  // One that is too large to keep whole still reaches the watchers that keep
  // up.
  for (size_t first = 0, count = 0;
       first < pairs.size() &&
       (revision > history->floor_ || !history->listeners.empty());
       first += count) {
    count = PairsWithin(pairs, first, limits_.feed_message_bytes);
    const absl::Span<const Outcome> outcomes(&effects.outcomes[first], count);
    if (std::none_of(outcomes.begin(), outcomes.end(), Changed)) continue;
    ChangeRecord record = {revision};
    const bool alike =
        std::equal(outcomes.begin() + 1, outcomes.end(), outcomes.begin());
    record.outcomes.assign(outcomes.begin(),
                           alike ? outcomes.begin() + 1 : outcomes.end());
    if (count == pairs.size()) {
      record.edges = EncodeEdges(pairs, effects);
    } else {
      Edges slice;
      slice.Append(pairs, first, count);
      record.edges = EncodeEdges(
          slice, {.times = SliceOf(effects.times, first, count),
                  .weights = SliceOf(effects.weights, first, count)});
    }
    Add(*history, std::move(record));
  }
}

void HistoryBudget::Add(History& history, ChangeRecord record) {
  const size_t bytes = BytesOf(record);
  history.bytes_ += bytes;
  history.records_.push_back(std::move(record));
  size_t& headroom = headroom_[Followed(history)];
  if (bytes > headroom) return Trim();
  headroom -= bytes;
}

size_t HistoryBudget::Capacity(const History& history) const {
  return Followed(history) ? bytes_ : bytes_ / kUnfollowedHistoryDivisor;
}

void HistoryBudget::Review(absl::Time now) {
  reviewed_ = now;
  Trim();
}

void HistoryBudget::Trim() {
  const size_t whole = std::min<uint64_t>(
      bytes_, limits_.buffer_floor_bytes + memory_.spare() / 2);
  size_t booked = 0;
  watched_bytes_ = 0;
  for (const bool followed : {false, true}) {
    const size_t limit = followed ? whole : whole / kUnfollowedHistoryDivisor;
    std::vector<History*> histories;
    std::vector<size_t> sizes;
    for (const auto& [id, graph] : catalog_.graphs()) {
      if (Followed(*graph->history) != followed) continue;
      histories.push_back(graph->history.get());
      sizes.push_back(graph->history->bytes_);
    }
    headroom_[followed] = limit / kTrimMarginDivisor;
    const size_t share =
        FairShare(std::move(sizes), limit - headroom_[followed]);
    for (History* history : histories) {
      while (history->bytes_ > share) history->ForgetOldest();
      booked += history->bytes_;
      if (Watched(*history)) watched_bytes_ += history->bytes_;
    }
    booked += headroom_[followed];
  }
  booking_ = memory_.Book(MemoryLedger::kHistory, booked);
}

}  // namespace vane
