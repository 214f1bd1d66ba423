#include "core/edges/logs.h"

#include <iterator>

namespace vane {
namespace {

constexpr size_t kFullRun = PackedRuns::kMaxSize;
// A chunk's row, and its place in a B-tree.
constexpr size_t kBytesPerChunk = 48;
constexpr size_t kChunksWeighedAtOnce = 256;

}  // namespace

void Logs::AddAtHub(Index v, LogEntry entry) {
  Hub& hub = hubs_[v];
  const auto at = hub.upper_bound(Key(entry));
  const bool last = at == hub.end();
  PackedRuns& runs = last ? newest_ : chunks_;
  const Index run = last ? v : at->second;
  if (!last) ForgetWeight(run);
  if (runs.Size(run) < kFullRun) return runs.Insert(run, entry);

  // The older part of a full run becomes a chunk. Entries mostly come in order,
  // so the newest run gives up most of its own.
  std::vector<LogEntry> entries;
  entries.reserve(kFullRun);
  runs.View(run).AppendTo(&entries);
  const size_t older = last ? kFullRun - kFullRun / 8 : kFullRun / 2;
  if (unused_chunks_.empty()) {
    unused_chunks_.push_back(chunk_slots_++);
    chunk_rows_.Extend(chunk_slots_);
    chunks_.Reserve(chunk_slots_);
  }
  chunks_.Assign(unused_chunks_.back(), {entries.data(), older});
  runs.Assign(run, absl::MakeSpan(entries).subspan(older));
  hub.insert(at, {Key(entries[older - 1]), unused_chunks_.back()});
  ForgetWeight(unused_chunks_.back());
  unused_chunks_.pop_back();
  newest_.Mark(v, true);
  Add(v, entry);
}

void Logs::Remove(Index v, LogEntry entry) {
  if (!IsHub(v)) return newest_.Erase(v, newest_.View(v).LowerBound(entry));
  Hub& hub = hubs_.at(v);
  for (auto at = hub.lower_bound(Key(entry)); at != hub.end(); ++at) {
    const RunView run = chunks_.View(at->second);
    const uint32_t position = run.LowerBound(entry);
    if (position == run.size()) continue;
    chunks_.Erase(at->second, position);
    ForgetWeight(at->second);
    if (run.size() > kFullRun / 16) return;
    const auto next = std::next(at);
    if (run.size() == 1 ||
        (next == hub.end() ? newest_.Size(v) : chunks_.Size(next->second)) <
            kFullRun / 2)
      MergeIntoNext(v, hub, at);
    return;
  }
  newest_.Erase(v, newest_.View(v).LowerBound(entry));
  if (newest_.Size(v) == 0) MergeIntoNext(v, hub, std::prev(hub.end()));
}

void Logs::MergeIntoNext(Index v, Hub& hub, Hub::iterator chunk) {
  std::vector<LogEntry> entries;
  chunks_.View(chunk->second).AppendTo(&entries);
  chunks_.Assign(chunk->second, {});
  unused_chunks_.push_back(chunk->second);
  const auto next = hub.erase(chunk);
  PackedRuns& runs = next == hub.end() ? newest_ : chunks_;
  const Index run = next == hub.end() ? v : next->second;
  if (next != hub.end()) ForgetWeight(run);
  if (!entries.empty()) {
    runs.View(run).AppendTo(&entries);
    runs.Assign(run, entries);
  }
  if (!hub.empty()) return;
  hubs_.erase(v);
  newest_.Mark(v, false);
}

LogEntry Logs::Seek(Index v, LogEntry first) const {
  LogEntry found = kEnd;
  Forward(v, first, [&](LogEntry entry) {
    found = entry;
    return false;
  });
  return found;
}

template <typename Whole, typename Part>
void Logs::ForEachRunBetween(Index v, LogEntry first, LogEntry end, Whole whole,
                             Part part) const {
  if (!(first < end)) return;
  part(newest_.View(v));
  if (!IsHub(v)) return;
  const Hub& hub = hubs_.at(v);
  auto at = hub.lower_bound(Key(first));
  const auto last = hub.lower_bound(Key(end));
  if (at != last) part(chunks_.View((at++)->second));
  for (; at != last; ++at) whole(at->second);
  if (last != hub.end()) part(chunks_.View(last->second));
}

size_t Logs::Count(Index v, LogEntry first, LogEntry end) const {
  size_t count = 0;
  ForEachRunBetween(
      v, first, end, [&](Index chunk) { count += chunks_.Size(chunk); },
      [&](const RunView& run) {
        count += run.LowerBound(end) - run.LowerBound(first);
      });
  return count;
}

std::optional<double> Logs::TryWeight(Index v, LogEntry first,
                                      LogEntry end) const {
  const auto weigh = [&](const RunView& run) {
    Sum sum;
    for (size_t i = run.LowerBound(first), stop = run.LowerBound(end); i < stop;
         ++i)
      sum.Add(run.weight(i));
    return sum;
  };
  if (IsHub(v)) chunk_weights_.resize(chunk_slots_);
  Sum total;
  size_t missing = 0;
  ForEachRunBetween(
      v, first, end,
      [&](Index chunk) {
        std::optional<Sum>& kept = chunk_weights_[chunk];
        if (!kept && ++missing <= kChunksWeighedAtOnce)
          kept = weigh(chunks_.View(chunk));
        if (kept) total.Add(*kept);
      },
      [&](const RunView& run) { total.Add(weigh(run)); });
  if (missing > kChunksWeighedAtOnce) return std::nullopt;
  return total.value();
}

void Logs::Trim() {
  newest_.Trim();
  chunks_.Trim();
}

size_t Logs::memory_bytes() const {
  return newest_.memory_bytes() + chunks_.memory_bytes() +
         chunk_slots_ * kBytesPerChunk +
         chunk_weights_.capacity() * sizeof(chunk_weights_[0]);
}

}  // namespace vane
