// The promises about density ranks and their rises.

#include <algorithm>
#include <tuple>
#include <utility>

#include "server/db/rise_feed.h"
#include "tests/core/rank_model.h"
#include "tests/sim/clients.h"

namespace vane::sim {
namespace {

// An id, and whether it stands for a target.
using Member = std::pair<EdgeModel::Id, bool>;

ModelEdges<Member> EdgesOfSides(const EdgeModel& graph) {
  ModelEdges<Member> edges;
  for (const auto& [pair, value] : graph.edges)
    edges.push_back(
        {{pair.first, false}, {pair.second, graph.options.directed}});
  return edges;
}

// As the API gives it.
RankGroup AsRankGroup(const ModelGroup<Member>& model,
                      const GraphOptions& options) {
  RankGroup group = {model.rank, model.edges};
  for (const auto& [id, target] : model.members) {
    const std::string text = EdgeModel::VertexOf(id).Text();
    if (options.bipartite || group.ids.empty() || group.ids.back() != text)
      group.ids.push_back(text);
    if (options.directed)
      (target ? group.targets : group.sources).push_back(text);
  }
  return group;
}

// Watches one graph at a time, and resumes on any server, often from a revision
// that it has passed already.
class RankWatcher final : public Client {
 public:
  explicit RankWatcher(Scene* scene)
      : scene_(*scene), dice_(scene->world.dice) {
    for (Server* server : scene->servers)
      server->on_exit.emplace_back([this, server] {
        if (server == server_) Disconnect();
      });
  }

  void Act() override {
    if (asking_ || scene_.world.now < stalled_until_) return;
    if (feed_ == nullptr) return Connect();
    if (dice_.OneIn(80)) return Disconnect();
    if (dice_.OneIn(60))
      stalled_until_ = scene_.world.now + dice_.UpTo(absl::Seconds(1));
    for (int i = dice_.Of({1, 4, 100}); i > 0 && feed_ != nullptr; --i) Read();
  }

 private:
  void Disconnect() {
    feed_.reset();
    given_.clear();
    asking_ = false;
  }

  void Connect() {
    server_ = scene_.PickServer();
    if (server_ == nullptr || !server_->serving()) return;
    if (std::exchange(losses_, scene_.ledger.losses()) != losses_) model_ = {};
    if (name_.empty() || dice_.OneIn(4)) name_ = scene_.PickGraph();
    asking_ = true;
    server_->Read(
        name_, {.revision = model_.revision(), .patience = absl::Seconds(1)},
        [this](const ReadView& view, const Model& /*model*/) { Open(view); },
        [this] { asking_ = false; });
  }

  void Open(const ReadView& view) {
    const StoredGraph& graph = view.graph();
    filter_ = {dice_.Of({0.0, 0.0, 0.7, 1.5}),
               dice_.Of<uint64_t>({0, 0, 3, 9})};
    const uint64_t from =
        std::max(model_.revision(),
                 view.revision() -
                     std::min(view.revision(), dice_.Of<uint64_t>({0, 5, 60})));
    auto feed = view.OpenRises(from, std::nullopt, filter_);
    if (!feed.ok()) {
      name_.clear();
      const Reason reason = FindReason(feed.status());
      return Require(
          !graph.options.ranks()          ? reason == Reason::kOptionOff
          : from < graph.swapped_at       ? reason == Reason::kGraphSwapped
          : from < graph.history->floor() ? reason == Reason::kRevisionTooOld
                                          : reason == Reason::kMemoryLimit,
          "rises are refused only with cause", feed.status().ToString());
    }
    id_ = graph.id;
    while (model_.revision() < from) Advance();
    ranks_ = RanksByFlow(EdgesOfSides(model_.graphs().at(id_).model));
    opened_at_ = view.revision();
    feed_ = *std::move(feed);
    feed_->OnChange([this] { woken_ = true; });
    woken_ = true;
  }

  Expected Advance() {
    return model_.Apply(scene_.ledger.at(model_.revision() + 1).entry);
  }

  void Read() {
    if (const absl::Status status = feed_->Check(); !status.ok()) {
      Count("rise feeds cut off");
      return Disconnect();
    }
    std::vector<RiseFeed::Piece> pieces;
    const bool more = feed_->Next(&pieces);
    Require(pieces.empty() || woken_, "a rise wakes its watchers");
    woken_ = more;
    for (const RiseFeed::Piece& piece : pieces) {
      Require(piece.revision > model_.revision(),
              "no rise comes late or twice");
      std::vector<RankGroup>& groups = given_[piece.revision];
      if (!piece.continued)
        groups.push_back({piece.group.rank, piece.group.edges});
      for (const auto list :
           {&RankGroup::ids, &RankGroup::sources, &RankGroup::targets})
        std::ranges::copy(piece.group.*list,
                          std::back_inserter(groups.back().*list));
    }
    while (model_.revision() < feed_->revision()) CheckNextRevision();
  }

  void CheckNextRevision() {
    std::vector<RankGroup> expected;
    if (!Advance().ChangesOf(id_).empty()) {
      const EdgeModel& graph = model_.graphs().at(id_).model;
      const ModelEdges<Member> edges = EdgesOfSides(graph);
      const ModelRanks<Member> before =
          std::exchange(ranks_, RanksByFlow(edges));
      for (const auto& found : GroupsOfRises(edges, ranks_, before)) {
        const RankGroup group = AsRankGroup(found, graph.options);
        if (filter_.Passes(group.density(), group.ids.size()))
          expected.push_back(group);
      }
    }
    std::ranges::stable_sort(expected, std::greater(), &RankGroup::density);
    Require(given_[model_.revision()] == expected,
            "rises are the difference of two revisions' ranks, on any replica",
            name_, " at ", model_.revision());
    given_.erase(model_.revision());
    if (!expected.empty())
      Count(model_.revision() > opened_at_ ? "rises watched"
                                           : "rises replayed");
  }

  Scene& scene_;
  Dice& dice_;
  Server* server_ = nullptr;
  int losses_ = 0;
  bool asking_ = false;
  bool woken_ = false;
  absl::Time stalled_until_;

  std::string name_;
  GraphId id_ = 0;
  GroupFilter filter_;
  uint64_t opened_at_ = 0;
  std::unique_ptr<RiseFeed> feed_;
  // At the last revision that has been checked.
  Model model_;
  ModelRanks<Member> ranks_;
  std::map<uint64_t, std::vector<RankGroup>> given_;  // Of later revisions.
};

}  // namespace

void CheckRanks(const ReadView& view, const EdgeModel& graph) {
  if (!view.graph().options.ranks()) return;
  for (const auto& [member, rank] : RanksByFlow(EdgesOfSides(graph)))
    Require(view.graph().live->Rank(EdgeModel::VertexOf(member.first),
                                    member.second) == rank,
            "ranks are exact at every revision that a read sees",
            view.graph().name, " at ", view.revision());
  Count("checks of ranks");
}

std::unique_ptr<Client> MakeRankWatcher(Scene* scene) {
  return std::make_unique<RankWatcher>(scene);
}

}  // namespace vane::sim
