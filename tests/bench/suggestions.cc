// Suggestions from Vane, against Redis with a set of neighbours for each
// vertex: one SMEMBERS, then a pipeline of them, counted in the client.

#include <hiredis/hiredis.h>

#include <algorithm>
#include <charconv>
#include <memory>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/shard.h"
#include "tests/bench/questions.h"

namespace vane {
namespace {

constexpr size_t kSuggestionsAsked = 300;

// (count, vertex), best first.
using Ranking = std::vector<std::pair<uint32_t, VertexId>>;

class NeighborSets {
 public:
  // Stores the edges both ways, under their random ids.
  NeighborSets(int port, const Batch& edges)
      : context_(redisConnect("127.0.0.1", port), redisFree) {
    VANE_CHECK(context_ != nullptr && context_->err == 0);
    std::vector<std::vector<VertexId>> lists;
    for (size_t i = 0; i < edges.size(); ++i) {
      lists.resize(std::max({lists.size(), edges.u[i] + 1, edges.v[i] + 1}));
      lists[edges.u[i]].push_back(Mix(edges.v[i] + 1));
      lists[edges.v[i]].push_back(Mix(edges.u[i] + 1));
    }
    constexpr size_t kInFlight = 1024;
    for (size_t sent = 0, answered = 0; answered < lists.size(); ++answered) {
      if (sent == answered) {
        for (; sent < std::min(lists.size(), answered + kInFlight); ++sent)
          Send("SADD", Mix(sent + 1), lists[sent]);
      }
      VANE_CHECK(Receive()->integer == std::ssize(lists[answered]));
    }
  }

  Ranking Suggest(VertexId vertex) {
    std::vector<VertexId> own;
    Send("SMEMBERS", vertex);
    ForEachMember([&](VertexId v) { own.push_back(v); });
    for (const VertexId v : own) Send("SMEMBERS", v);
    absl::flat_hash_map<VertexId, uint32_t> counts;
    for (size_t i = 0; i < own.size(); ++i)
      ForEachMember([&](VertexId v) { ++counts[v]; });
    counts.erase(vertex);
    for (const VertexId v : own) counts.erase(v);

    Ranking ranking;
    ranking.reserve(counts.size());
    for (const auto& [v, count] : counts) ranking.emplace_back(count, v);
    const auto end = ranking.begin() + std::min<ptrdiff_t>(kDefaultSuggestions,
                                                           std::ssize(ranking));
    std::partial_sort(ranking.begin(), end, ranking.end(), [](auto a, auto b) {
      return a.first != b.first ? a.first > b.first : a.second < b.second;
    });
    return {ranking.begin(), end};
  }

 private:
  void Send(const char* command, VertexId key,
            absl::Span<const VertexId> members = {}) {
    std::vector<std::string> words = {command, std::to_string(key)};
    for (const VertexId member : members)
      words.push_back(std::to_string(member));
    std::vector<const char*> arguments(words.size());
    for (size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].c_str();
    VANE_CHECK(redisAppendCommandArgv(context_.get(),
                                      static_cast<int>(words.size()),
                                      arguments.data(), nullptr) == REDIS_OK);
  }

  std::unique_ptr<redisReply, decltype(&freeReplyObject)> Receive() {
    void* reply = nullptr;
    VANE_CHECK(redisGetReply(context_.get(), &reply) == REDIS_OK);
    return {static_cast<redisReply*>(reply), freeReplyObject};
  }

  template <typename Visit>
  void ForEachMember(Visit visit) {
    const auto reply = Receive();
    for (const redisReply* member :
         absl::MakeSpan(reply->element, reply->elements)) {
      VertexId id = 0;
      std::from_chars(member->str, member->str + member->len, id);
      visit(id);
    }
  }

  const std::unique_ptr<redisContext, decltype(&redisFree)> context_;
};

}  // namespace

Figures MeasureSuggestions(const Workload& dense, const std::string& server,
                           pid_t server_pid, int redis_port, pid_t redis_pid) {
  const GraphClient graph = ConnectToGraph(server);
  graph.Stats().value();
  NeighborSets redis(redis_port, dense.updates);
  const auto vertex = [&](size_t i) {
    return Mix(dense.uniform.pairs.u[i] + 1);
  };
  std::vector<Ranking> ours(kSuggestionsAsked);
  std::vector<Ranking> theirs(kSuggestionsAsked);
  Figures figures;
  TimeBoth("suggestions", server_pid, 1, &figures, [&] {
    for (size_t i = 0; i < ours.size(); ++i) {
      const Suggestions best = graph.Suggest(vertex(i)).value();
      for (size_t j = 0; j < best.counts.size(); ++j)
        ours[i].emplace_back(best.counts[j], best.vertices.numbers[j]);
    }
  });
  TimeBoth("peer_suggestions", redis_pid, 1, &figures, [&] {
    for (size_t i = 0; i < theirs.size(); ++i)
      theirs[i] = redis.Suggest(vertex(i));
  });
  VANE_CHECK(ours == theirs);
  return figures;
}

}  // namespace vane
