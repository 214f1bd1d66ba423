#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/edges/live_graph.h"
#include "core/edges/log_writer.h"

namespace vane {
namespace {

// Pairs that go through the layers together, while they are in the cache.
constexpr size_t kLayerStride = 512;
// While the sizes of all weights add up to less, no sum can overflow.
constexpr double kSafeWeight = 1e307;

template <typename T>
absl::Span<const T> ColumnSlice(const std::vector<T>& column, size_t first,
                                size_t count) {
  return absl::MakeSpan(column).subspan(column.empty() ? 0 : first, count);
}

}  // namespace

double WeightBound(const Edges& updates) {
  double bound = 0;
  for (const double weight : updates.weights) bound += std::abs(weight);
  return bound + static_cast<double>(updates.size());
}

void ListEvents(const Edges& updates, const Effects& effects, Edges* events,
                Effects* event_effects) {
  const auto add = [&](size_t pair, Micros time, double weight) {
    events->Add(updates.u[pair], updates.v[pair]);
    event_effects->outcomes.push_back(effects.outcomes[pair]);
    event_effects->times.push_back(time);
    if (!effects.weights.empty()) event_effects->weights.push_back(weight);
  };
  auto further = effects.further.begin();
  for (size_t i = 0; i < updates.size(); ++i) {
    add(i, effects.times[i], effects.weights.empty() ? 0 : effects.weights[i]);
    for (; further != effects.further.end() && further->pair == i; ++further)
      add(i, further->time, further->weight);
  }
}

void LiveGraph::Update(const Edges& updates, WriteContext context, size_t count,
                       Effects* effects) {
  size_t first = effects->outcomes.size();
  const size_t end = first + std::min(count, updates.size() - first);
  if (dictionary_ == nullptr)
    return UpdateByIds(updates.numbers().Slice(first, end - first), {}, {},
                       context, effects);
  for (Batch ids; first < end; first += count) {
    count = std::min(kLayerStride, end - first);
    Translate(updates, first, count, &ids);
    // A delete looks again too, since an insert before it may have added the
    // end. One that leaves a tombstone needs both ends in any case.
    const auto complete = [&](const Vertices& ends, size_t i, bool target) {
      return updates.removes(i) && tombstones_ == nullptr
                 ? dictionary_->Find(ends[i], target)
                 : dictionary_->FindOrAdd(ends[i], target);
    };
    for (size_t i = 0; i < count; ++i) {
      if (ids.u[i] == kNoVertex)
        ids.u[i] = complete(updates.u, first + i, false);
      if (ids.v[i] == kNoVertex)
        ids.v[i] = complete(updates.v, first + i, options_.directed);
    }
    Reserve();
    UpdateByIds({ids.u, ids.v, ColumnSlice(updates.remove, first, count)},
                ColumnSlice(updates.times, first, count),
                ColumnSlice(updates.weights, first, count), context, effects);
  }
}

void LiveGraph::UpdateByIds(BatchView ids, absl::Span<const Micros> times,
                            absl::Span<const double> weights,
                            WriteContext context, Effects* effects) {
  const size_t first = effects->outcomes.size();
  effects->outcomes.resize(first + ids.size());
  Outcome* outcomes = effects->outcomes.data() + first;
  if (logs_ != nullptr) {
    LogWriter(this, ids, times, weights, context, effects).Run();
  } else {
    // The engine gives a 0 or a 1 for each pair.
    static_assert(static_cast<int>(Outcome::kInserted) == 1 &&
                  static_cast<int>(Outcome::kDeleted) == 2);
    auto* changed = reinterpret_cast<uint8_t*>(outcomes);
    engine_->Update(ids, changed);
    for (size_t i = 0; i < ids.remove.size(); ++i)
      changed[i] += changed[i] & ids.remove[i];
  }
  if (dictionary_ == nullptr) return;
  std::vector<VertexId> left;
  for (size_t i = 0; i < ids.size(); ++i) {
    if (outcomes[i] == Outcome::kUpdated ||
        (outcomes[i] == Outcome::kInserted && kept_for_scans_.empty()))
      continue;
    left.push_back(ids.u[i]);
    left.push_back(ids.v[i]);
  }
  ReleaseUnused(left);
}

bool LiveGraph::SumsMayOverflow(double more) const {
  return options_.counts_repeats() && !(weight_bound_ + more < kSafeWeight);
}

absl::Status LiveGraph::CheckSums(const Edges& updates) const {
  if (!options_.counts_repeats() || !options_.weights ||
      !SumsMayOverflow(WeightBound(updates)))
    return absl::OkStatus();
  // Expiry may take any part of a sum away, so then no part may overflow.
  const bool by_size = options_.repeats == Repeats::kKeep || options_.ttl;
  std::map<std::pair<Vertex, Vertex>, double> sums;
  std::vector<LogEntry> events;
  for (size_t i = 0; i < updates.size(); ++i) {
    std::pair pair(updates.u[i], updates.v[i]);
    if (!options_.directed && pair.second < pair.first)
      std::swap(pair.first, pair.second);
    const auto [found, is_new] = sums.try_emplace(pair);
    double& sum = found->second;
    const auto add = [&](double weight) {
      sum += by_size ? std::abs(weight) : weight;
    };
    if (is_new) {
      logs_->Events(EngineId(pair.first), EngineId(pair.second, true), &events);
      for (const LogEntry& event : events) add(event.weight);
    }
    add(updates.weights.empty() ? 1 : updates.weights[i]);
    if (updates.removes(i)) sum = 0;
    if (!std::isfinite(sum))
      return Error(
          Reason::kSumNotFinite,
          absl::StrCat(
              "the weight at position ", i,
              " would make its pair's total too large for a finite number"));
  }
  return absl::OkStatus();
}

}  // namespace vane
