// Reads of a timed graph that `vane load` has filled, and the same graph in
// sorted sets that hold both directions.

#include "absl/strings/str_cat.h"
#include "client/client.h"
#include "tests/bench/redis_pipe.h"

namespace vane {
namespace {

constexpr size_t kNewestPage = 100;
constexpr size_t kNewestPagesPerCall = 256;
constexpr size_t kNewestPagesAsked = 64 * kNewestPagesPerCall;

// A vertex is asked about in proportion to its edges.
Vertices Listed(const TimedRecipe& recipe) {
  return MakeEdges(recipe, kNewestPagesAsked).u;
}

}  // namespace

Figures MeasureNewestPages(const TimedRecipe& recipe,
                           const std::string& server) {
  const GraphClient graph =
      Client::Create({.servers = {server}}).value().Graph("g");
  const Vertices listed = Listed(recipe);
  uint64_t sum = 0;
  const double seconds = Time([&] {
    for (size_t at = 0; at < listed.size(); at += kNewestPagesPerCall) {
      Vertices part;
      part.Append(listed, at, kNewestPagesPerCall);
      const auto pages =
          graph.BatchNeighbors(part, {.newest = true}, kNewestPage).value();
      for (const NeighborList& page : pages) {
        for (const Micros time : page.times) sum += time;
      }
    }
  });
  return {{"pages", seconds}, {"sum", Fold(sum)}};
}

Figures MeasureSortedSets(const TimedRecipe& recipe, int port) {
  const Edges edges = MakeEdges(recipe);
  RedisPipe redis(port);
  Figures figures;
  figures["seconds"] = redis.Run(
      2 * edges.size(),
      [&](size_t command) {
        const size_t i = command / 2;
        const bool back = command % 2 == 1;
        redis.Append(
            {"ZADD",
             Word(back ? "i:" : "o:", (back ? edges.v : edges.u)[i]).text(),
             absl::AlphaNum(edges.times[i]).Piece(),
             Word("", (back ? edges.u : edges.v)[i]).text()});
      },
      [](size_t /*i*/, const redisReply& reply) {
        VANE_CHECK(reply.integer == 1);
      });

  const Vertices listed = Listed(recipe);
  const std::string last = absl::StrCat(kNewestPage - 1);
  uint64_t sum = 0;
  figures["pages"] = redis.Run(
      listed.size(),
      [&](size_t i) {
        redis.Append({"ZREVRANGE", Word("o:", listed[i]).text(), "0", last,
                      "WITHSCORES"});
      },
      [&](size_t /*i*/, const redisReply& reply) {
        for (size_t score = 1; score < reply.elements; score += 2)
          sum += std::strtoull(reply.element[score]->str, nullptr, 10);
      },
      kNewestPagesPerCall);
  figures["sum"] = Fold(sum);
  return figures;
}

Figures MeasureHubPages(const TimedRecipe& recipe, const std::string& server) {
  const GraphClient graph =
      Client::Create({.servers = {server}}).value().Graph("g");
  const bool timed = graph.Options().value().times;
  Figures figures;
  for (const bool newest : {true, false}) {
    if (newest && !timed) continue;
    const std::string order = newest ? "newest" : "by_id";
    // The hub and the ordinary vertex take turns. The hub's pages follow one
    // another.
    const Vertices users[] = {User(recipe, 0), User(recipe, 1)};
    std::string tokens[2];
    std::vector<double> times[2];
    for (int round = 0; round < 1000; ++round) {
      const int who = round % 2;
      times[who].push_back(Time([&] {
        const NeighborList page =
            graph
                .Neighbors(users[who][0], {.incoming = true, .newest = newest},
                           kOrdinaryDegree, tokens[who])
                .value();
        VANE_CHECK(page.neighbors.size() == kOrdinaryDegree ||
                   !tokens[who].empty());
        if (who == 0) tokens[who] = page.next_page_token;
      }));
    }
    figures["first_" + order] = times[0].front();
    figures["hub_" + order] = Quantile(times[0], 0.5);
    figures["ordinary_" + order] = Quantile(times[1], 0.5);
  }
  return figures;
}

}  // namespace vane
