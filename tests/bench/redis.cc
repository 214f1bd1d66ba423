// Redis, used well: one set for each vertex, and each edge at its smaller id.

#include <deque>

#include "absl/strings/str_cat.h"
#include "tests/bench/blocking.h"
#include "tests/bench/redis_pipe.h"

namespace vane {
namespace {

void AppendPair(RedisPipe& redis, absl::string_view command, VertexId key,
                VertexId member) {
  redis.Append(
      {command, absl::AlphaNum(key).Piece(), absl::AlphaNum(member).Piece()});
}

double UpdateSets(RedisPipe& redis, const Batch& updates, size_t directions) {
  const auto append = [&](size_t command) {
    const size_t i = command / directions;
    const auto [low, high] = std::minmax(updates.u[i], updates.v[i]);
    const bool back = command % directions == 1;
    AppendPair(redis, updates.removes(i) ? "SREM" : "SADD", back ? high : low,
               back ? low : high);
  };
  return redis.Run(directions * updates.size(), append,
                   [](size_t /*i*/, const redisReply& reply) {
                     VANE_CHECK(reply.integer == 1);
                   });
}

double AskSets(RedisPipe& redis, const Queries& queries) {
  return redis.Run(
      queries.answers.size(),
      [&](size_t i) {
        const auto [low, high] =
            std::minmax(queries.pairs.u[i], queries.pairs.v[i]);
        AppendPair(redis, "SISMEMBER", low, high);
      },
      [&](size_t i, const redisReply& reply) {
        VANE_CHECK(reply.integer == queries.answers[i]);
      });
}

}  // namespace

Figures MeasureRedis(const Workload& workload, int port, bool query,
                     bool both_directions) {
  RedisPipe redis(port);
  Figures figures = {{"seconds", UpdateSets(redis, workload.updates,
                                            both_directions ? 2 : 1)}};
  if (query)
    figures.insert({{"uniform", AskSets(redis, workload.uniform)},
                    {"hubs", AskSets(redis, workload.hubs)}});
  return figures;
}

Figures MeasureBlockingRedis(int port, int threads) {
  std::deque<RedisPipe> connections;
  for (int i = 0; i < threads; ++i) connections.emplace_back(port);
  const auto caller = [&](absl::string_view command) {
    return [&connections, command](int thread, VertexId u, VertexId v) {
      AppendPair(connections[thread], command, std::min(u, v), std::max(u, v));
      return connections[thread].Answer()->integer == 1;
    };
  };
  return MeasureBlocking(threads, caller("SADD"), caller("SISMEMBER"));
}

Figures ProbeRedis(int port) {
  RedisPipe redis(port);
  return Probe([&] {
    AppendPair(redis, "SISMEMBER", 1, 2);
    redis.Answer();
  });
}

}  // namespace vane
