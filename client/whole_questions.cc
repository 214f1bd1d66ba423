// The questions about a whole graph. One server answers them itself. For
// shards, the same code runs here, on their exports.

#include <utility>

#include "client/graph_view.h"
#include "client/internal/stream.h"
#include "core/base/clock.h"
#include "core/query/analysis.h"
#include "core/query/top.h"
#include "proto/answer_parts.h"

namespace vane {
namespace {

using TakePart = std::function<absl::Status(const query::AnswerPart&)>;

constexpr absl::Duration kReportInterval = absl::Milliseconds(200);

absl::Status AnalyzeExports(const GraphClient& graph,
                            const query::Analysis& analysis,
                            const OnProgress& on_progress,
                            const TakePart& take) {
  absl::Status status;
  absl::Time reported = absl::InfinitePast();
  const auto report = [&](const char* stage, double done) {
    if (on_progress && SteadyNow() - reported >= kReportInterval) {
      reported = SteadyNow();
      status = on_progress(stage, done);
    }
    return status.ok();
  };
  VANE_ASSIGN_OR_RETURN(const v1::StatsResponse stats, graph.Stats());
  VANE_RETURN_IF_ERROR(query::CheckFrozenSize(stats.edges()));
  query::EdgeCollector collector(stats.options().bipartite());
  VANE_RETURN_IF_ERROR(
      graph.Where(analysis.filter)
          .Export([&](const Edges& edges) {
            const auto copied = static_cast<double>(collector.edges());
            const auto total = static_cast<double>(stats.edges());
            return report("exporting", copied < total ? copied / total : 1)
                       ? collector.Add(edges)
                       : status;
          })
          .status());
  query::Progress progress(report);
  query::Answer answer(analysis, std::move(collector).Finish(progress),
                       progress);
  query::AnswerPart part;
  for (bool more = true; more && status.ok();) {
    more = answer.Next(&part);
    status = take(part);
  }
  return status;
}

// Passes each part of the answer to `take`.
template <typename Request, typename Response>
absl::Status Analyze(
    const GraphClient& graph, Cluster& cluster,
    StreamMethod<v1::Questions::Stub, Request, Response> method,
    const query::Analysis& analysis, const OnProgress& on_progress,
    const TakePart& take) {
  auto request = RequestAbout<Request>(
      graph.is_default() ? "" : std::string(graph.name()));
  if constexpr (requires { request.groups(); })
    request.set_groups(analysis.groups);
  SetFilter(&request, analysis.filter);
  VANE_RETURN_IF_ERROR(analysis.Validate());
  VANE_ASSIGN_OR_RETURN(const ApiLevel level,
                        LevelFor<v1::Questions::Stub>(request.graph()));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster.FindAllShards(level));
  if (shards > 1) return AnalyzeExports(graph, analysis, on_progress, take);
  query::AnswerPart part;
  return ReadStream(cluster, 0, method, request, [&](const Response& response) {
    if (response.has_progress()) {
      const v1::QuestionProgress& progress = response.progress();
      return on_progress ? on_progress(progress.stage(), progress.done())
                         : absl::OkStatus();
    }
    VANE_RETURN_IF_ERROR(GetAnswerPart(response, &part));
    return take(part);
  });
}

absl::Status Gather(const Vertices& more, Vertices* all) {
  if (all->names.text.size() + more.names.text.size() > UINT32_MAX)
    return absl::OutOfRangeError("the answer has more than 4 GiB of names");
  all->Append(more);
  return absl::OkStatus();
}

// Adds a part's vertices, and which of them are targets, to an answer.
template <typename Answer>
absl::Status GatherVertices(const query::AnswerPart& part, Answer* all) {
  VANE_RETURN_IF_ERROR(Gather(part.vertices, &all->vertices));
  return AppendTargets(part.targets, all->vertices, &all->targets);
}

}  // namespace

absl::StatusOr<TopList> GraphClient::TopVertices(
    const TopOptions& options) const {
  VANE_ASSIGN_OR_RETURN(const GraphOptions kind, Options());
  VANE_RETURN_IF_ERROR(query::CheckTopOptions(kind, options));
  VANE_ASSIGN_OR_RETURN(const uint32_t shards, cluster_->ShardCount());
  if (shards > 1) {
    query::TopCollector collector(kind, options);
    VANE_RETURN_IF_ERROR(Export([&](const Edges& edges) {
                           collector.Add(edges);
                           return absl::OkStatus();
                         }).status());
    return collector.Finish();
  }
  auto request = RequestAbout<v1::TopVerticesRequest>(graph_);
  request.set_limit(options.limit);
  request.set_incoming(options.incoming);
  request.set_by_weight(options.by_weight);
  SetFilter(&request, filter_);
  VANE_ASSIGN_OR_RETURN(
      const auto response,
      Call(*cluster_, 0, &v1::Questions::Stub::TopVertices, request));
  TopList top;
  VANE_RETURN_IF_ERROR(GetIds(response.ids(), kind.text_ids, &top.vertices));
  top.degrees.assign(response.degrees().begin(), response.degrees().end());
  top.weights.assign(response.weights().begin(), response.weights().end());
  if (top.degrees.size() != top.vertices.size() ||
      (!top.weights.empty() && top.weights.size() != top.vertices.size()))
    return MismatchedAnswer();
  return top;
}

absl::StatusOr<uint64_t> GraphClient::CountTriangles(
    const OnProgress& on_progress) const {
  uint64_t triangles = 0;
  VANE_RETURN_IF_ERROR(
      Analyze(*this, *cluster_, &v1::Questions::Stub::AsyncCountTriangles,
              {.kind = query::Analysis::kTriangles, .filter = filter_},
              on_progress, [&](const query::AnswerPart& part) {
                triangles = part.triangles;
                return absl::OkStatus();
              }));
  return triangles;
}

absl::StatusOr<CoreNumbers> GraphClient::Cores(
    const OnProgress& on_progress) const {
  CoreNumbers all;
  VANE_RETURN_IF_ERROR(Analyze(
      *this, *cluster_, &v1::Questions::Stub::AsyncCoreNumbers,
      {.kind = query::Analysis::kCores, .filter = filter_}, on_progress,
      [&](const query::AnswerPart& part) {
        if (part.cores.size() != part.vertices.size())
          return MismatchedAnswer();
        all.cores.insert(all.cores.end(), part.cores.begin(), part.cores.end());
        return GatherVertices(part, &all);
      }));
  return all;
}

absl::StatusOr<Components> GraphClient::ConnectedComponents(
    const OnProgress& on_progress) const {
  Components all;
  VANE_RETURN_IF_ERROR(
      Analyze(*this, *cluster_, &v1::Questions::Stub::AsyncComponents,
              {.kind = query::Analysis::kComponents, .filter = filter_},
              on_progress, [&](const query::AnswerPart& part) {
                if (part.lowest.size() != part.vertices.size())
                  return MismatchedAnswer();
                VANE_RETURN_IF_ERROR(Gather(part.lowest, &all.lowest));
                return GatherVertices(part, &all);
              }));
  return all;
}

absl::StatusOr<DenseGroup> GraphClient::DensestSubgraph(
    const OnProgress& on_progress) const {
  DenseGroup densest;
  VANE_RETURN_IF_ERROR(
      Analyze(*this, *cluster_, &v1::Questions::Stub::AsyncDensestSubgraph,
              {.kind = query::Analysis::kDensest, .filter = filter_},
              on_progress, [&](const query::AnswerPart& part) {
                densest.edges = part.edges;
                return GatherVertices(part, &densest);
              }));
  return densest;
}

absl::StatusOr<std::vector<DenseGroup>> GraphClient::DenseGroups(
    uint32_t count, const OnProgress& on_progress) const {
  std::vector<DenseGroup> groups;
  VANE_RETURN_IF_ERROR(Analyze(*this, *cluster_,
                               &v1::Questions::Stub::AsyncDenseGroups,
                               {.kind = query::Analysis::kDenseGroups,
                                .groups = count,
                                .filter = filter_},
                               on_progress, [&](const query::AnswerPart& part) {
                                 if (part.vertices.empty())
                                   return absl::OkStatus();
                                 if (part.group == groups.size())
                                   groups.push_back({.edges = part.edges});
                                 if (size_t{part.group} + 1 != groups.size())
                                   return MismatchedAnswer();
                                 return GatherVertices(part, &groups.back());
                               }));
  return groups;
}

}  // namespace vane
