#ifndef VANE_PROTO_RANK_GROUPS_H_
#define VANE_PROTO_RANK_GROUPS_H_

#include <string>
#include <vector>

#include "core/query/rank_answers.h"
#include "vane/v1/ranks.pb.h"

// Converts between groups and their messages, which may each hold a piece.

namespace vane {

inline void SetRankGroup(v1::RankGroup* message, const RankGroup& piece,
                         bool continued) {
  message->set_rank(piece.rank);
  message->set_edges(piece.edges);
  message->mutable_ids()->Assign(piece.ids.begin(), piece.ids.end());
  message->mutable_sources()->Assign(piece.sources.begin(),
                                     piece.sources.end());
  message->mutable_targets()->Assign(piece.targets.begin(),
                                     piece.targets.end());
  message->set_continued(continued);
}

// Adds a group, or extends the last. False if there is none to extend.
inline bool AddRankGroup(const v1::RankGroup& piece,
                         std::vector<RankGroup>* groups) {
  if (!piece.continued()) groups->push_back({piece.rank(), piece.edges()});
  if (groups->empty()) return false;
  const auto extend = [](std::vector<std::string>& all, const auto& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  extend(groups->back().ids, piece.ids());
  extend(groups->back().sources, piece.sources());
  extend(groups->back().targets, piece.targets());
  return true;
}

}  // namespace vane

#endif  // VANE_PROTO_RANK_GROUPS_H_
