// Streams of events that repeat pairs, under each rule for repeats.

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "client/client.h"
#include "core/shard.h"
#include "tests/bench/redis_pipe.h"
#include "tests/bench/writes.h"

namespace vane {
namespace {

// The first pairs of a stream, whose values are checked.
constexpr size_t kCheckedPairs = 2000;

struct EventStream {
  Edges events;
  // Of each checked pair: its newest time, and its total weight.
  std::vector<Micros> newest = std::vector<Micros>(kCheckedPairs);
  std::vector<double> totals = std::vector<double>(kCheckedPairs);
};

EventStream MakeEvents(const EventRecipe& recipe) {
  constexpr Micros kStart = 1'700'000'000'000'000;
  constexpr uint64_t kGap = 100'000;
  const Edges pairs = MakeEdges({.shape = "follows",
                                 .edges = recipe.pairs,
                                 .ids = "names",
                                 .times = "none"});
  EventStream stream;
  for (uint64_t i = 0; i < recipe.pairs + recipe.repeats; ++i) {
    const size_t pair = i < recipe.pairs ? i : Mix(i) % recipe.pairs;
    const auto time =
        static_cast<Micros>(kStart + i * kGap - Mix(~i) % (1000 * kGap));
    // Whole numbers add up exactly in any order.
    const auto weight = static_cast<double>(1 + Mix(3 * i) % 99'999);
    stream.events.AddFrom(pairs, pair);
    if (recipe.rule != "add") stream.events.times.push_back(time);
    if (recipe.rule != "latest") stream.events.weights.push_back(weight);
    if (pair >= kCheckedPairs) continue;
    stream.newest[pair] = std::max(stream.newest[pair], time);
    stream.totals[pair] += weight;
  }
  return stream;
}

}  // namespace

Figures MeasureEventsVane(const EventRecipe& recipe, bool replace,
                          const std::string& server) {
  const EventStream stream = MakeEvents(recipe);
  const Edges& events = stream.events;
  const Client client = Client::Create({.servers = {server}}).value();
  const GraphOptions options = {
      .directed = true,
      .text_ids = true,
      .times = !events.times.empty(),
      .weights = !events.weights.empty(),
      .repeats = replace                   ? Repeats::kReplace
                 : recipe.rule == "latest" ? Repeats::kLatest
                 : recipe.rule == "add"    ? Repeats::kAdd
                                           : Repeats::kKeep};
  client.CreateGraph("g", options).value();
  const GraphClient graph = client.Graph("g");
  const auto writer = graph.NewWriter().value();
  const double seconds = Time([&] {
    VANE_CHECK(writer->AddEdges(events).ok() && writer->Flush().ok());
  });

  const v1::StatsResponse stats = graph.Stats().value();
  VANE_CHECK(stats.edges() == recipe.pairs);
  Edges checked;
  checked.Append(events, 0, kCheckedPairs);
  const EdgeValues values = graph.GetEdges(checked).value();
  VANE_CHECK(replace || !options.times || values.times == stream.newest);
  VANE_CHECK(replace || !options.weights || values.weights == stream.totals);
  return {{"seconds", seconds},
          {"edges", events.size()},
          {"memory_bytes", stats.memory_bytes()}};
}

Figures MeasureEventsRedis(const EventRecipe& recipe, int port) {
  const EventStream stream = MakeEvents(recipe);
  const Edges& events = stream.events;
  const bool add = recipe.rule == "add";
  RedisPipe redis(port);
  const auto write = [&](size_t command) {
    const size_t i = command / 2;
    const bool back = command % 2 == 1;
    const Word key(back ? "i:" : "o:", (back ? events.v : events.u)[i]);
    const absl::string_view member = (back ? events.u : events.v)[i].name;
    const absl::AlphaNum score(add ? static_cast<int64_t>(events.weights[i])
                                   : events.times[i]);
    add ? redis.Append({"ZINCRBY", key.text(), score.Piece(), member})
        : redis.Append({"ZADD", key.text(), "GT", score.Piece(), member});
  };
  const double seconds =
      redis.Run(2 * events.size(), write,
                [](size_t /*i*/, const redisReply& /*reply*/) {});

  redis.Run(
      kCheckedPairs,
      [&](size_t i) {
        redis.Append(
            {"ZSCORE", Word("o:", events.u[i]).text(), events.v[i].name});
      },
      [&](size_t i, const redisReply& reply) {
        VANE_CHECK(
            std::strtod(reply.str, nullptr) ==
            (add ? stream.totals[i] : static_cast<double>(stream.newest[i])));
      });
  return {{"seconds", seconds}};
}

}  // namespace vane
