#ifndef VANE_CLIENT_INTERNAL_SPLIT_H_
#define VANE_CLIENT_INTERNAL_SPLIT_H_

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "client/internal/call.h"
#include "core/edges/edges.h"

namespace vane {

// The shard, of `shards`, that holds the pair.
uint32_t ShardOfPair(Vertex u, Vertex v, uint32_t shards);

// A batch dealt out to its shards, whose answers it puts back in order.
class Split {
 public:
  // `whole` must outlive its use here. Reuses the memory of the last batch.
  void Deal(const Edges* whole, uint32_t shards);

  const Edges& part(uint32_t shard) const {
    return parts_.empty() ? *whole_ : parts_[shard].pairs;
  }

  // Moves a shard's answers, one for each pair of its part, to their places in
  // `all`, which gets an entry for each pair of the whole.
  template <typename Answers, typename T>
  absl::Status Gather(uint32_t shard, const Answers& answers,
                      std::vector<T>* all) const {
    if (static_cast<size_t>(answers.size()) != part(shard).size())
      return MismatchedAnswer();
    if (parts_.empty()) {
      all->assign(answers.begin(), answers.end());
      return absl::OkStatus();
    }
    all->resize(whole_->size());
    const uint32_t* position = parts_[shard].positions.data();
    for (const T answer : answers) (*all)[*position++] = answer;
    return absl::OkStatus();
  }
  // The same for a write.
  absl::Status GatherOutcomes(uint32_t shard,
                              const v1::UpdateResponse& response,
                              std::vector<Outcome>* all);

 private:
  struct Part {
    Edges pairs;
    std::vector<uint32_t> positions;
  };

  const Edges* whole_ = nullptr;
  std::vector<Part> parts_;  // Empty if there is one shard.
  std::vector<Outcome> outcomes_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_SPLIT_H_
