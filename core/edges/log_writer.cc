#include "core/edges/log_writer.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/edges/edge_scan.h"
#include "core/edges/tombstones.h"

namespace vane {

LogWriter::LogWriter(LiveGraph* graph, BatchView ids,
                     absl::Span<const Micros> times,
                     absl::Span<const double> weights, WriteContext context,
                     Effects* effects)
    : graph_(*graph),
      options_(graph->options()),
      logs_(*graph->logs_),
      ids_(ids),
      times_(times),
      weights_(weights),
      context_(context),
      effects_(*effects),
      first_(effects->outcomes.size() - ids.size()),
      was_adjacent_(ids.size()) {}

void LogWriter::Run() {
  constexpr size_t kAhead = 8;
  graph_.engine().Adjacent(ids_, was_adjacent_.data());
  if (graph_.tombstones_ != nullptr && !context_.expiry) LookUpTombstones();
  if (options_.times) effects_.times.resize(first_ + ids_.size());
  if (options_.weights) effects_.weights.resize(first_ + ids_.size());
  const bool keeps = options_.repeats == Repeats::kKeep;
  for (; i_ < ids_.size(); ++i_) {
    if (i_ + kAhead < ids_.size())
      logs_.Prefetch(ids_.u[i_ + kAhead], ids_.v[i_ + kAhead]);
    a_ = ids_.u[i_];
    b_ = ids_.v[i_];
    entry_ = {};
    effects_.outcomes[first_ + i_] = ids_.removes(i_) ? Delete()
                                     : keeps          ? InsertEvent()
                                                      : Insert();
    if (options_.times) effects_.times[first_ + i_] = entry_.time;
    if (options_.weights) effects_.weights[first_ + i_] = entry_.weight;
  }
  graph_.engine().Update(changes_.view());
  if (buried_.empty()) return;
  Effects ignored;
  graph_.tombstones_->Update(buried_, {context_.now}, buried_.size(), &ignored);
}

inline std::optional<LogEntry> LogWriter::Find() const {
  if (was_adjacent_[i_] == 0 && !changed_[Hash()]) return std::nullopt;
  return logs_.Find(a_, b_);
}

inline LogEntry LogWriter::Given() {
  LogEntry given = {options_.times ? context_.now : 0, b_,
                    options_.weights ? 1.0 : 0.0};
  if (!weights_.empty()) given.weight = weights_[i_];
  if (options_.counts_repeats()) graph_.weight_bound_ += std::abs(given.weight);
  if (times_.empty()) return given;
  given.time = times_[i_];
  if (options_.event_clock && given.time <= context_.now)
    graph_.event_clock_ = std::max(graph_.event_clock_, given.time);
  return given;
}

inline bool LogWriter::TooOld(Micros time) const {
  const bool by_events = options_.event_clock && !context_.expiry;
  return options_.ttl &&
         time <=
             (by_events ? graph_.event_clock_ : context_.now) - *options_.ttl;
}

inline void LogWriter::BeforeChange() {
  for (EdgeScan* scan : graph_.scans_) scan->BeforeChange(a_, b_);
}

inline Outcome LogWriter::AddEdge() {
  changed_[Hash()] = true;
  changes_.Add(a_, b_);
  logs_.Add(a_, entry_);
  return Outcome::kInserted;
}

inline Outcome LogWriter::Insert() {
  const Repeats rule =
      context_.overwrite ? Repeats::kReplace : options_.repeats;
  const std::optional<LogEntry> old = Find();
  entry_ = Given();
  // An edge past its deadline starts afresh, or it would go at once.
  const bool live = old && !TooOld(old->time);
  if (live && rule == Repeats::kReplace) {
    if (times_.empty()) entry_.time = old->time;
    if (weights_.empty()) entry_.weight = old->weight;
  } else if (live && rule == Repeats::kAdd) {
    if (times_.empty() || !TooOld(entry_.time))
      entry_.time = std::max(entry_.time, old->time);
    entry_.weight += old->weight;
  }
  if (TooOld(entry_.time)) {
    if (!live || rule != Repeats::kReplace || options_.ttl != 0 ||
        !context_.ends_past_deadlines)
      return Outcome::kTooOld;
    entry_ = *old;
    BeforeChange();
    logs_.Remove(a_, entry_);
    changes_.Add(a_, b_, true);
    return Outcome::kExpired;
  }
  if (rule == Repeats::kLatest &&
      (old ? !EventLess(*old, entry_) : Tombstone() >= entry_.time))
    return Outcome::kUnchanged;
  if (!old) return AddEdge();
  if (!EventLess(*old, entry_) && !EventLess(entry_, *old))
    return Outcome::kUnchanged;
  BeforeChange();
  logs_.Remove(a_, *old);
  logs_.Add(a_, entry_);
  return Outcome::kUpdated;
}

inline Outcome LogWriter::InsertEvent() {
  entry_ = Given();
  if (TooOld(entry_.time)) return Outcome::kTooOld;
  if (changed_[Hash()] ? !Find() : was_adjacent_[i_] == 0) return AddEdge();
  BeforeChange();
  logs_.Add(a_, entry_);
  return Outcome::kUpdated;
}

inline Outcome LogWriter::Delete() {
  events_.clear();
  if (was_adjacent_[i_] != 0 || changed_[Hash()])
    logs_.Events(a_, b_, &events_);
  if (options_.repeats == Repeats::kLatest && !context_.expiry) {
    if (context_.overwrite && events_.empty()) return Outcome::kUnchanged;
    const Micros time = context_.overwrite ? events_[0].time : Given().time;
    if (!events_.empty() && time < events_[0].time) return Outcome::kUnchanged;
    Bury(time);
  }
  const size_t all = events_.size();
  while (context_.expiry && !events_.empty() && !TooOld(events_.back().time))
    events_.pop_back();
  if (events_.empty()) return Outcome::kUnchanged;
  BeforeChange();
  for (const LogEntry& event : events_) logs_.Remove(a_, event);
  entry_ = events_[0];
  for (size_t i = 1; i < events_.size(); ++i)
    effects_.further.push_back(
        {first_ + i_, events_[i].time, events_[i].weight});
  if (events_.size() == all) {
    changed_[Hash()] = true;
    changes_.Add(a_, b_, true);
  }
  return context_.expiry ? Outcome::kExpired : Outcome::kDeleted;
}

void LogWriter::LookUpTombstones() {
  const LiveGraph& tombstones = *graph_.tombstones_;
  if (tombstones.edges() == 0 && ids_.remove.empty()) return;
  graph_.AddVerticesOf(ids_.u, &pairs_.u);
  graph_.AddVerticesOf(ids_.v, &pairs_.v);
  if (tombstones.edges() > 0) old_tombstones_ = tombstones.Get(pairs_);
}

std::optional<Micros> LogWriter::Tombstone() const {
  if (!new_tombstones_.empty()) {
    const auto found = new_tombstones_.find(PairKey(a_, b_));
    if (found != new_tombstones_.end()) return found->second;
  }
  const EdgeValues& old = old_tombstones_;
  if (old.adjacent.empty() || old.adjacent[i_] == 0 ||
      old.times[i_] + options_.grace.value_or(0) <= context_.now)
    return std::nullopt;
  return TombstoneTime(old.weights[i_]);
}

void LogWriter::Bury(Micros time) {
  const Dictionary& dictionary = *graph_.dictionary();
  if (options_.grace == 0 || Tombstone() > time ||
      dictionary.Handle(a_) == dictionary.Handle(b_))
    return;
  new_tombstones_[PairKey(a_, b_)] = time;
  buried_.Add(pairs_.u[i_], pairs_.v[i_]);
  buried_.times.push_back(context_.now);
  buried_.weights.push_back(TombstoneWeight(time));
}

}  // namespace vane
