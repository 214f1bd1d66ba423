#include "client/internal/checks.h"

#include "absl/strings/str_cat.h"
#include "core/base/reason.h"
#include "core/base/status_macros.h"
#include "core/edges/validate.h"
#include "core/limits.h"

namespace vane {

absl::Status CheckVertex(const std::string& graph, Vertex vertex) {
  if (graph.empty()) return CheckIdKind(GraphOptions(), vertex.named());
  if (!vertex.named() || IsValidName(vertex.name)) return absl::OkStatus();
  return Error(Reason::kBadName, absl::StrCat("a name is 1 to ", kMaxNameBytes,
                                              " bytes of UTF-8"));
}

absl::Status CheckEnds(const std::string& graph, Vertex u, Vertex v) {
  if (u.named() != v.named())
    return Error(Reason::kWrongIdKind,
                 "one end is a name, and the other a number or empty");
  VANE_RETURN_IF_ERROR(CheckVertex(graph, u));
  return CheckVertex(graph, v);
}

absl::Status CheckVertices(const std::string& graph, const Vertices& vertices) {
  VANE_RETURN_IF_ERROR(ValidateVertices(vertices));
  if (vertices.names.text.size() > kMaxBatchNameBytes)
    return Error(Reason::kBatchTooLarge,
                 absl::StrCat("the batch has over ", kMaxBatchNameBytes,
                              " bytes of names; split it"));
  return vertices.empty() ? absl::OkStatus() : CheckVertex(graph, vertices[0]);
}

absl::Status CheckKind(const std::string& graph, const Edges& edges) {
  return graph.empty() ? CheckColumns(GraphOptions(), edges) : absl::OkStatus();
}

absl::Status CheckListing(const std::string& graph, const Listing& listing) {
  if (!graph.empty() || !listing.newest) return absl::OkStatus();
  return Error(Reason::kOptionOff,
               "this graph keeps no times; create one with --times");
}

bool IsAligned(const Edges& edges) {
  const auto fits = [&](size_t size) {
    return size == 0 || size == edges.size();
  };
  return edges.u.numbers.size() == edges.v.numbers.size() &&
         edges.u.names.size() == edges.v.names.size() &&
         fits(edges.u.names.size()) && fits(edges.remove.size()) &&
         fits(edges.times.size()) && fits(edges.weights.size());
}

void SetOneEdge(Vertex u, Vertex v, const EdgeData& data, Edges* edges) {
  edges->Clear();
  edges->Add(u, v);
  if (data.time) edges->times.push_back(*data.time);
  if (data.weight) edges->weights.push_back(*data.weight);
}

}  // namespace vane
