// The promises of Export and Watch.

#include <algorithm>
#include <utility>

#include "server/journal/bytes.h"
#include "server/journal/codec.h"
#include "tests/sim/clients.h"

namespace vane::sim {
namespace {

constexpr uint64_t kMostBytesPerChange = 200;

Changes DecodeForWatcher(const FeedMessage& message) {
  ByteReader in(*message.bytes);
  Changes changes = {message.revision, message.more};
  for (const char outcome : in.String())
    changes.outcomes.push_back(static_cast<Outcome>(outcome));
  changes.edges = DecodeEdges(in.rest()).value_or(Edges());
  return changes;
}

class Follower final : public Client {
 public:
  explicit Follower(Scene* scene) : scene_(*scene), dice_(scene->world.dice) {
    for (Server* server : scene->servers)
      server->on_exit.emplace_back([this, server] {
        if (server == server_) Disconnect();
      });
  }

  void Act() override {
    if (asking_ || scene_.world.now < stalled_until_) return;
    if (export_ == nullptr && feed_ == nullptr) return Connect();
    if (dice_.OneIn(60)) {
      Count("fault: cancelled call");
      return Disconnect();
    }
    if (dice_.OneIn(40)) {
      stalled_until_ = scene_.world.now + dice_.UpTo(absl::Seconds(2));
      return;
    }
    for (int i = dice_.Of({1, 4, 100}); i > 0; --i) {
      if (export_ != nullptr) ReadExport();
      if (feed_ != nullptr) ReadFeed();
    }
  }

 private:
  void Disconnect() {
    export_.reset();
    feed_.reset();
    message_.reset();
    partial_.clear();
    asking_ = false;
  }

  void Connect() {
    server_ = scene_.PickServer();
    if (server_ == nullptr || !server_->serving()) return;
    if (losses_ != scene_.ledger.losses() || dice_.OneIn(8)) mirrored_ = false;
    losses_ = scene_.ledger.losses();
    if (!mirrored_) name_ = scene_.PickGraph();
    asking_ = true;
    server_->Read(
        name_,
        {.revision = mirrored_ ? revision_ : 0, .patience = absl::Seconds(1)},
        [this](const ReadView& view, const Model& model) {
          loads_ = server_->loads();
          mirrored_ ? OpenFeed(view, model) : OpenExport(view, model);
        },
        [this] { asking_ = false; });
  }

  void OpenExport(const ReadView& view, const Model& model) {
    id_ = model.Find(name_)->first;
    expected_ = model.Find(name_)->second.model;
    caught_up_.reset();
    revision_ = view.revision();
    export_ = view.OpenExport();
    scanned_ = view.graph().live.get();
    flips_ = scanned_->Stats().flips;
    exported_.clear();
    last_read_ = scene_.world.now;
  }

  // Whether the graph has been dropped, or its server has had to load again.
  bool IsGone(const absl::Status& status) const {
    if (FindReason(status) == Reason::kLoading)
      return !server_->serving() || server_->loads() != loads_;
    return FindReason(status) == Reason::kGraphNotFound &&
           !scene_.ledger.head().graphs().contains(id_);
  }

  void ReadExport() {
    const absl::Time now = scene_.world.now;
    const absl::Status status = export_->Check(now - last_read_);
    last_read_ = now;
    if (!status.ok()) {
      Count("exports cut off");
      // Lowering changes lists too, with no write.
      const bool changed = scene_.ledger.revision() > revision_ ||
                           scanned_->Stats().flips > flips_;
      Require(IsGone(status) ||
                  (FindReason(status) == Reason::kExportStalled && changed),
              "an export ends only with cause", status.ToString());
      return Disconnect();
    }
    Edges edges;
    const bool more = export_->Next(&edges);
    expected_.Collect(edges, &exported_);
    if (more) return;
    Require(export_->revision() == revision_ && exported_ == expected_.Events(),
            "an export gives one revision, while writes go on", name_, " at ",
            revision_);
    Count("exports");
    mirrored_ = true;
    Disconnect();
  }

  void OpenFeed(const ReadView& view, const Model& model) {
    absl::StatusOr<std::unique_ptr<Feed>> feed = view.OpenFeed(
        revision_, dice_.OneIn(2) ? std::optional(id_) : std::nullopt);
    if (feed.ok() && caught_up_ && server_->starts() > caught_up_->start)
      Count("feeds resumed after a restart");
    if (!feed.ok()) return EndFeed(feed.status());
    Require(model.Find(name_)->first == id_, "a feed keeps to one graph");
    feed_ = *std::move(feed);
    feed_->OnChange([this] { woken_ = true; });
    woken_ = true;
  }

  // The next revision that changes the graph, or one past the ledger's last.
  uint64_t NextChange() const {
    const Ledger& ledger = scene_.ledger;
    uint64_t next = revision_ + 1;
    while (next <= ledger.revision() &&
           ledger.at(next).expected.ChangesOf(id_).empty())
      ++next;
    return next;
  }

  // Whether the server must still have the changes after `revision_`, because
  // this watcher was there a moment ago, and they are well within a fair share.
  bool MustBeKept() const {
    const Ledger& ledger = scene_.ledger;
    if (!caught_up_ || scene_.servers.size() > 1 ||
        losses_ != ledger.losses() ||
        scene_.world.now - caught_up_->time > kWatchersReturnWithin / 2 ||
        !ledger.head().graphs().contains(id_) || !server_->serving())
      return false;
    // A server that has not seen the watcher return does not save its changes.
    if (server_->starts() > caught_up_->start + 1) return false;
    uint64_t bytes = 0;
    for (uint64_t next = revision_ + 1; next <= ledger.revision(); ++next) {
      const auto& [entry, expected] = ledger.at(next);
      if (entry.graph == id_ || expected.changes.contains(id_))
        bytes += kMostBytesPerChange * std::max(Weight(entry) - Weight({}),
                                                expected.ChangesOf(id_).size());
    }
    return bytes < server_->LeastHistorySince(caught_up_->start) /
                       (2 * (scene_.named_graphs + 1));
  }

  void EndFeed(const absl::Status& status) {
    Count("feeds cut off");
    if (FindReason(status) == Reason::kGraphSwapped) {
      const auto& graphs = scene_.ledger.head().graphs();
      Require(!graphs.contains(id_) || graphs.at(id_).swapped_at > revision_,
              "only a swap ends a feed so");
      mirrored_ = false;
      return Disconnect();
    }
    // A snapshot of format 1 does not say when the graph last changed.
    const bool missed = NextChange() <= scene_.ledger.revision() ||
                        id_ == kDefaultGraphId ||
                        !scene_.ledger.head().graphs().contains(id_);
    Require(!MustBeKept(),
            "a restart keeps the history for the watchers that return",
            status.ToString());
    Require(IsGone(status) ||
                (FindReason(status) == Reason::kRevisionTooOld && missed),
            "a feed ends only with cause", status.ToString());
    mirrored_ = false;
    Disconnect();
  }

  void ReadFeed() {
    if (const absl::Status status = feed_->Check(); !status.ok())
      return EndFeed(status);
    message_ = feed_->Next(EncodeForWatcher);
    if (message_ == nullptr) {
      Require(partial_.empty() != feed_->within_revision() &&
                  feed_->revision() >= revision_ &&
                  feed_->revision() < NextChange(),
              "a quiet feed has missed nothing", name_, " after ", revision_);
      const auto& graphs = scene_.ledger.head().graphs();
      const uint64_t swapped_at =
          graphs.contains(id_) ? graphs.at(id_).swapped_at : 0;
      Require(swapped_at <= revision_ || swapped_at > feed_->revision(),
              "a feed does not pass a swap");
      revision_ = feed_->revision();
      woken_ = false;
      caught_up_ = {scene_.world.now, server_->starts()};
      return;
    }
    const Changes changes = DecodeForWatcher(*message_);
    Require(woken_, "a change wakes its watchers", changes.revision);
    Require(changes.revision == NextChange(),
            "a feed misses and repeats no revision", name_, " gave ",
            changes.revision, " after ", revision_);
    const Edges& edges = changes.edges;
    for (size_t i = 0; i < edges.size(); ++i)
      partial_.push_back({expected_.Key(edges.u[i], edges.v[i]),
                          changes.outcomes.at(i),
                          EdgeModel::ValueAt(edges, i)});
    if (changes.more) return;
    revision_ = changes.revision;
    Require(std::exchange(partial_, {}) ==
                scene_.ledger.at(revision_).expected.ChangesOf(id_),
            "every replica's feed gives a write's changes in order", name_,
            " at ", revision_);
    Count("revisions watched");
  }

  Scene& scene_;
  Dice& dice_;
  Server* server_ = nullptr;
  int loads_ = 0;
  int losses_ = 0;
  bool asking_ = false;
  absl::Time stalled_until_;

  std::string name_;
  GraphId id_ = 0;
  uint64_t revision_ = 0;  // Of the export, and then how far the feed has come.
  bool mirrored_ = false;  // Whether the export is complete.

  std::unique_ptr<Export> export_;
  const LiveGraph* scanned_ = nullptr;  // Kept alive by `export_`.
  uint64_t flips_ = 0;                  // Its count when that began.
  EdgeModel expected_;
  EdgeModel::EventSet exported_;
  absl::Time last_read_;

  std::unique_ptr<Feed> feed_;
  std::shared_ptr<const FeedMessage> message_;  // The last one.
  std::vector<Change> partial_;
  bool woken_ = false;
  // When the feed last had nothing more to give.
  struct CaughtUp {
    absl::Time time;
    int start;
  };
  std::optional<CaughtUp> caught_up_;
};

}  // namespace

std::string EncodeForWatcher(const Changes& changes, GraphId /*graph*/) {
  std::string bytes;
  PutString(&bytes, {reinterpret_cast<const char*>(changes.outcomes.data()),
                     changes.outcomes.size()});
  return bytes + EncodeEdges(changes.edges, {.times = changes.edges.times,
                                             .weights = changes.edges.weights});
}

std::unique_ptr<Client> MakeFollower(Scene* scene) {
  return std::make_unique<Follower>(scene);
}

}  // namespace vane::sim
