#ifndef VANE_CORE_FORMATS_MIRRORS_H_
#define VANE_CORE_FORMATS_MIRRORS_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/edges/edges.h"
#include "core/shard.h"

namespace vane::formats {

// Pairs up the two listings of an undirected edge, one from each end. It holds
// an entry for each edge that has so far been listed from one end only.
class Mirrors {
 public:
  // Whether `u v` repeats an earlier `v u` that had no mirror yet.
  bool IsMirror(Vertex u, Vertex v) {
    if (u == v) return false;
    const int sign = u < v ? 1 : -1;
    const uint64_t key = EdgeHash(ShardKey(u), ShardKey(v));
    uncommitted_.emplace_back(key, sign);
    return Shift(key, sign) * sign <= 0;
  }

  // Rollback forgets what was listed since the last Commit.
  void Commit() { uncommitted_.clear(); }
  void Rollback() {
    for (const auto& [key, sign] : uncommitted_) Shift(key, -sign);
    Commit();
  }

 private:
  int64_t Shift(uint64_t key, int sign) {
    const int64_t balance = balances_[key] += sign;
    if (balance == 0) balances_.erase(key);
    return balance;
  }

  // A pair's listings from its lower end, less those from its higher one.
  absl::flat_hash_map<uint64_t, int64_t> balances_;
  std::vector<std::pair<uint64_t, int>> uncommitted_;
};

}  // namespace vane::formats

#endif  // VANE_CORE_FORMATS_MIRRORS_H_
