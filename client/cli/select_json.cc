#include "client/cli/select_json.h"

#include <optional>
#include <utility>

#include "core/base/reason.h"
#include "core/formats/values.h"

namespace vane {
namespace {

Json WeightOrNull(std::optional<double> weight) {
  return weight ? Json(*weight) : Json();
}

}  // namespace

absl::StatusOr<SelectOrder> ParseSelectOrder(absl::string_view name) {
  if (name == "id") return SelectOrder::kId;
  if (name == "newest") return SelectOrder::kNewest;
  if (name == "weight") return SelectOrder::kWeight;
  if (name == "count") return SelectOrder::kCount;
  return Error(Reason::kBadValue, "the order is id, newest, weight or count");
}

Json SelectJson(const SelectAnswer& answer) {
  Json rows = Json::array();
  for (const SelectRow& row : answer.rows)
    rows.push_back({{"id", row.id},
                    {"count", row.count},
                    {"weight", WeightOrNull(row.weight)},
                    {"time", row.time ? Json(FormatTime(*row.time)) : Json()},
                    {"via", row.via.empty() ? Json() : Json(row.via)}});
  Json json;
  json["rows"] = std::move(rows);
  json["next_page_token"] = answer.next_page_token;
  if (answer.totals)
    json["totals"] = {{"vertices", answer.totals->vertices},
                      {"edges", answer.totals->edges},
                      {"weight", WeightOrNull(answer.totals->weight)}};
  if (!answer.plan.empty()) {
    json["plan"] = answer.plan;
    json["edges_read"] = answer.edges_read;
  }
  return json;
}

}  // namespace vane
