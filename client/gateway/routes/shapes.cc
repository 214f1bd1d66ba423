#include "client/gateway/routes/shapes.h"

#include "client/cli/output.h"
#include "core/base/status_macros.h"
#include "core/formats/values.h"
#include "core/limits.h"

namespace vane::gateway {

Fields EndFields() {
  return {Required("u", Id(), "One end; in a directed graph, the source"),
          Required("v", Id(), "The other end")};
}

Fields ValueFields() {
  return {Optional("time", Time(), "In a graph with times"),
          Optional("weight", Number(), "In a graph with weights")};
}

Fields PagingFields() {
  return {Optional("limit", Count(1, kMaxPageSize),
                   "The page's size; 1,000 by default"),
          Optional("page_token", Text(),
                   "The `next_page_token` of the page before")};
}

Field NextPageField() {
  return Required("next_page_token", Text(), "Empty on the last page");
}

Fields FilterFields() {
  return {
      Optional("since", Time(), "Only edges at or after this time"),
      Optional("until", Time(), "Only edges before this time"),
      Optional("min_weight", Number(), "Only edges at least this heavy"),
      Optional("max_weight", Number(), "Only edges at most this heavy"),
      Optional("min_count", Count(),
               "Under repeats=keep, only pairs with this many such events")};
}

Fields GroupFields() {
  return {Required("ids", ListOf(Id())),
          Optional("sources", ListOf(Id()), "If the group has two sides"),
          Optional("targets", ListOf(Id())),
          Required("edges", Count(),
                   "Among them, or from the sources to the targets"),
          Required("density", Number(),
                   "Edges for each vertex, or for each source and target")};
}

Field IdField() { return Required("id", Id()); }
Field IdsField() { return Required("ids", ListOf(Id(), kMaxBatch)); }

Field IncomingField() {
  return Optional(
      "in", Bool(),
      "In a directed graph: by the edges into a vertex, not out of it");
}

Field TargetsField() {
  return Optional("targets", ListOf(Bool()),
                  "In a bipartite graph: whether each vertex is a target");
}

Schema OutcomeSchema() {
  Schema schema = Text();
  for (uint8_t i = 0; i <= static_cast<uint8_t>(Outcome::kTooOld); ++i)
    schema.choices.emplace_back(OutcomeName(static_cast<Outcome>(i)));
  schema.name = "Outcome";
  return schema;
}

std::string ParameterText(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.dump();
}

Json IdsJson(const Vertices& vertices) {
  Json list = Json::array();
  for (size_t i = 0; i < vertices.size(); ++i)
    list.push_back(vertices[i].Text());
  return list;
}

void AddValues(const EdgeData& data, Json* object) {
  if (data.time) (*object)["time"] = FormatTime(*data.time);
  if (data.weight) (*object)["weight"] = *data.weight;
}

Json EdgeJson(const Edges& edges, size_t i) {
  Json json = {{"u", edges.u[i].Text()}, {"v", edges.v[i].Text()}};
  AddValues(DataAt(edges, i), &json);
  return json;
}

void AppendEdge(const Edges& edges, size_t i, std::string* text) {
  AppendEnds(edges.u[i], edges.v[i], /*json=*/true, text);
  AppendData(DataAt(edges, i), /*json=*/true, text);
}

absl::Status StreamedText::SendSome() {
  constexpr size_t kPartBytes = size_t{60} << 10;
  return text_.size() < kPartBytes ? absl::OkStatus() : SendAll();
}

absl::Status StreamedText::SendAll() {
  absl::Status sent = http_.Stream(type_, text_);
  text_.clear();
  return sent;
}

absl::Status StreamedText::End() {
  VANE_RETURN_IF_ERROR(SendAll());
  http_.EndStream();
  return absl::OkStatus();
}

}  // namespace vane::gateway
