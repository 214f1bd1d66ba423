#include "client/internal/split.h"

#include <algorithm>

#include "core/shard.h"
#include "proto/spans.h"

namespace vane {

uint32_t ShardOfPair(Vertex u, Vertex v, uint32_t shards) {
  return shards == 1 ? 0 : ShardOf(ShardKey(u), ShardKey(v), shards);
}

void Split::Deal(const Edges* whole, uint32_t shards) {
  whole_ = whole;
  parts_.resize(shards == 1 ? 0 : shards);
  if (parts_.empty()) return;
  for (Part& part : parts_) {
    part.pairs.Clear();
    part.positions.clear();
  }
  const BatchView numbers = whole->numbers();
  const bool named = whole->u.named();
  const size_t size = whole->size();
  for (uint32_t i = 0; i < size; ++i) {
    const uint32_t shard = named ? ShardOfPair(whole->u[i], whole->v[i], shards)
                                 : ShardOf(numbers.u[i], numbers.v[i], shards);
    parts_[shard].positions.push_back(i);
  }
  for (Part& part : parts_) {
    const auto pick = [&](const auto& column, auto& picked) {
      if (column.empty()) return;
      picked.resize(part.positions.size());
      std::transform(part.positions.begin(), part.positions.end(),
                     picked.begin(), [&](uint32_t i) { return column[i]; });
    };
    pick(numbers.u, part.pairs.u.numbers);
    pick(numbers.v, part.pairs.v.numbers);
    pick(whole->remove, part.pairs.remove);
    pick(whole->times, part.pairs.times);
    pick(whole->weights, part.pairs.weights);
    if (!named) continue;
    for (const uint32_t i : part.positions) {
      part.pairs.u.names.Add(whole->u.names[i]);
      part.pairs.v.names.Add(whole->v.names[i]);
    }
  }
}

absl::Status Split::GatherOutcomes(uint32_t shard,
                                   const v1::UpdateResponse& response,
                                   std::vector<Outcome>* all) {
  const absl::Span<const uint8_t> changed = Flags(response.changed());
  const std::vector<uint8_t>& remove = part(shard).remove;
  if (changed.size() != part(shard).size()) return MismatchedAnswer();
  if (!response.outcomes().empty()) {
    outcomes_.resize(response.outcomes_size());
    std::transform(response.outcomes().begin(), response.outcomes().end(),
                   outcomes_.begin(),
                   [](int outcome) { return static_cast<Outcome>(outcome); });
    return Gather(shard, outcomes_, all);
  }
  // With no times or weights, a change is an insert (1) or a delete (2).
  outcomes_.resize(changed.size());
  if (remove.empty()) {
    std::transform(changed.begin(), changed.end(), outcomes_.begin(),
                   [](uint8_t flag) { return static_cast<Outcome>(flag); });
  } else {
    std::transform(changed.begin(), changed.end(), remove.begin(),
                   outcomes_.begin(), [](uint8_t flag, uint8_t removal) {
                     return static_cast<Outcome>(flag + (flag & removal));
                   });
  }
  return Gather(shard, outcomes_, all);
}

}  // namespace vane
