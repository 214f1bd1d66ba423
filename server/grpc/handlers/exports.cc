// The reads that stream. Each holds memory while it runs, so they share a
// limit.

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/limits.h"
#include "proto/errors.h"
#include "proto/spans.h"
#include "server/grpc/handlers/handlers.h"
#include "server/limits.h"

namespace vane {
namespace {

template <typename Response>
class CountedProducer : public Producer {
 public:
  explicit CountedProducer(Service* service) : service_(*service) {
    ++service_.exports;
    response_.set_revision(service_.store->revision());
  }
  ~CountedProducer() override { --service_.exports; }
  const Message& response() const override { return response_; }

 protected:
  Service& service_;
  Response response_;
  bool sent_any_ = false;
};

class EdgeProducer final : public CountedProducer<v1::ExportResponse> {
 public:
  explicit EdgeProducer(Service* service)
      : CountedProducer(service),
        engine_(service->store->shared_engine()),
        scan_(engine_->OpenScan()) {}

  Step Next() override {
    const bool more = scan_->Next(kScannedPerTurn, &edges_);
    if (edges_.empty() && (more || sent_any_)) return more ? kAgain : kEnd;
    SetIds(response_.mutable_u(), edges_.u);
    SetIds(response_.mutable_v(), edges_.v);
    sent_any_ = true;
    return kSend;
  }

  absl::Status Check(absl::Duration stalled) override {
    const Store& store = *service_.store;
    if (engine_ != store.shared_engine())
      return Error(v1::ERROR_REASON_LOADING,
                   "the server had to load its data again; repeat the export");
    // A reader that keeps moving may save about as much again as the graph
    // takes.
    const size_t saved = scan_->saved_bytes();
    if (saved <= kScanBacklogBytes ||
        (stalled < kExportStallLimit && !store.over_memory() &&
         2 * saved < engine_->memory_bytes() + 4 * kScanBacklogBytes))
      return absl::OkStatus();
    return Error(v1::ERROR_REASON_EXPORT_STALLED,
                 absl::StrCat("the export fell ", saved,
                              " bytes behind the writes; read it faster"));
  }

 private:
  const std::shared_ptr<Engine> engine_;
  const std::unique_ptr<Scan> scan_;
  Batch edges_;
};

class VertexProducer final : public CountedProducer<v1::DenseSubgraphResponse> {
 public:
  VertexProducer(Service* service, DenseSet dense)
      : CountedProducer(service), vertices_(std::move(dense.vertices)) {
    response_.set_edges(dense.edges);
  }

  Step Next() override {
    if (std::exchange(sent_any_, true) && sent_ == vertices_.size())
      return kEnd;
    SetIds(response_.mutable_vertices(),
           absl::MakeConstSpan(vertices_).subspan(sent_, kMaxBatch));
    sent_ += response_.vertices_size();
    return kSend;
  }

 private:
  const std::vector<VertexId> vertices_;
  size_t sent_ = 0;
};

bool Refused(const Service& service, Reply reply) {
  if (service.exports < service.max_exports) return false;
  reply.Fail(
      Error(v1::ERROR_REASON_TOO_MANY_EXPORTS,
            absl::StrCat("the server has --max-exports (", service.max_exports,
                         ") exports running; try again")));
  return true;
}

}  // namespace

void Export(Service& service, const v1::ExportRequest& /*request*/,
            Reply reply) {
  if (!Refused(service, reply))
    reply.Stream(std::make_unique<EdgeProducer>(&service));
}

void DenseSubgraph(Service& service,
                   const v1::DenseSubgraphRequest& /*request*/, Reply reply) {
  if (Refused(service, reply)) return;
  absl::StatusOr<DenseSet> dense = service.store->engine().DenseSubgraph();
  if (!dense.ok())
    return reply.Fail(
        Error(v1::ERROR_REASON_NO_WITNESS,
              absl::StrCat(dense.status().message(),
                           "; start the server with --algorithm=optimal")));
  reply.Stream(std::make_unique<VertexProducer>(&service, *std::move(dense)));
}

}  // namespace vane
