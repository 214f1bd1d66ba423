// Redis, used well: one set for each vertex, each edge at its smaller id, and a
// pipeline that never runs dry.

#include <hiredis/hiredis.h>

#include <charconv>
#include <memory>

#include "core/base/check.h"
#include "tests/bench/measures.h"

namespace vane {
namespace {

// Two of these are in flight.
constexpr size_t kDepth = 4096;

class Redis {
 public:
  explicit Redis(int port)
      : context_(redisConnect("127.0.0.1", port), redisFree) {
    VANE_CHECK(context_ != nullptr && context_->err == 0);
  }

  void Append(absl::string_view command, VertexId key, VertexId member) {
    char words[2][20];
    const char* arguments[] = {command.data(), words[0], words[1]};
    const size_t lengths[] = {
        command.size(),
        static_cast<size_t>(std::to_chars(words[0], words[0] + 20, key).ptr -
                            words[0]),
        static_cast<size_t>(std::to_chars(words[1], words[1] + 20, member).ptr -
                            words[1])};
    VANE_CHECK(redisAppendCommandArgv(context_.get(), 3, arguments, lengths) ==
               REDIS_OK);
  }

  int64_t Answer() {
    void* raw = nullptr;
    VANE_CHECK(redisGetReply(context_.get(), &raw) == REDIS_OK);
    const std::unique_ptr<redisReply, decltype(&freeReplyObject)> reply(
        static_cast<redisReply*>(raw), freeReplyObject);
    VANE_CHECK(reply->type == REDIS_REPLY_INTEGER);
    return reply->integer;
  }

  // Sends `count` commands made by `append`, and checks them against
  // `expected`.
  template <typename Append, typename Expected>
  double Pipeline(size_t count, Append append, Expected expected) {
    return Time([&] {
      for (size_t sent = 0, answered = 0; answered < count;) {
        while (sent < std::min(count, answered + 2 * kDepth)) append(sent++);
        for (int done = 0; done == 0;)
          VANE_CHECK(redisBufferWrite(context_.get(), &done) == REDIS_OK);
        for (const size_t end = std::min(sent, answered + kDepth);
             answered < end; ++answered)
          VANE_CHECK(Answer() == expected(answered));
      }
    });
  }

  double Update(const Batch& updates, size_t directions) {
    const auto append = [&](size_t command) {
      const size_t i = command / directions;
      const auto [low, high] = std::minmax(updates.u[i], updates.v[i]);
      const bool back = command % directions == 1;
      Append(updates.removes(i) ? "SREM" : "SADD", back ? high : low,
             back ? low : high);
    };
    return Pipeline(directions * updates.size(), append,
                    [](size_t /*i*/) { return 1; });
  }

  void AppendQuery(VertexId u, VertexId v) {
    Append("SISMEMBER", std::min(u, v), std::max(u, v));
  }
  double Ask(const Queries& queries) {
    return Pipeline(
        queries.answers.size(),
        [&](size_t i) { AppendQuery(queries.pairs.u[i], queries.pairs.v[i]); },
        [&](size_t i) { return queries.answers[i]; });
  }

 private:
  const std::unique_ptr<redisContext, decltype(&redisFree)> context_;
};

}  // namespace

Figures MeasureRedis(const Workload& workload, int port, bool query,
                     bool both_directions) {
  Redis redis(port);
  Figures figures = {
      {"seconds", redis.Update(workload.updates, both_directions ? 2 : 1)}};
  if (query)
    figures.insert({{"uniform", redis.Ask(workload.uniform)},
                    {"hubs", redis.Ask(workload.hubs)}});
  return figures;
}

Figures ProbeRedis(int port) {
  Redis redis(port);
  return Probe([&] {
    redis.AppendQuery(1, 2);
    redis.Answer();
  });
}

}  // namespace vane
