// Clients that ask for as much as the API allows, all of the busy graph.

#include <functional>
#include <utility>
#include <vector>

#include "core/base/reason.h"
#include "server/db/batch_reads.h"
#include "server/db/question_read.h"
#include "tests/sim/contention/stage.h"

namespace vane::sim {
namespace {

void RequireDoneOrRefused(const absl::Status& status) {
  const Reason reason = FindReason(status);
  // The last two end the run.
  Require(status.ok() || reason == Reason::kMemoryLimit ||
              reason == Reason::kBusy || reason == Reason::kStopping ||
              reason == Reason::kOutcomeUnknown,
          "a greedy client fails only at a limit", status.ToString());
  if (reason == Reason::kMemoryLimit) Count("refusals under contention");
}

// Keeps hundreds of batches of new edges unanswered, on a stream or, if that is
// 0, as single calls.
class Loader final : public Client {
 public:
  Loader(Stage* stage, uint64_t stream)
      : stage_(*stage), stream_(stream), next_id_((stream + 1) << 32) {}

  void Act() override {
    Database& database = stage_.database();
    if (stage_.now() < paused_until_ || unanswered_ >= kStreamRequests ||
        (stream_ != 0 && unanswered_ > 0 && database.congested(stream_)))
      return;
    Edges edges;
    for (size_t i = 0; i < stage_.batch; ++i, next_id_ += 2)
      stage_.AddBusyPair(next_id_, next_id_ + 1, false, &edges);
    ++unanswered_;
    database.Submit(kBusyGraph, UpdateCommand{std::move(edges)},
                    {.stream = stream_},
                    [this](const absl::StatusOr<Applied>& applied) {
                      --unanswered_;
                      RequireDoneOrRefused(applied.status());
                      if (!applied.ok())
                        paused_until_ = stage_.now() + absl::Milliseconds(20);
                    });
  }

 private:
  Stage& stage_;
  const uint64_t stream_;
  uint64_t next_id_;
  size_t unanswered_ = 0;
  absl::Time paused_until_;
};

// Charges the clock for what a read's slices have done.
class ChargedRead final : public LongRead {
 public:
  // `progress` gives the items that `work` has answered since it began.
  ChargedRead(Stage* stage, std::shared_ptr<LongRead> work,
              std::function<size_t()> progress, absl::Duration item_time)
      : stage_(*stage),
        work_(std::move(work)),
        progress_(std::move(progress)),
        item_time_(item_time) {}

  absl::StatusOr<Plan> Check(const ReadView& view) const override {
    return work_->Check(view);
  }
  void Begin(const ReadView& view, query::VertexValues& values) override {
    changed_at_ = view.graph().changed_at;
    work_->Begin(view, values);
  }
  absl::StatusOr<bool> Step(const ReadView& view) override {
    Require(view.graph().changed_at == changed_at_,
            "a graph does not change under a long read");
    const size_t before = progress_();
    absl::StatusOr<bool> done = work_->Step(view);
    stage_.Charge(static_cast<int64_t>(progress_() - before) * item_time_);
    return done;
  }

 private:
  Stage& stage_;
  const std::shared_ptr<LongRead> work_;
  const std::function<size_t()> progress_;
  const absl::Duration item_time_;
  uint64_t changed_at_ = 0;
};

// A search that takes its answer from another, and then takes many more steps,
// as one on a far larger graph would.
class DrawnOutSearch final : public query::Search {
 public:
  DrawnOutSearch(std::unique_ptr<query::Search> search, size_t* steps)
      : search_(std::move(search)), steps_(*steps), last_(*steps + 2000) {}

  absl::StatusOr<bool> Step() override {
    if (done_.ok() && !*done_) done_ = search_->Step();
    return ++steps_ < last_ ? false : done_;
  }

 private:
  const std::unique_ptr<query::Search> search_;
  size_t& steps_;
  const size_t last_;
  absl::StatusOr<bool> done_ = false;
};

// Always has a few reads open that each take a fifth of a second or so.
class LoopingReader final : public Client {
 public:
  explicit LoopingReader(Stage* stage)
      : stage_(*stage), at_once_(stage->dice.Of({1, 4})) {}

  void Act() override {
    if (open_ == at_once_) return;
    ++open_;
    stage_.database().Read(kBusyGraph, {.work = PickWork()},
                           [this](const absl::StatusOr<ReadView>& view) {
                             --open_;
                             RequireDoneOrRefused(view.status());
                             if (view.ok())
                               Count("long reads under contention");
                           });
  }

 private:
  std::shared_ptr<LongRead> PickWork() {
    Edges pairs;
    for (uint64_t v = 3; v < kBusyVertices; ++v)
      stage_.AddBusyPair(v, 0, false, &pairs);
    const auto charged = [&](auto work, auto progress, int microseconds) {
      return std::make_shared<ChargedRead>(
          &stage_, work, [work, progress] { return progress(work->answer); },
          absl::Microseconds(microseconds));
    };
    switch (stage_.dice.Below(4)) {
      case 0:
        return charged(
            std::make_shared<PairsRead>(pairs, true),
            [](const auto& answer) { return answer.adjacent.size(); }, 20);
      case 1:
        return charged(
            std::make_shared<DegreesRead>(pairs.u, false),
            [](const auto& answer) { return answer.size(); }, 30);
      case 2:
        return charged(
            std::make_shared<FirstPagesRead>(pairs.u, Listing(), 1),
            [](const auto& answer) { return answer.counts.size(); }, 60);
      default:
        pairs.u.Clear();
        pairs.u.Add(EdgeModel::VertexOf(stage_.BusyId(5)));
        return charged(
            std::make_shared<QuestionRead<Suggestions>>(
                pairs.u,
                [this](auto space, const Vertices& vertex, auto* answer) {
                  return std::make_unique<DrawnOutSearch>(
                      query::SearchSuggestions(space, vertex[0], 10, answer),
                      &steps_);
                }),
            [this](const auto& /*answer*/) { return steps_; }, 100);
    }
  }

  Stage& stage_;
  const int at_once_;
  int open_ = 0;
  size_t steps_ = 0;
};

// Deletes the hubs in steps, one after another.
class HubDeleter final : public Client {
 public:
  explicit HubDeleter(Stage* stage) : stage_(*stage) {}

  void Act() override {
    if (waiting_ || hub_ == 3) return;
    waiting_ = true;
    DeleteVertexCommand deletion;
    deletion.vertex.Add(EdgeModel::VertexOf(stage_.BusyId(hub_)));
    stage_.database().Submit(
        kBusyGraph, deletion, {.one_step = true},
        [this](const absl::StatusOr<Applied>& applied) {
          waiting_ = false;
          RequireDoneOrRefused(applied.status());
          if (!applied.ok()) return;
          Require(applied->deleted_edges <= stage_.batch &&
                      (!left_ || *left_ == applied->deleted_edges +
                                               applied->remaining_edges),
                  "a step takes a batch of the edges, and counts the rest");
          left_ = applied->remaining_edges;
          if (left_ > 0) return;
          left_.reset();
          ++hub_;
          Count("hubs deleted in steps");
        });
  }

 private:
  Stage& stage_;
  uint64_t hub_ = 0;
  bool waiting_ = false;
  std::optional<uint64_t> left_;
};

// Asks about the whole graph, and never takes the answer.
class AnalysisAsker final : public Client {
 public:
  explicit AnalysisAsker(Stage* stage) : stage_(*stage) {}
  ~AnalysisAsker() override {
    if (job_ != nullptr) job_->Close();
  }

  void Act() override {
    if (job_ != nullptr || asking_ || !stage_.dice.OneIn(30)) return;
    asking_ = true;
    stage_.database().Read(
        kBusyGraph, {}, [this](const absl::StatusOr<ReadView>& view) {
          asking_ = false;
          if (!view.ok()) return RequireDoneOrRefused(view.status());
          const query::Analysis analysis = {query::Analysis::kDenseGroups};
          const auto job = view->OpenAnalysis(analysis);
          if (!job.ok()) return RequireDoneOrRefused(job.status());
          job_ = *job;
          stage_.analysis_bytes += analysis.MemoryNeeded(*view->graph().live);
        });
  }

 private:
  Stage& stage_;
  bool asking_ = false;
  std::shared_ptr<AnalysisJob> job_;
};

// Each watcher keeps up for a while, and then stops with a message unsent.
class Watchers final : public Client {
 public:
  Watchers(Stage* stage, size_t count) : stage_(*stage) {
    stage_.database().Read(
        kBusyGraph, {}, [&](const absl::StatusOr<ReadView>& view) {
          while (watchers_.size() < count)
            watchers_.push_back(
                {view.value().OpenFeed({}, {}).value(),
                 stage_.now() + stage_.dice.UpTo(absl::Seconds(1))});
        });
  }

  void Act() override {
    std::map<uint64_t, const std::string*> whole_revisions;
    for (Watcher& watcher : watchers_) {
      if (stage_.now() > watcher.stops_at || !watcher.feed->Check().ok())
        continue;
      const bool shared = stage_.state().memory.HasRoom(MemoryLedger::kFeeds) &&
                          (!watcher.message || !watcher.message->more);
      auto message = watcher.feed->Next(EncodeForWatcher);
      if (message == nullptr) continue;
      const std::string* bytes = message->bytes.get();
      if (!shared) Count("small messages to watchers");
      Require(
          !shared ||
              whole_revisions.emplace(message->revision, bytes).first->second ==
                  bytes,
          "watchers share a change's encoding");
      ++stage_.held_messages[bytes];
      if (watcher.message != nullptr &&
          --stage_.held_messages[watcher.message->bytes.get()] == 0)
        stage_.held_messages.erase(watcher.message->bytes.get());
      watcher.message = std::move(message);
    }
  }

 private:
  struct Watcher {
    std::unique_ptr<Feed> feed;
    absl::Time stops_at;
    std::shared_ptr<const FeedMessage> message;
  };

  Stage& stage_;
  std::vector<Watcher> watchers_;
};

}  // namespace

std::unique_ptr<Client> MakeLoader(Stage* stage, uint64_t stream) {
  return std::make_unique<Loader>(stage, stream);
}
std::unique_ptr<Client> MakeLongReader(Stage* stage) {
  return std::make_unique<LoopingReader>(stage);
}
std::unique_ptr<Client> MakeHubDeleter(Stage* stage) {
  return std::make_unique<HubDeleter>(stage);
}
std::unique_ptr<Client> MakeAnalysisAsker(Stage* stage) {
  return std::make_unique<AnalysisAsker>(stage);
}
std::unique_ptr<Client> MakeWatchers(Stage* stage, size_t count) {
  return std::make_unique<Watchers>(stage, count);
}

}  // namespace vane::sim
