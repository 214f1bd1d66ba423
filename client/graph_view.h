#ifndef VANE_CLIENT_GRAPH_VIEW_H_
#define VANE_CLIENT_GRAPH_VIEW_H_

#include "client/graph_client.h"

namespace vane {

// A graph as it would be with only the edges that an EdgeFilter picks, from
// GraphClient::Where(). Its calls are those of GraphClient. Unless the filter
// picks all, they need servers of API level 3.
class GraphView : private GraphClient {
 public:
  const EdgeFilter& filter() const { return filter_; }
  using GraphClient::is_default;
  using GraphClient::name;
  using GraphClient::Options;
  // A view of the same graph, whose filter replaces this one.
  using GraphClient::Where;

  using GraphClient::BatchAdjacent;
  using GraphClient::GetEdge;
  using GraphClient::GetEdges;

  using GraphClient::BatchDegree;
  using GraphClient::BatchNeighbors;
  using GraphClient::CommonNeighbors;
  using GraphClient::Degree;
  using GraphClient::Export;
  using GraphClient::Neighbors;

  using GraphClient::CountCommonNeighbors;
  using GraphClient::FindCycles;
  using GraphClient::FindPaths;
  using GraphClient::ShortestPath;
  using GraphClient::Suggest;
  using GraphClient::TrianglesAt;

  using GraphClient::ConnectedComponents;
  using GraphClient::Cores;
  using GraphClient::CountTriangles;
  using GraphClient::DenseGroups;
  using GraphClient::DensestSubgraph;
  using GraphClient::TopVertices;

 private:
  friend class GraphClient;
  GraphView(const GraphClient& graph, const EdgeFilter& filter)
      : GraphClient(graph) {
    filter_ = filter;
  }
};

}  // namespace vane

#endif  // VANE_CLIENT_GRAPH_VIEW_H_
