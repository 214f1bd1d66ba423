#include "client/cli/question_json.h"

#include "core/formats/values.h"

namespace vane {

Json PathJson(const Path& path) {
  Json json = {{"vertices", Json::array()},
               {"hop_limit_reached", path.hop_limit_reached}};
  for (size_t i = 0; i < path.vertices.size(); ++i)
    json["vertices"].push_back(path.vertices[i].Text());
  for (const Micros time : path.times)
    json["times"].push_back(FormatTime(time));
  if (!path.weights.empty()) json["weights"] = path.weights;
  return json;
}

Json TopJson(const TopList& top) {
  Json rows = Json::array();
  for (size_t i = 0; i < top.vertices.size(); ++i)
    rows.push_back(
        {{"id", top.vertices[i].Text()},
         {"degree", top.degrees[i]},
         {"weight", top.weights.empty() ? Json() : Json(top.weights[i])}});
  return {{"rows", rows}};
}

}  // namespace vane
