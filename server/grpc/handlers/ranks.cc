// The calls about density ranks.

#include <memory>
#include <utility>
#include <vector>

#include "core/base/clock.h"
#include "proto/rank_groups.h"
#include "server/db/ranks_read.h"
#include "server/db/rise_feed.h"
#include "server/grpc/handlers/answer_producer.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

class RanksProducer final : public AnswerProducer<v1::ListRanksResponse> {
 public:
  using AnswerProducer::AnswerProducer;

 private:
  bool Fill(query::Answer& answer, v1::ListRanksResponse* response) override {
    RankList part;
    const bool more = answer.rank_listing().NextRanks(&part);
    response->mutable_ids()->Assign(part.ids.begin(), part.ids.end());
    SetColumn(response->mutable_ranks(), part.ranks);
    return more;
  }
};

class GroupsProducer final : public AnswerProducer<v1::ListGroupsResponse> {
 public:
  using AnswerProducer::AnswerProducer;

 private:
  bool Fill(query::Answer& answer, v1::ListGroupsResponse* response) override {
    std::vector<query::GroupList::Piece> pieces;
    const bool more = answer.rank_listing().NextGroups(&pieces);
    response->clear_groups();
    for (const auto& [group, continued] : pieces)
      SetRankGroup(response->add_groups(), group, continued);
    return more;
  }
};

class RiseProducer final : public Producer {
 public:
  RiseProducer(const Database* database, std::unique_ptr<RiseFeed> feed)
      : database_(*database), feed_(std::move(feed)) {
    feed_->OnChange([this] { Wake(); });
    response_.set_graph_id(feed_->graph_id());
  }

  Step Next() override {
    std::vector<RiseFeed::Piece> pieces;
    // The first response tells where the feed starts.
    const bool more =
        last_sent_ != absl::InfinitePast() && feed_->Next(&pieces);
    const absl::Time now = SteadyNow();
    const bool ends_revision = response_.more() && !feed_->within_revision();
    if (pieces.empty() && !ends_revision && now - last_sent_ < kFeedHeartbeat)
      return more ? kAgain : kLater;
    last_sent_ = now;
    response_.set_revision(feed_->revision());
    response_.set_more(feed_->within_revision());
    response_.clear_rises();
    for (const RiseFeed::Piece& piece : pieces) {
      v1::Rise& rise = *response_.add_rises();
      rise.set_revision(piece.revision);
      SetRankGroup(rise.mutable_group(), piece.group, piece.continued);
    }
    return kSend;
  }
  const Message& response() const override { return response_; }

  absl::Status Check(absl::Duration /*stalled*/) override {
    VANE_RETURN_IF_ERROR(CheckInTouch(database_));
    return feed_->Check();
  }

 private:
  const Database& database_;
  const std::unique_ptr<RiseFeed> feed_;
  v1::WatchRisesResponse response_;
  absl::Time last_sent_ = absl::InfinitePast();
};

}  // namespace

void GetRanks(Service& service, const v1::GetRanksRequest& request,
              Reply reply) {
  NameList ids;
  for (const std::string& id : request.ids()) ids.Add(id);
  AnswerLongRead<v1::GetRanksResponse>(
      service, request, {.bytes = 2 * request.ByteSizeLong()}, reply,
      std::make_shared<RanksRead>(std::move(ids), request.incoming()),
      [](const std::vector<uint32_t>& ranks, v1::GetRanksResponse& response) {
        SetColumn(response.mutable_ranks(), ranks);
        return absl::OkStatus();
      });
}

void ListRanks(Service& service, const v1::ListRanksRequest& request,
               Reply reply) {
  StreamAnalysis<RanksProducer>(
      service, request, reply,
      {.kind = query::Analysis::kRanks,
       .ranks = {request.min_rank(), request.incoming()}});
}

void ListGroups(Service& service, const v1::ListGroupsRequest& request,
                Reply reply) {
  StreamAnalysis<GroupsProducer>(
      service, request, reply,
      {.kind = query::Analysis::kRankGroups,
       .ranks = {.filter = {request.min_density(), request.max_size()}}});
}

void WatchRises(Service& service, const v1::WatchRisesRequest& request,
                Reply reply) {
  std::optional<uint64_t> from;
  std::optional<GraphId> id;
  if (request.has_from_revision()) from = request.from_revision();
  if (request.has_graph_id()) id = request.graph_id();
  const GroupFilter filter = {request.min_density(), request.max_size()};
  WithView(service, request.graph(), {request.from_revision()}, reply,
           [&service, reply, from, id,
            filter](const ReadView& view) -> absl::Status {
             VANE_ASSIGN_OR_RETURN(auto feed, view.OpenRises(from, id, filter));
             reply.Stream(std::make_unique<RiseProducer>(service.database,
                                                         std::move(feed)));
             return absl::OkStatus();
           });
}

}  // namespace vane
