// Routes that write and look up edges.

#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/output.h"
#include "client/cli/transaction_json.h"
#include "client/gateway/http/errors.h"
#include "client/gateway/route.h"
#include "client/gateway/routes/shapes.h"
#include "core/base/status_macros.h"
#include "core/limits.h"

namespace vane::gateway {
namespace {

absl::StatusOr<Json> InsertEdge(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  VANE_ASSIGN_OR_RETURN(
      const Outcome outcome,
      request.graph().InsertEdge(
          u, v, {request.Time("time"), request.Find<double>("weight")}));
  return Json{{"inserted", outcome == Outcome::kInserted},
              {"outcome", OutcomeName(outcome)}};
}

absl::StatusOr<Json> DeleteEdge(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  VANE_ASSIGN_OR_RETURN(const bool deleted,
                        request.graph().DeleteEdge(u, v, request.Time("time")));
  return Json{{"deleted", deleted}};
}

absl::StatusOr<Json> Adjacent(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  VANE_ASSIGN_OR_RETURN(const bool adjacent, request.graph().Adjacent(u, v));
  return Json{{"adjacent", adjacent}};
}

Json FoundJson(const EdgeValues& values, size_t i) {
  Json json = {{"adjacent", values.adjacent[i] != 0}};
  if (values.adjacent[i] != 0) AddValues(DataAt(values, i), &json);
  if (!values.counts.empty()) json["count"] = values.counts[i];
  return json;
}

absl::StatusOr<Json> GetEdge(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Vertex u, request.Id("u"));
  VANE_ASSIGN_OR_RETURN(const Vertex v, request.Id("v"));
  Edges pair;
  pair.Add(u, v);
  VANE_ASSIGN_OR_RETURN(const EdgeValues values,
                        request.graph().GetEdges(pair));
  return FoundJson(values, 0);
}

absl::StatusOr<Json> GetEdges(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Edges pairs, request.Pairs("edges"));
  // An empty batch would reach no server, whose answer may be a refusal.
  if (pairs.empty()) VANE_RETURN_IF_ERROR(request.Kind().status());
  VANE_ASSIGN_OR_RETURN(const EdgeValues values,
                        request.graph().GetEdges(pairs));
  Json list = Json::array();
  for (size_t i = 0; i < pairs.size(); ++i)
    list.push_back(FoundJson(values, i));
  return Json{{"edges", std::move(list)}};
}

// Fills a batch's column, which has a value for each edge or for none. A delete
// gets a blank, unless `deletes_too` says that the graph reads its value.
template <typename T, typename ValueOf>
absl::Status ReadColumn(const Json& list, const char* key, bool deletes_too,
                        ValueOf value_of, std::vector<T>* column) {
  std::optional<size_t> lacking;
  bool given = false;
  for (size_t i = 0; i < list.size(); ++i) {
    const Arguments edge(list[i]);
    const std::optional<T> value = value_of(edge);
    const bool needed = deletes_too || !edge.Get<bool>("delete");
    if (value && !needed)
      return BadField(absl::StrCat("edges[", i, "].", key),
                      absl::StrCat("a delete in this graph takes no ", key));
    if (!value && needed && !lacking) lacking = i;
    given |= value.has_value();
    column->push_back(value.value_or(T{}));
  }
  if (!given) column->clear();
  if (!given || !lacking) return absl::OkStatus();
  return BadField(
      absl::StrCat("edges[", *lacking, "].", key),
      absl::StrCat("other edges of this batch have a ", key,
                   ", so this needs one too; a transaction can mix them"));
}

absl::StatusOr<Json> UpdateEdges(Request& request) {
  VANE_ASSIGN_OR_RETURN(Edges edges, request.Pairs("edges"));
  bool timed_deletes = false;
  if (edges.empty() || !edges.remove.empty()) {
    VANE_ASSIGN_OR_RETURN(const GraphOptions kind, request.Kind());
    timed_deletes = kind.repeats == Repeats::kLatest;
  }
  const Json& list = request.json().at("edges");
  VANE_RETURN_IF_ERROR(ReadColumn(
      list, "time", timed_deletes,
      [](const Arguments& edge) { return edge.Time("time"); }, &edges.times));
  VANE_RETURN_IF_ERROR(ReadColumn(
      list, "weight", false,
      [](const Arguments& edge) { return edge.Find<double>("weight"); },
      &edges.weights));
  VANE_ASSIGN_OR_RETURN(const auto outcomes, request.graph().Update(edges));
  Json names = Json::array();
  for (const Outcome outcome : outcomes) names.push_back(OutcomeName(outcome));
  return Json{{"outcomes", std::move(names)}};
}

absl::StatusOr<Json> Transact(Request& request) {
  VANE_ASSIGN_OR_RETURN(const Transaction transaction,
                        ReadTransaction(request.json(), ""));
  VANE_ASSIGN_OR_RETURN(const TransactionResult result,
                        request.client().Transact(transaction));
  return ResultJson(transaction, result);
}

Schema ConditionSchema() {
  return Object(
      Fields{
          Optional("graph", Text(), "If it is absent, the default graph"),
          Required("u", Id()),
          Optional("v", Id(), "Absent only for `degree_below`"),
          Optional("present", Bool(), "The pair is an edge, or is not"),
          Optional("time", Time(), "The pair is an edge with this time"),
          Optional("weight", Number(), "The pair is an edge with this weight"),
          Optional("degree_below", Count(), "u has fewer edges than this"),
          Optional("incoming", Bool(), "Count the edges into u"),
          Optional("path", Bool(),
                   "There is a path from u to v, or there is none"),
          Optional("max_hops", Count(0, UINT32_MAX),
                   "The longest such path; 6 by default")},
      "Condition");
}

}  // namespace

Routes EdgeRoutes() {
  const Fields found =
      Fields{Required("adjacent", Bool())} + ValueFields() +
      Fields{Optional("count", Count(), "Under repeats=keep, its events")};
  const Fields update =
      EndFields() + ValueFields() + Fields{Optional("delete", Bool())};
  const Field outcomes =
      Required("outcomes", ListOf(OutcomeSchema()), "What each write did");
  return {
      {.method = "POST",
       .path = "edge",
       .name = "insertEdge",
       .summary = "Add an edge, or change its time or weight",
       .run = InsertEdge,
       .input = EndFields() + ValueFields(),
       .output = {Required("inserted", Bool()),
                  Required("outcome", OutcomeSchema())},
       .writes = true},
      {.method = "DELETE",
       .path = "edge",
       .name = "deleteEdge",
       .summary = "Remove an edge",
       .run = DeleteEdge,
       .input = EndFields() +
                Fields{Optional("time", Time(),
                                "Under repeats=latest, when it happened")},
       .output = {Required("deleted", Bool())},
       .writes = true},
      {.method = "GET",
       .path = "edge",
       .name = "getEdge",
       .summary = "Whether an edge is present, and its time and weight",
       .run = GetEdge,
       .input = EndFields(),
       .output = found},
      {.method = "GET",
       .path = "adjacent",
       .name = "adjacent",
       .summary = "Whether an edge is present; the quickest read",
       .run = Adjacent,
       .input = EndFields(),
       .output = {Required("adjacent", Bool())}},
      {.method = "POST",
       .path = "edges",
       .name = "updateEdges",
       .summary =
           "Insert and delete edges in order, all or nothing on each shard",
       .run = UpdateEdges,
       .input = {Required("edges",
                          ListOf(Object(update, "Update"), kMaxBatch))},
       .output = {outcomes},
       .writes = true},
      {.method = "POST",
       .path = "get-edges",
       .name = "getEdges",
       .summary = "Look up many pairs",
       .run = GetEdges,
       .input = {Required("edges",
                          ListOf(Object(EndFields(), "Pair"), kMaxBatch))},
       .output = {Required("edges", ListOf(Object(found, "Found")))}},
      {.method = "POST",
       .path = "/v1/transact",
       .name = "transact",
       .summary =
           "Check conditions and, if all hold, apply writes to several graphs",
       .run = Transact,
       .input = {Optional("require",
                          ListOf(ConditionSchema(), kMaxTransactionItems)),
                 Optional(
                     "writes",
                     ListOf(Object(Fields{Optional("graph", Text())} + update,
                                   "Write"),
                            kMaxTransactionItems))},
       .output = {Required("applied", Bool()),
                  Required(
                      "failed", OrNull(Count()),
                      "The position of the first condition that did not hold"),
                  Optional("condition", ConditionSchema(), "That condition"),
                  outcomes},
       .writes = true},
  };
}

}  // namespace vane::gateway
