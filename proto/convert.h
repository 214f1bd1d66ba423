#ifndef VANE_PROTO_CONVERT_H_
#define VANE_PROTO_CONVERT_H_

#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/base/status_macros.h"
#include "core/edges/edge_filter.h"
#include "core/edges/edges.h"
#include "core/edges/graph_options.h"
#include "core/edges/page.h"
#include "proto/spans.h"
#include "vane/v1/graph_store.pb.h"

// Converts between the API's messages and the types of core/edges. The
// templates take any message whose fields have the usual names.

namespace vane {

GraphOptions FromProto(const v1::GraphOptions& message);
v1::GraphOptions ToProto(const GraphOptions& options);
Listing FromProto(const v1::Listing& message);
v1::Listing ToProto(const Listing& listing);
EdgeFilter FromProto(const v1::EdgeFilter& message);
v1::EdgeFilter ToProto(const EdgeFilter& filter);

// Leaves the field absent if the filter picks all, so that an older server can
// take the request.
template <typename Request>
void SetFilter(Request* request, const EdgeFilter& filter) {
  if (!filter.picks_all()) *request->mutable_filter() = ToProto(filter);
}

// Fails if the lengths do not add up to the text.
absl::Status GetVertices(absl::Span<const VertexId> numbers,
                         const v1::Names& names, Vertices* vertices);
void SetNames(v1::Names* message, const NameList& names);

// A request's single vertex, from its two fields.
inline Vertex VertexOf(VertexId number, const std::string& name) {
  return name.empty() ? Vertex(number) : Vertex(name);
}

template <typename T>
void SetColumn(google::protobuf::RepeatedField<T>* field,
               const std::vector<T>& values) {
  field->Clear();
  field->Add(values.begin(), values.end());
}

// Copies `times` and `weights`, from any struct that has both.
template <typename Message, typename Values>
void SetValues(Message* message, const Values& values) {
  SetColumn(message->mutable_times(), values.times);
  SetColumn(message->mutable_weights(), values.weights);
}

template <typename Message, typename Values>
void GetValues(const Message& message, Values* values) {
  values->times.assign(message.times().begin(), message.times().end());
  values->weights.assign(message.weights().begin(), message.weights().end());
}

// Fills `numbers`, a field of `message`, or else its `names`.
template <typename Message>
void SetVertices(Message* message,
                 google::protobuf::RepeatedField<uint64_t>* numbers,
                 const Vertices& vertices) {
  SetColumn(numbers, vertices.numbers);
  vertices.named() ? SetNames(message->mutable_names(), vertices.names)
                   : message->clear_names();
}

// Sets the pairs, and the other columns that the message has.
template <typename Message>
void SetEdges(Message* message, const Edges& edges) {
  SetColumn(message->mutable_u(), edges.u.numbers);
  SetColumn(message->mutable_v(), edges.v.numbers);
  if (edges.u.named() || edges.v.named() || message->has_u_names()) {
    SetNames(message->mutable_u_names(), edges.u.names);
    SetNames(message->mutable_v_names(), edges.v.names);
  }
  if constexpr (requires { message->remove(); })
    SetFlags(message->mutable_remove(), edges.remove);
  if constexpr (requires { message->times(); }) SetValues(message, edges);
}

// The reverse. It does not check that the columns are of equal length.
template <typename Message>
absl::Status GetEdges(const Message& message, Edges* edges) {
  edges->Clear();
  VANE_RETURN_IF_ERROR(GetVertices(message.u(), message.u_names(), &edges->u));
  VANE_RETURN_IF_ERROR(GetVertices(message.v(), message.v_names(), &edges->v));
  if constexpr (requires { message.remove(); }) {
    const absl::Span<const uint8_t> flags = Flags(message.remove());
    edges->remove.assign(flags.begin(), flags.end());
  }
  if constexpr (requires { message.times(); }) GetValues(message, edges);
  return absl::OkStatus();
}

}  // namespace vane

#endif  // VANE_PROTO_CONVERT_H_
