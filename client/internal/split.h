#ifndef VANE_CLIENT_INTERNAL_SPLIT_H_
#define VANE_CLIENT_INTERNAL_SPLIT_H_

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/graph/batch.h"
#include "core/shard.h"

namespace vane {

// A batch dealt out to its shards, and its answers gathered back in order.
class Split {
 public:
  // `whole` must outlive this.
  Split(BatchView whole, uint32_t shards)
      : whole_(whole), answers_(whole_.size()) {
    if (shards == 1) return;
    parts_.resize(shards);
    for (uint32_t i = 0; i < whole_.size(); ++i) {
      Part& part = parts_[ShardOf(whole_.u[i], whole_.v[i], shards)];
      part.pairs.Add(whole_.u[i], whole_.v[i], whole_.removes(i));
      part.positions.push_back(i);
    }
  }

  BatchView whole() const { return whole_; }
  BatchView part(uint32_t shard) const {
    return parts_.empty() ? whole() : parts_[shard].pairs.view();
  }
  const std::vector<uint8_t>& answers() const { return answers_; }

  absl::Status Answer(uint32_t shard, absl::Span<const uint8_t> answers) {
    if (answers.size() != part(shard).size())
      return absl::DataLossError(
          "the server's answer does not match the request");
    if (parts_.empty()) {
      answers_.assign(answers.begin(), answers.end());
    } else {
      for (size_t i = 0; i < answers.size(); ++i)
        answers_[parts_[shard].positions[i]] = answers[i];
    }
    return absl::OkStatus();
  }

 private:
  struct Part {
    Batch pairs;
    std::vector<uint32_t> positions;
  };

  BatchView whole_;
  std::vector<Part> parts_;
  std::vector<uint8_t> answers_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_SPLIT_H_
