#ifndef VANE_SERVER_DB_ANALYST_H_
#define VANE_SERVER_DB_ANALYST_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/query/analysis.h"
#include "server/db/scheduler.h"
#include "server/db/state.h"

namespace vane {

// One question about a whole graph. Its methods are for the database's thread.
class AnalysisJob {
 public:
  // Starts one on the present revision, if there is memory for it.
  static absl::StatusOr<std::shared_ptr<AnalysisJob>> Open(
      State& state, std::shared_ptr<const StoredGraph> graph,
      const query::Analysis& analysis);
  AnalysisJob(const query::Analysis& analysis,
              std::shared_ptr<const StoredGraph> graph, uint64_t revision,
              Booking booking);
  // Waits for the helper thread, which it stops.
  ~AnalysisJob();

  uint64_t revision() const { return revision_; }
  const char* stage() const { return stage_; }
  double share_done() const { return share_done_; }
  // The time that copying and computing took.
  absl::Duration work() const { return work_; }
  // Not OK if the graph went before it had been copied.
  const absl::Status& status() const { return status_; }
  // Null until there is one.
  query::Answer* answer() {
    return worker_ == nullptr ? answer_.get() : nullptr;
  }

  // Has `notify` called when the answer is there.
  void OnAnswer(std::function<void()> notify) { notify_ = std::move(notify); }
  // The last call, which stops the work or frees the answer.
  void Close() { closed_ = true; }

 private:
  friend class Analyst;

  static void ForgetClosed(State& state);
  // Returns when to go on.
  absl::Time Step(const Budget& budget, State& state);
  // On the helper thread.
  void Compute();

  const query::Analysis analysis_;
  const std::shared_ptr<const StoredGraph> graph_;
  const uint64_t revision_;
  const Booking booking_;
  absl::Duration work_;
  absl::Time helper_started_;
  absl::Status status_;
  std::function<void()> notify_;

  // While there is a worker, only it may touch these two.
  std::unique_ptr<query::Freezer> copy_;
  std::unique_ptr<query::Answer> answer_;

  std::atomic<const char*> stage_ = "copying";
  std::atomic<double> share_done_ = 0;
  std::atomic<bool> closed_ = false;
  std::atomic<bool> computed_ = false;
  std::unique_ptr<Worker> worker_;
};

// Answers questions about whole graphs. It copies a revision in steps, and then
// hands the copy to a helper thread, which never touches the live graph.
class Analyst final : public Task {
 public:
  explicit Analyst(State* state) : state_(*state) {}

  absl::Time Step(const Budget& budget) override;

 private:
  State& state_;
};

}  // namespace vane

#endif  // VANE_SERVER_DB_ANALYST_H_
