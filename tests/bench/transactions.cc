// "Follow unless blocked", as a transaction and as a Lua script.

#include <deque>
#include <thread>
#include <vector>

#include "client/client.h"
#include "core/shard.h"
#include "tests/bench/redis_pipe.h"
#include "tests/bench/writes.h"

namespace vane {
namespace {

constexpr char kFollowScript[] = R"(
if redis.call('SISMEMBER', KEYS[1], ARGV[1]) == 1 then return 0 end
redis.call('SADD', KEYS[2], ARGV[2])
return redis.call('SADD', KEYS[3], ARGV[1]))";

Edges FollowRequests(uint64_t calls) {
  return MakeEdges(
      {.shape = "follows", .edges = calls, .ids = "names", .times = "none"});
}

bool IsBlocked(size_t request) { return Mix(request) % 10 == 0; }

// `follow(thread, i)` makes request `i`, and returns whether it added an edge.
template <typename Follow>
Figures TimeFollows(size_t calls, int threads, Follow follow) {
  const double seconds = Time([&] {
    std::vector<std::jthread> callers;
    callers.reserve(threads);
    for (int thread = 0; thread < threads; ++thread) {
      callers.emplace_back([&, thread] {
        for (size_t i = thread; i < calls; i += threads)
          VANE_CHECK(follow(thread, i) != IsBlocked(i));
      });
    }
  });
  return {{"seconds", seconds}, {"calls", calls}};
}

}  // namespace

Figures MeasureFollowsVane(uint64_t calls, int threads,
                           const std::string& server) {
  const Edges requests = FollowRequests(calls);
  const Client client = Client::Create({.servers = {server}}).value();
  for (const char* name : {"follows", "blocks"})
    client.CreateGraph(name, {.directed = true, .text_ids = true}).value();
  const auto blocker = client.Graph("blocks").NewWriter().value();
  for (size_t i = 0; i < calls; ++i) {
    if (IsBlocked(i))
      VANE_CHECK(blocker->Add(requests.v[i], requests.u[i]).ok());
  }
  VANE_CHECK(blocker->Flush().ok());
  return TimeFollows(calls, threads, [&](int /*thread*/, size_t i) {
    const std::string u = requests.u[i].Text();
    const std::string v = requests.v[i].Text();
    const TransactionResult result =
        client
            .Transact(
                {.require =
                     {{.graph = "blocks", .u = v, .v = u, .present = false}},
                 .writes = {{.graph = "follows", .u = u, .v = v}}})
            .value();
    return result.applied() && result.outcomes[0] == Outcome::kInserted;
  });
}

Figures MeasureFollowsRedis(uint64_t calls, int threads, int port) {
  const Edges requests = FollowRequests(calls);
  std::deque<RedisPipe> connections;
  for (int thread = 0; thread < threads; ++thread)
    connections.emplace_back(port);
  RedisPipe& first = connections.front();
  for (size_t i = 0; i < calls; ++i) {
    if (!IsBlocked(i)) continue;
    first.Append(
        {"SADD", Word("b:", requests.v[i]).text(), requests.u[i].name});
    first.Answer();
  }
  first.Append({"SCRIPT", "LOAD", kFollowScript});
  const std::string script = first.Answer()->str;
  return TimeFollows(calls, threads, [&](int thread, size_t i) {
    const Vertex u = requests.u[i];
    const Vertex v = requests.v[i];
    connections[thread].Append({"EVALSHA", script, "3", Word("b:", v).text(),
                                Word("o:", u).text(), Word("i:", v).text(),
                                u.name, v.name});
    return connections[thread].Answer()->integer == 1;
  });
}

}  // namespace vane
