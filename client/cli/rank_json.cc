#include "client/cli/rank_json.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "absl/strings/ascii.h"

namespace vane {

std::vector<size_t> ByFallingRank(const RankList& list) {
  const bool numbers = std::ranges::all_of(list.ids, [](const std::string& id) {
    return std::ranges::all_of(id, absl::ascii_isdigit);
  });
  const auto key = [&](size_t i) {
    return std::tuple<int64_t, size_t, const std::string&>(
        -int64_t{list.ranks[i]}, numbers ? list.ids[i].size() : 0, list.ids[i]);
  };
  std::vector<size_t> positions(list.ids.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::sort(positions.begin(), positions.end(),
            [&](size_t a, size_t b) { return key(a) < key(b); });
  return positions;
}

Json RankJson(const std::string& id, uint32_t rank) {
  return {{"id", id}, {"rank", rank}};
}

Json RanksJson(const RankList& list) {
  Json rows = Json::array();
  for (const size_t i : ByFallingRank(list))
    rows.push_back(RankJson(list.ids[i], list.ranks[i]));
  return {{"ranks", std::move(rows)}};
}

Json RankGroupJson(const RankGroup& group) {
  Json json = {{"rank", group.rank},
               {"edges", group.edges},
               {"density", group.density()},
               {"ids", group.ids}};
  if (group.sources.empty()) return json;
  json["sources"] = group.sources;
  json["targets"] = group.targets;
  return json;
}

Json RankGroupsJson(const std::vector<RankGroup>& groups) {
  Json list = Json::array();
  for (const RankGroup& group : groups) list.push_back(RankGroupJson(group));
  return {{"groups", std::move(list)}};
}

Json RiseJson(uint64_t revision, const RankGroup& group) {
  Json json = {{"revision", revision}};
  json.update(RankGroupJson(group));
  return json;
}

}  // namespace vane
