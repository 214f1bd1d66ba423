#include "proto/select.h"

#include "core/base/reason.h"

namespace vane {

absl::StatusOr<SelectQuery> FromProto(const v1::SelectRequest& request) {
  if (!v1::SelectOrder_IsValid(request.order()))
    return Error(Reason::kBadValue,
                 "the order is none of SelectOrder's values");
  SelectQuery query = {.expression = request.expression(),
                       .order = static_cast<SelectOrder>(request.order()),
                       .limit = request.limit(),
                       .page_token = request.page_token(),
                       .totals = request.totals(),
                       .explain = request.explain()};
  // A request of empty strings would take many times its size here.
  size_t values = request.params_size();
  for (const auto& [name, param] : request.params()) {
    if ((values += param.values_size()) > 2 * kMaxSelectIds)
      return Error(Reason::kBatchTooLarge,
                   "the parameters have more ids than an expression may use");
    query.params[name].assign(param.values().begin(), param.values().end());
  }
  return query;
}

void ToProto(const SelectQuery& query, v1::SelectRequest* request) {
  request->set_expression(query.expression);
  for (const auto& [name, values] : query.params) {
    v1::SelectParam& param = (*request->mutable_params())[name];
    for (const std::string& value : values) param.add_values(value);
  }
  request->set_order(static_cast<v1::SelectOrder>(query.order));
  request->set_limit(query.limit);
  request->set_page_token(query.page_token);
  request->set_totals(query.totals);
  request->set_explain(query.explain);
}

SelectAnswer FromProto(const v1::SelectResponse& response) {
  SelectAnswer answer = {.next_page_token = response.next_page_token(),
                         .edges_read = response.edges_read(),
                         .revision = response.revision(),
                         .text_ids = response.text_ids()};
  answer.plan.assign(response.plan().begin(), response.plan().end());
  answer.rows.reserve(response.rows_size());
  for (const v1::SelectRow& given : response.rows()) {
    SelectRow& row = answer.rows.emplace_back(SelectRow{
        .id = given.id(), .count = given.count(), .via = given.via()});
    if (given.has_weight()) row.weight = given.weight();
    if (given.has_time()) row.time = given.time();
  }
  if (response.has_totals()) {
    const v1::SelectTotals& given = response.totals();
    answer.totals = {given.vertices(), given.edges()};
    if (given.has_weight()) answer.totals->weight = given.weight();
  }
  return answer;
}

void ToProto(const SelectAnswer& answer, v1::SelectResponse* response) {
  response->mutable_rows()->Reserve(static_cast<int>(answer.rows.size()));
  for (const SelectRow& row : answer.rows) {
    v1::SelectRow& added = *response->add_rows();
    added.set_id(row.id);
    added.set_count(row.count);
    if (row.weight) added.set_weight(*row.weight);
    if (row.time) added.set_time(*row.time);
    added.set_via(row.via);
  }
  response->set_next_page_token(answer.next_page_token);
  if (answer.totals) {
    v1::SelectTotals& totals = *response->mutable_totals();
    totals.set_vertices(answer.totals->vertices);
    totals.set_edges(answer.totals->edges);
    if (answer.totals->weight) totals.set_weight(*answer.totals->weight);
  }
  for (const std::string& line : answer.plan) response->add_plan(line);
  response->set_edges_read(answer.edges_read);
  response->set_revision(answer.revision);
  response->set_text_ids(answer.text_ids);
}

}  // namespace vane
