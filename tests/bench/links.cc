// The link operations of LinkBench (Armstrong et al., SIGMOD 2013), on a
// directed graph with times, against Redis sorted sets that hold both
// directions.

#include <cmath>
#include <random>

#include "absl/strings/str_cat.h"
#include "client/client.h"
#include "core/shard.h"
#include "tests/bench/redis_pipe.h"

namespace vane {
namespace {

constexpr size_t kLinksPerVertex = 10;
constexpr size_t kRounds = 250;
constexpr size_t kNewest = 10;
// A round is 1,000 operations, in LinkBench's shares.
constexpr size_t kLists = 666;
constexpr size_t kAdds = 118;
constexpr size_t kTimeUpdates = 105;
constexpr size_t kCounts = 64;
constexpr size_t kLinkDeletes = 39;
constexpr size_t kGets = 8;

struct LinkRound {
  Edges writes;
  Vertices lists;
  Vertices counts;
  Edges gets;
};

class LinkWorkload {
 public:
  explicit LinkWorkload(size_t count) : vertices_(count / kLinksPerVertex) {
    for (size_t i = 0; i < count; ++i) AddNew(links);
    for (LinkRound& round : rounds) {
      for (size_t i = 0; i < kAdds; ++i) AddNew(round.writes);
      for (size_t i = 0; i < kTimeUpdates + kLinkDeletes; ++i) {
        AddKnown(round.writes, i >= kTimeUpdates);
        round.writes.times.push_back(now_ += 1000);
      }
      for (size_t i = 0; i < kLists; ++i) round.lists.Add(Draw());
      for (size_t i = 0; i < kCounts; ++i) round.counts.Add(Draw());
      for (size_t i = 0; i < kGets; ++i) AddKnown(round.gets, false);
    }
  }

  Edges links;
  std::vector<LinkRound> rounds{kRounds};

 private:
  // Degrees follow a power law with an exponent of 2.25.
  VertexId Draw() {
    const double x = std::generate_canonical<double, 53>(random_);
    return Mix(1 + static_cast<VertexId>(vertices_ * std::pow(x, 5))) >> 24;
  }
  void AddNew(Edges& edges) {
    const VertexId u = Draw();
    VertexId v = u;
    while (v == u) v = Mix(1 + random_() % vertices_) >> 24;
    edges.Add(u, v);
    edges.times.push_back(now_ += 1000);
  }
  void AddKnown(Edges& edges, bool removal) {
    const size_t i = random_() % links.size();
    edges.Add(links.u[i], links.v[i], removal);
  }

  const VertexId vertices_;
  std::mt19937_64 random_{1};
  Micros now_ = 1'700'000'000'000'000;
};

}  // namespace

Figures MeasureLinksVane(size_t links, const std::string& server) {
  const LinkWorkload work(links);
  const Client client = Client::Create({.servers = {server}}).value();
  client.CreateGraph("links", {.directed = true, .times = true}).value();
  const GraphClient graph = client.Graph("links");
  const auto writer = graph.NewWriter().value();
  Figures figures = {{"operations", 1000 * kRounds}};
  figures["load"] = Time([&] {
    VANE_CHECK(writer->AddEdges(work.links).ok() && writer->Flush().ok());
  });
  uint64_t sum = 0;
  figures["seconds"] = Time([&] {
    for (const LinkRound& round : work.rounds) {
      graph.Update(round.writes).value();
      const auto pages =
          graph.BatchNeighbors(round.lists, {.newest = true}, kNewest).value();
      for (const NeighborList& page : pages) {
        for (size_t i = 0; i < page.times.size(); ++i)
          sum += page.neighbors.numbers[i] + page.times[i];
      }
      const auto degrees = graph.BatchDegree(round.counts).value();
      for (const uint64_t degree : degrees) sum += degree;
      const EdgeValues values = graph.GetEdges(round.gets).value();
      for (const Micros time : values.times) sum += time;
    }
  });
  figures["sum"] = Fold(sum);
  figures["edges"] = graph.Stats().value().edges();
  return figures;
}

Figures MeasureLinksRedis(size_t links, int port) {
  const LinkWorkload work(links);
  RedisPipe redis(port);
  const auto key = [](const char* side, Vertex vertex) {
    return absl::StrCat(side, vertex.number);
  };
  const auto write = [&](const Edges& edges, size_t command) {
    const size_t i = command / 2;
    const bool back = command % 2 == 1;
    const std::string set = back ? key("i", edges.v[i]) : key("o", edges.u[i]);
    const absl::AlphaNum member((back ? edges.u : edges.v)[i].number);
    if (edges.removes(i)) return redis.Append({"ZREM", set, member.Piece()});
    redis.Append(
        {"ZADD", set, absl::AlphaNum(edges.times[i]).Piece(), member.Piece()});
  };
  Figures figures;
  figures["load"] = redis.Run(
      2 * work.links.size(), [&](size_t i) { write(work.links, i); },
      [](size_t /*i*/, const redisReply& /*reply*/) {});

  constexpr size_t kWrites = 2 * (kAdds + kTimeUpdates + kLinkDeletes);
  constexpr size_t kCommands = kWrites + kLists + kCounts + kGets;
  const std::string last = absl::StrCat(kNewest - 1);
  const auto append = [&](size_t command) {
    const LinkRound& round = work.rounds[command / kCommands];
    size_t i = command % kCommands;
    if (i < kWrites) return write(round.writes, i);
    if ((i -= kWrites) < kLists)
      return redis.Append(
          {"ZREVRANGE", key("o", round.lists[i]), "0", last, "WITHSCORES"});
    if ((i -= kLists) < kCounts)
      return redis.Append({"ZCARD", key("o", round.counts[i])});
    i -= kCounts;
    redis.Append({"ZSCORE", key("o", round.gets.u[i]),
                  absl::AlphaNum(round.gets.v[i].number).Piece()});
  };
  uint64_t sum = 0;
  const auto add = [&](size_t command, const redisReply& reply) {
    if (command % kCommands < kWrites) return;
    if (reply.type == REDIS_REPLY_INTEGER) sum += reply.integer;
    if (reply.type == REDIS_REPLY_STRING)
      sum += std::strtoull(reply.str, nullptr, 10);
    for (size_t i = 0; i < reply.elements; ++i)
      sum += std::strtoull(reply.element[i]->str, nullptr, 10);
  };
  figures["seconds"] = redis.Run(kRounds * kCommands, append, add, kCommands);
  figures["sum"] = Fold(sum);
  return figures;
}

}  // namespace vane
