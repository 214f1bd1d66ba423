// Vane's questions, call and copy included, against igraph's C core on a graph
// that it has already loaded.

#include "tests/bench/questions.h"

#include <igraph.h>

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "core/shard.h"

namespace vane {
namespace {

constexpr int kQuestionRounds = 3;
constexpr size_t kPaths = 100;
constexpr uint32_t kAnyHops = UINT32_MAX;

// igraph ends the process on an error.
class Igraph {
 public:
  explicit Igraph(const Batch& edges) {
    igraph_vector_int_init(&answer_, 0);
    for (size_t i = 0; i < edges.size(); ++i) {
      VANE_CHECK(!edges.removes(i));
      igraph_vector_int_push_back(&answer_, static_cast<int64_t>(edges.u[i]));
      igraph_vector_int_push_back(&answer_, static_cast<int64_t>(edges.v[i]));
    }
    igraph_create(&graph_, &answer_, 0, IGRAPH_UNDIRECTED);
  }
  ~Igraph() {
    igraph_vector_int_destroy(&answer_);
    igraph_destroy(&graph_);
  }

  // Each of these replaces the answer of the one before.
  absl::Span<const int64_t> Cores() {
    igraph_coreness(&graph_, &answer_, IGRAPH_ALL);
    return answer();
  }
  absl::Span<const int64_t> Components() {
    igraph_connected_components(&graph_, &answer_, nullptr, nullptr,
                                IGRAPH_WEAK);
    return answer();
  }
  absl::Span<const int64_t> Path(VertexId u, VertexId v) {
    igraph_get_shortest_path(&graph_, &answer_, nullptr,
                             static_cast<int64_t>(u), static_cast<int64_t>(v),
                             IGRAPH_ALL);
    return answer();
  }
  uint64_t Triangles() {
    igraph_vector_t counts;
    igraph_vector_init(&counts, 0);
    igraph_adjacent_triangles(&graph_, &counts, igraph_vss_all());
    const auto corners = static_cast<uint64_t>(igraph_vector_sum(&counts));
    igraph_vector_destroy(&counts);
    return corners / 3;
  }

 private:
  absl::Span<const int64_t> answer() const {
    return {VECTOR(answer_),
            static_cast<size_t>(igraph_vector_int_size(&answer_))};
  }

  igraph_t graph_;
  igraph_vector_int_t answer_;
};

// Maps each random id to the value of its dense one.
absl::flat_hash_map<VertexId, int64_t> ByRandomId(
    absl::Span<const int64_t> values) {
  absl::flat_hash_map<VertexId, int64_t> map(values.size());
  for (size_t v = 0; v < values.size(); ++v) map[Mix(v + 1)] = values[v];
  return map;
}

void CheckCores(const CoreNumbers& ours, absl::Span<const int64_t> theirs) {
  const auto expected = ByRandomId(theirs);
  VANE_CHECK(ours.cores.size() == theirs.size());
  for (size_t i = 0; i < theirs.size(); ++i)
    VANE_CHECK(ours.cores[i] == expected.at(ours.vertices.numbers[i]));
}

void CheckComponents(const Components& ours, absl::Span<const int64_t> theirs) {
  const auto component = ByRandomId(theirs);
  std::vector<VertexId> lowest(theirs.size(), UINT64_MAX);
  for (const auto& [id, number] : component)
    lowest[number] = std::min(lowest[number], id);
  VANE_CHECK(ours.lowest.size() == theirs.size());
  for (size_t i = 0; i < theirs.size(); ++i)
    VANE_CHECK(ours.lowest.numbers[i] ==
               lowest[component.at(ours.vertices.numbers[i])]);
}

}  // namespace

Figures MeasureQuestions(const Workload& dense, const std::string& server,
                         pid_t server_pid, bool paths) {
  igraph_set_warning_handler(igraph_warning_handler_ignore);
  const GraphClient graph = ConnectToGraph(server);
  Igraph peer(dense.updates);
  Figures figures;
  const auto compare = [&](const std::string& name, int rounds, auto ours,
                           auto theirs, auto check) {
    decltype(ours()) our_answer = {};
    decltype(theirs()) their_answer = {};
    TimeBoth(name, server_pid, rounds, &figures, [&] { our_answer = ours(); });
    TimeBoth("peer_" + name, 0, rounds, &figures,
             [&] { their_answer = theirs(); });
    check(our_answer, their_answer);
  };
  const auto check_equal = [](const auto& a, const auto& b) {
    VANE_CHECK(a == b);
  };
  compare(
      "triangles", kQuestionRounds,
      [&] { return graph.CountTriangles().value(); },
      [&] { return peer.Triangles(); }, check_equal);
  compare(
      "cores", kQuestionRounds, [&] { return graph.Cores().value(); },
      [&] { return peer.Cores(); }, CheckCores);
  compare(
      "components", kQuestionRounds,
      [&] { return graph.ConnectedComponents().value(); },
      [&] { return peer.Components(); }, CheckComponents);
  TimeBoth("densest", server_pid, 1, &figures, [&] {
    figures["density"] = graph.DensestSubgraph().value().density();
  });
  if (!paths) return figures;

  // The first ends of these queries are independent, and uniform over vertices.
  const std::vector<VertexId>& ends = dense.uniform.pairs.u;
  const auto lengths = [&](auto length) {
    std::vector<size_t> all(kPaths);
    for (size_t i = 0; i < kPaths; ++i)
      all[i] = length(ends[2 * i], ends[2 * i + 1]);
    return all;
  };
  const auto our_length = [&](VertexId u, VertexId v) {
    return graph.ShortestPath(Mix(u + 1), Mix(v + 1), kAnyHops)
        .value()
        .vertices.size();
  };
  const auto their_length = [&](VertexId u, VertexId v) {
    return peer.Path(u, v).size();
  };
  compare(
      "paths", 1, [&] { return lengths(our_length); },
      [&] { return lengths(their_length); }, check_equal);
  return figures;
}

Figures KeepAsking(const Workload& random, const std::string& server,
                   const std::string& question) {
  const GraphClient graph = ConnectToGraph(server);
  const std::vector<VertexId>& ends = random.uniform.pairs.u;
  size_t drawn = 0;
  const auto any = [&] { return ends[drawn++ % ends.size()]; };
  const auto until_closed = [](absl::string_view /*stage*/, double /*done*/) {
    pollfd input = {STDIN_FILENO, POLLIN, 0};
    return poll(&input, 1, 0) == 0 ? absl::OkStatus() : absl::CancelledError();
  };
  const std::map<std::string, std::function<absl::Status()>> questions = {
      {"triangles",
       [&] { return graph.CountTriangles(until_closed).status(); }},
      {"cores", [&] { return graph.Cores(until_closed).status(); }},
      {"components",
       [&] { return graph.ConnectedComponents(until_closed).status(); }},
      {"densest", [&] { return graph.DenseGroups(3, until_closed).status(); }},
      {"paths",
       [&] { return graph.ShortestPath(any(), any(), kAnyHops).status(); }},
      {"suggestions", [&] { return graph.Suggest(any()).status(); }}};
  std::cout << "begun" << std::endl;
  double asked = 0;
  for (; until_closed("", 0).ok(); ++asked) {
    const absl::Status status = questions.at(question)();
    VANE_CHECK(status.ok() || absl::IsCancelled(status));
  }
  return {{"asked", asked}};
}

}  // namespace vane
