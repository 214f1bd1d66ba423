#ifndef VANE_PROTO_ANSWER_PARTS_H_
#define VANE_PROTO_ANSWER_PARTS_H_

#include "core/query/analysis.h"
#include "proto/convert.h"

// Converts between a part of an answer and the response of any whole-graph
// question, by the fields that the response has.

namespace vane {

template <typename Response>
void SetAnswerPart(Response* response, const query::AnswerPart& part) {
  if constexpr (requires { response->triangles(); }) {
    response->set_triangles(part.triangles);
  } else {
    SetVertices(response, response->mutable_vertices(), part.vertices);
    SetFlags(response->mutable_targets(), part.targets);
  }
  if constexpr (requires { response->cores(); })
    SetColumn(response->mutable_cores(), part.cores);
  if constexpr (requires { response->lowest(); }) {
    SetColumn(response->mutable_lowest(), part.lowest.numbers);
    if (part.lowest.named())
      SetNames(response->mutable_lowest_names(), part.lowest.names);
  }
  if constexpr (requires { response->group(); })
    response->set_group(part.group);
  if constexpr (requires { response->edges(); })
    response->set_edges(part.edges);
}

// The reverse. It does not check that the columns are of equal length.
template <typename Response>
absl::Status GetAnswerPart(const Response& response, query::AnswerPart* part) {
  if constexpr (requires { response.triangles(); }) {
    part->triangles = response.triangles();
  } else {
    VANE_RETURN_IF_ERROR(
        GetVertices(response.vertices(), response.names(), &part->vertices));
    part->targets.assign(response.targets().begin(), response.targets().end());
  }
  if constexpr (requires { response.cores(); })
    part->cores.assign(response.cores().begin(), response.cores().end());
  if constexpr (requires { response.lowest(); })
    VANE_RETURN_IF_ERROR(
        GetVertices(response.lowest(), response.lowest_names(), &part->lowest));
  if constexpr (requires { response.group(); }) part->group = response.group();
  if constexpr (requires { response.edges(); }) part->edges = response.edges();
  return absl::OkStatus();
}

}  // namespace vane

#endif  // VANE_PROTO_ANSWER_PARTS_H_
