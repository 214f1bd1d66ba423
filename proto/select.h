#ifndef VANE_PROTO_SELECT_H_
#define VANE_PROTO_SELECT_H_

#include "absl/status/statusor.h"
#include "core/query/select/select.h"
#include "vane/v1/select.pb.h"

namespace vane {

// Fails if the order is unknown.
absl::StatusOr<SelectQuery> FromProto(const v1::SelectRequest& request);
void ToProto(const SelectQuery& query, v1::SelectRequest* request);

SelectAnswer FromProto(const v1::SelectResponse& response);
void ToProto(const SelectAnswer& answer, v1::SelectResponse* response);

}  // namespace vane

#endif  // VANE_PROTO_SELECT_H_
