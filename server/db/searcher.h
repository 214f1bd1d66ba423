#ifndef VANE_SERVER_DB_SEARCHER_H_
#define VANE_SERVER_DB_SEARCHER_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "core/query/live_neighborhoods.h"
#include "core/query/local.h"
#include "server/db/read_view.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"

namespace vane {

// A question about the surroundings of some vertices.
class LocalQuestion {
 public:
  virtual ~LocalQuestion() = default;

  virtual std::unique_ptr<query::Search> Begin(query::SearchSpace space) = 0;
  // Called once, with the revision that the search has answered for.
  virtual void End(const absl::StatusOr<uint64_t>& revision) = 0;

  Vertices subjects;
  bool cancelled = false;
};

// Answers local questions one at a time, in steps. A question sees one
// revision, because writes and compaction wait while it runs; other reads do
// not. Writes have a turn after each question that took more than one step.
class Searcher final : public Task {
 public:
  explicit Searcher(State* state) : state_(*state) {}

  // Queues a question about the view's graph, unless it returns an error.
  absl::Status Ask(const ReadView& view,
                   std::shared_ptr<LocalQuestion> question);
  // Begins the next question, if one can. Call it after the writes' turn.
  void BeginNext();
  absl::Time Step(const Budget& budget) override;

 private:
  struct Asked {
    std::shared_ptr<const StoredGraph> graph;
    std::shared_ptr<LocalQuestion> question;
  };

  // Works on the first question. Returns whether it has its answer.
  absl::StatusOr<bool> Continue(const Budget& budget);
  void EndFirst(const absl::Status& status);

  State& state_;
  std::deque<Asked> queue_;
  query::VertexValues values_;
  absl::Time last_answer_;
  // Of the first question, from its first step on.
  std::optional<query::LiveNeighborhoods> neighborhoods_;
  std::unique_ptr<query::Search> search_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_SEARCHER_H_
