#include "proto/select.h"

#include <memory>
#include <utility>

#include "server/db/select_read.h"
#include "server/grpc/handlers/handlers.h"

namespace vane {

void Select(Service& service, const v1::SelectRequest& request, Reply reply) {
  absl::StatusOr<SelectQuery> query = FromProto(request);
  if (!query.ok()) return reply.Fail(query.status());
  absl::StatusOr<selection::Expression> expression = selection::Parse(*query);
  if (!expression.ok()) return reply.Fail(expression.status());
  const auto work = std::make_shared<SelectRead>(
      *std::move(query), *std::move(expression), request.one_shard());
  GraphSet graphs = work->graphs();
  Need need = {.revision = request.min_revision(),
               .scope = graphs.empty() ? Need::kNoGraph : Need::kNamedGraphs,
               .bytes = work->bytes(),
               .work = work};
  WithView(service, std::move(graphs), std::move(need), reply,
           [reply, work](const ReadView& view) {
             work->answer.revision = view.revision();
             v1::SelectResponse response;
             ToProto(work->answer, &response);
             reply.Send(response);
             return absl::OkStatus();
           });
}

}  // namespace vane
