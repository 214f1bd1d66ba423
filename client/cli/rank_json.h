#ifndef VANE_CLIENT_CLI_RANK_JSON_H_
#define VANE_CLIENT_CLI_RANK_JSON_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "client/cli/json.h"
#include "core/query/rank_answers.h"

// Density ranks and their groups as JSON.

namespace vane {

// The positions of a list's vertices, by falling rank and then by rising id.
std::vector<size_t> ByFallingRank(const RankList& list);

// {"id": "ann", "rank": 3}
Json RankJson(const std::string& id, uint32_t rank);
// {"ranks": [...]}, by falling rank.
Json RanksJson(const RankList& list);
// {"rank", "edges", "density", "ids"}, and if directed "sources" and "targets".
Json RankGroupJson(const RankGroup& group);
// {"groups": [...]}
Json RankGroupsJson(const std::vector<RankGroup>& groups);
// A group, after its "revision".
Json RiseJson(uint64_t revision, const RankGroup& group);

}  // namespace vane

#endif  // VANE_CLIENT_CLI_RANK_JSON_H_
