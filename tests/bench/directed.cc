// A directed graph of numbers or of UUIDs, against Redis sets that hold both
// directions.

#include <random>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/client.h"
#include "core/lab/stream.h"
#include "core/shard.h"
#include "tests/bench/redis_pipe.h"

namespace vane {
namespace {

constexpr size_t kFirstPage = 100;
constexpr size_t kPagesAsked = 20000;
constexpr size_t kPagesPerCall = 256;

class DirectedWorkload {
 public:
  DirectedWorkload(const Workload& workload, bool uuids) : uuids_(uuids) {
    // The hash picks each edge's direction, so a delete agrees with its insert.
    const auto add = [this](Edges& edges, VertexId u, VertexId v,
                            bool removal) {
      if ((u < v) != (EdgeHash(u, v) % 2 == 0)) std::swap(u, v);
      Add(edges.u, u);
      Add(edges.v, v);
      edges.remove.push_back(removal);
      return u;
    };
    const Batch& all = workload.updates;
    absl::flat_hash_map<VertexId, size_t> out_degrees;
    std::vector<VertexId> sources;
    for (size_t i = 0; i < all.size(); ++i) {
      sources.push_back(add(updates, all.u[i], all.v[i], all.removes(i)));
      out_degrees[sources.back()] += all.removes(i) ? -1 : 1;
    }
    if (all.remove.empty()) updates.remove.clear();
    const Batch& pairs = workload.hubs.pairs;
    for (size_t i = 0; i < pairs.size(); ++i)
      add(queries, pairs.u[i], pairs.v[i], false);
    queries.remove.clear();
    answers = workload.hubs.answers;
    // A vertex is asked about in proportion to its edges.
    std::mt19937_64 random(1);
    while (page_sizes.size() < kPagesAsked) {
      const VertexId source = sources[random() % sources.size()];
      Add(listed, source);
      page_sizes.push_back(std::min(out_degrees[source], kFirstPage));
    }
  }

  Edges updates;
  Edges queries;
  std::vector<uint8_t> answers;
  Vertices listed;
  std::vector<size_t> page_sizes;

 private:
  void Add(Vertices& vertices, VertexId id) const {
    if (!uuids_) return vertices.Add(id);
    const uint64_t a = Mix(id);
    const uint64_t b = Mix(~id);
    vertices.Add(absl::StrFormat("%08x-%04x-%04x-%04x-%012x", a >> 32,
                                 a >> 16 & 0xffff, a & 0xffff, b >> 48,
                                 b & 0xffffffffffff));
  }

  const bool uuids_;
};

}  // namespace

Figures MeasureDirectedVane(const Workload& workload, bool uuids,
                            const std::string& server) {
  const DirectedWorkload work(workload, uuids);
  const Client client = Client::Create({.servers = {server}}).value();
  client.CreateGraph("g", {.directed = true, .text_ids = uuids}).value();
  const GraphClient graph = client.Graph("g");
  Figures figures = {{"updates", work.updates.size()}};

  const auto writer = graph.NewWriter().value();
  figures["seconds"] = Time([&] {
    VANE_CHECK(writer->AddEdges(work.updates).ok() && writer->Flush().ok());
  });
  VANE_CHECK(writer->counts().inserted + writer->counts().deleted ==
             work.updates.size());
  figures["edges"] = writer->counts().inserted - writer->counts().deleted;

  std::vector<uint8_t> answers;
  const auto collect = [&](const Edges& /*pairs*/,
                           absl::Span<const uint8_t> more) {
    answers.insert(answers.end(), more.begin(), more.end());
    return absl::OkStatus();
  };
  const auto querier = graph.NewQuerier({.on_adjacent = collect}).value();
  figures["hubs"] = Time([&] {
    VANE_CHECK(querier->AddEdges(work.queries).ok() && querier->Flush().ok());
  });
  VANE_CHECK(answers == work.answers);

  figures["pages"] = Time([&] {
    for (size_t at = 0; at < kPagesAsked;) {
      Vertices part;
      part.Append(work.listed, at, kPagesPerCall);
      const auto pages = graph.BatchNeighbors(part, {}, kFirstPage).value();
      for (const NeighborList& page : pages)
        VANE_CHECK(page.neighbors.size() == work.page_sizes[at++]);
    }
  });
  return figures;
}

Figures MeasureDirectedRedis(const Workload& workload, bool uuids, int port) {
  const DirectedWorkload work(workload, uuids);
  RedisPipe redis(port);
  const auto append = [&](absl::string_view command, const Edges& edges,
                          size_t i, bool back) {
    redis.Append(
        {command,
         Word(back ? "i:" : "o:", (back ? edges.v : edges.u)[i]).text(),
         Word("", (back ? edges.u : edges.v)[i]).text()});
  };
  Figures figures;
  figures["seconds"] = redis.Run(
      2 * work.updates.size(),
      [&](size_t i) {
        append(work.updates.removes(i / 2) ? "SREM" : "SADD", work.updates,
               i / 2, i % 2 == 1);
      },
      [](size_t /*i*/, const redisReply& reply) {
        VANE_CHECK(reply.integer == 1);
      });
  figures["hubs"] = redis.Run(
      work.queries.size(),
      [&](size_t i) { append("SISMEMBER", work.queries, i, false); },
      [&](size_t i, const redisReply& reply) {
        VANE_CHECK(reply.integer == work.answers[i]);
      });
  // COUNT is only a hint, so a page may be longer, and now and then shorter.
  figures["pages"] = redis.Run(
      kPagesAsked,
      [&](size_t i) {
        redis.Append(
            {"SSCAN", Word("o:", work.listed[i]).text(), "0", "COUNT", "100"});
      },
      [&](size_t i, const redisReply& reply) {
        VANE_CHECK(2 * reply.element[1]->elements >= work.page_sizes[i]);
      },
      kPagesPerCall);
  return figures;
}

}  // namespace vane
