// The reads that stream their answer.

#include <utility>

#include "core/base/clock.h"
#include "core/base/reason.h"
#include "server/db/batch_reads.h"
#include "server/grpc/handlers/export_slot.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {
namespace {

// An export whose filter picks nothing for this much work sends an empty
// response, or its client would give up.
constexpr absl::Duration kLongestSilentWork = absl::Milliseconds(250);

class EdgeProducer final : public Producer {
 public:
  EdgeProducer(ExportSlot slot, std::unique_ptr<Export> edges)
      : slot_(std::move(slot)), export_(std::move(edges)) {
    response_.set_revision(export_->revision());
  }

  Step Next() override {
    const absl::Time start = SteadyNow();
    const bool more = export_->Next(&edges_);
    work_ += SteadyNow() - start;
    if (edges_.empty() && !more && sent_any_) return kEnd;
    if (edges_.empty() && more && work_ - work_at_send_ < kLongestSilentWork)
      return kAgain;
    work_at_send_ = work_;
    SetEdges(&response_, edges_);
    sent_any_ = true;
    return kSend;
  }
  const Message& response() const override { return response_; }
  absl::Duration work() const override { return work_; }
  absl::Status Check(absl::Duration stalled) override {
    return export_->Check(stalled);
  }

 private:
  const ExportSlot slot_;
  const std::unique_ptr<Export> export_;
  Edges edges_;
  absl::Duration work_;
  absl::Duration work_at_send_;
  v1::ExportResponse response_;
  bool sent_any_ = false;
};

class VertexProducer final : public Producer {
 public:
  VertexProducer(ExportSlot slot, DenseRead::Answer dense, uint64_t revision)
      : slot_(std::move(slot)), dense_(std::move(dense)) {
    response_.set_edges(dense_.edges);
    response_.set_revision(revision);
  }

  Step Next() override {
    if (sent_ == dense_.parts.size()) return kEnd;
    const Vertices& part = dense_.parts[sent_++];
    SetVertices(&response_, response_.mutable_vertices(), part);
    const auto of_part = [&](absl::Span<const uint8_t> all) {
      return all.empty() ? all : all.subspan(sent_vertices_, part.size());
    };
    SetFlags(response_.mutable_targets(), of_part(dense_.targets));
    SetFlags(response_.mutable_in_sources(), of_part(dense_.in_sources));
    SetFlags(response_.mutable_in_targets(), of_part(dense_.in_targets));
    sent_vertices_ += part.size();
    return kSend;
  }
  const Message& response() const override { return response_; }

 private:
  const ExportSlot slot_;
  const DenseRead::Answer dense_;
  size_t sent_ = 0;  // The parts.
  size_t sent_vertices_ = 0;
  v1::DenseSubgraphResponse response_;
};

std::string EncodeChanges(const Changes& changes, GraphId graph) {
  v1::WatchResponse response;
  SetEdges(&response, changes.edges);
  response.mutable_outcomes()->Reserve(changes.outcomes.size());
  for (const Outcome outcome : changes.outcomes)
    response.add_outcomes(static_cast<v1::Outcome>(outcome));
  response.set_revision(changes.revision);
  response.set_more(changes.more);
  response.set_graph_id(graph);
  return response.SerializeAsString();
}

class ChangeProducer final : public Producer {
 public:
  ChangeProducer(const Database* database, std::unique_ptr<Feed> feed)
      : database_(*database), feed_(std::move(feed)) {
    feed_->OnChange([this] { Wake(); });
    heartbeat_.set_graph_id(feed_->graph_id());
  }

  Step Next() override {
    // The first response tells where the feed starts.
    if (last_sent_ != absl::InfinitePast())
      message_ = feed_->Next(EncodeChanges);
    const absl::Time now = SteadyNow();
    // A heartbeat would look like the end of a revision.
    if (message_ == nullptr &&
        (now - last_sent_ < kFeedHeartbeat || feed_->within_revision()))
      return kLater;
    last_sent_ = now;
    heartbeat_.set_revision(feed_->revision());
    return message_ == nullptr ? kSend : kSendEncoded;
  }
  const Message& response() const override { return heartbeat_; }
  Encoded TakeEncoded() override {
    return {message_->bytes, std::exchange(message_, nullptr)};
  }

  absl::Status Check(absl::Duration /*stalled*/) override {
    VANE_RETURN_IF_ERROR(CheckInTouch(database_));
    return feed_->Check();
  }

 private:
  const Database& database_;
  const std::unique_ptr<Feed> feed_;
  v1::WatchResponse heartbeat_;
  std::shared_ptr<const FeedMessage> message_;
  absl::Time last_sent_ = absl::InfinitePast();
};

}  // namespace

absl::Status CheckInTouch(const Database& database) {
  if (!database.state().journal->State().cut_off) return absl::OkStatus();
  return Error(Reason::kLoading,
               "this replica has lost touch with its journal; watch another");
}

void ExportEdges(Service& service, const v1::ExportRequest& request,
                 Reply reply) {
  WithView(service, request.graph(), {request.min_revision()}, reply,
           [&service, reply, tombstones = request.tombstones(),
            filter = FromProto(request.filter())](
               const ReadView& view) -> absl::Status {
             if (tombstones && view.graph().live->tombstones() == nullptr)
               return Error(
                   Reason::kOptionOff,
                   "only a graph created with --repeats=latest has tombstones");
             if (tombstones && !filter.picks_all())
               return Error(Reason::kBadValue, "tombstones cannot be filtered");
             VANE_RETURN_IF_ERROR(view.CheckFilter(filter));
             VANE_ASSIGN_OR_RETURN(ExportSlot slot, ExportSlot::Take(service));
             reply.Stream(std::make_unique<EdgeProducer>(
                 std::move(slot), view.OpenExport(tombstones, filter)));
             return absl::OkStatus();
           });
}

void DenseSubgraph(Service& service, const v1::DenseSubgraphRequest& request,
                   Reply reply) {
  const auto work = std::make_shared<DenseRead>();
  WithView(service, request.graph(),
           {.revision = request.min_revision(), .settled = true, .work = work},
           reply,
           [&service, reply, work](const ReadView& view) -> absl::Status {
             VANE_ASSIGN_OR_RETURN(ExportSlot slot, ExportSlot::Take(service));
             reply.Stream(std::make_unique<VertexProducer>(
                 std::move(slot), std::move(work->answer), view.revision()));
             return absl::OkStatus();
           });
}

void WatchChanges(Service& service, const v1::WatchRequest& request,
                  Reply reply) {
  std::optional<uint64_t> from;
  std::optional<GraphId> id;
  if (request.has_from_revision()) from = request.from_revision();
  if (request.has_graph_id()) id = request.graph_id();
  WithView(service, request.graph(), {request.from_revision()}, reply,
           [&service, reply, from, id](const ReadView& view) -> absl::Status {
             VANE_ASSIGN_OR_RETURN(auto feed, view.OpenFeed(from, id));
             reply.Stream(std::make_unique<ChangeProducer>(service.database,
                                                           std::move(feed)));
             return absl::OkStatus();
           });
}

}  // namespace vane
