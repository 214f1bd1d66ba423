#ifndef VANE_CLIENT_INTERNAL_SHARD_HOP_H_
#define VANE_CLIENT_INTERNAL_SHARD_HOP_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/graph_client.h"
#include "client/internal/cluster.h"
#include "core/query/select/hop_reader.h"

namespace vane {

// A hop of a Select over shards. Each pair lies on one shard, so the hop is the
// union of the same hop on each, and their figures add up. All the shards are
// sent that hop at once, as a Select of its own, which each plans for itself.
class ShardHop final : public selection::HopReader {
 public:
  ShardHop(Cluster* cluster, GraphClient graph, const selection::Hop& hop,
           selection::Context& context);

  Steps Start(selection::MemberSet& sources) override;
  Steps Measure(uint64_t* size) override;
  Steps Read(selection::Wanted wanted, selection::Set* reached,
             bool* probed) override;
  Steps Total(std::optional<SelectTotals>* totals) override;
  bool Merges(size_t /*count*/) const override { return !whole_; }
  Steps First(const std::optional<selection::Position>& after,
              selection::Least<selection::Position>& first) override;

 private:
  // Some vertices, few enough for one request.
  using Group = std::vector<Vertex>;
  using Answers = std::vector<SelectAnswer>;

  static std::vector<Group> Split(const std::vector<Vertex>& ids,
                                  size_t most = SIZE_MAX);
  absl::StatusOr<std::vector<uint64_t>> Degrees() const;
  // The hop from these sources, and only to `among` unless that is null.
  SelectQuery QueryFor(const Group& sources, const Group* among) const;
  // Adds every shard's answer to `answers`; with `all_pages`, all of its pages.
  absl::Status Ask(const SelectQuery& query, bool all_pages, Answers* answers);
  // A copy of an id that lasts as long as this does.
  Vertex Keep(Vertex id);
  void Reach(const Answers& answers, selection::MemberSet& reached);

  absl::Status ReadAll(selection::MemberSet* among,
                       selection::MemberSet& reached);
  absl::Status ReadNewest(selection::MemberSet& reached);
  absl::Status OfferFirst(const std::optional<selection::Position>& after,
                          selection::Least<selection::Position>& first);

  Cluster& cluster_;
  const GraphClient graph_;
  const selection::Hop& hop_;
  selection::Context& context_;
  selection::Meter& meter_;

  std::vector<Vertex> sources_;
  absl::flat_hash_map<std::string, uint32_t> via_of_source_;
  std::optional<uint64_t> size_;
  // The whole hop, if its first pages have turned out to be all of it.
  std::optional<Answers> whole_;
  std::deque<std::string> names_;
};

}  // namespace vane

#endif  // VANE_CLIENT_INTERNAL_SHARD_HOP_H_
